"""Which side of a triangle the camera sees."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..camera import Camera
from . import mesh

_BLOCK = 1 << 16


def back_faces(
    camera: Camera, vertices: ArrayLike, triangles: ArrayLike, model: ArrayLike | None = None
) -> NDArray[np.bool_]:
    """Whether each triangle's normal (anticlockwise in the world) points away from the eye.

    A mirrored window does not change the answer; in OpenGL it would take glFrontFace(GL_CW).
    """
    world = mesh.world_vertices(vertices, model)
    triangles = mesh.triangle_indices(triangles, len(world))
    away = np.empty(len(triangles), dtype=bool)
    for start in range(0, len(triangles), _BLOCK):
        a, b, c = world[triangles[start : start + _BLOCK].T]
        ahead = a - camera.pose.obs if camera.is_perspective else camera.pose.direction
        away[start : start + _BLOCK] = (np.cross(b - a, c - a) * ahead).sum(axis=1) > 0
    return away
