"""A whole camera, and the mapping between the world and its pixels."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks as check
from . import transforms
from ._checks import Array
from .errors import CameraError
from .optics import Optics, Orthographic, Perspective
from .pose import Pose
from .viewport import Viewport

__all__ = ["Camera"]

PLANE_NAMES = ("left", "right", "bottom", "top", "near", "far")

_BLOCK = 12288  # points whose temporaries fit in the processor's cache
_ROUNDING = 16 * np.finfo(np.float64).eps


@dataclass(frozen=True)
class Camera:
    """A pose, optics and a viewport. Matrices are 4x4 float64, for column vectors."""

    pose: Pose
    optics: Optics
    viewport: Viewport

    def __post_init__(self) -> None:
        check.instance("pose", self.pose, Pose)
        check.instance("optics", self.optics, Perspective, Orthographic)
        check.instance("viewport", self.viewport, Viewport)

    @property
    def is_perspective(self) -> bool:
        """False for an orthographic camera."""
        return isinstance(self.optics, Perspective)

    @property
    def pixel_aspect(self) -> float:
        """Window aspect over viewport aspect: 1 is undistorted, 2 draws things half as wide."""
        return self.optics.aspect / self.viewport.aspect

    @property
    def view_matrix(self) -> Array:
        """VM, eye from world."""
        return self.pose.view_matrix

    @property
    def projection_matrix(self) -> Array:
        """PM, clip from eye."""
        return self.optics.projection_matrix

    @property
    def viewport_matrix(self) -> Array:
        """Device from NDC."""
        return self.viewport.matrix

    @property
    def inverse_view_matrix(self) -> Array:
        """World from eye."""
        return self.pose.inverse_view_matrix

    @property
    def inverse_projection_matrix(self) -> Array:
        """Eye from clip."""
        return self.optics.inverse_projection_matrix

    @property
    def inverse_viewport_matrix(self) -> Array:
        """NDC from device."""
        return self.viewport.inverse_matrix

    def change_world(self, source: str, target: str) -> "Camera":
        """The same camera in the coordinates of another world; each is "Y" (up) or "Z"."""
        return replace(self, pose=self.pose.transformed(transforms.world_change(source, target)))

    def project(self, points: ArrayLike, model: ArrayLike | None = None) -> Array:
        """World points (..., 3) to device x, y and depth (..., 3).

        With `model` (TG) the points are in model space. Points outside the view volume are projected
        too, but in perspective one at or behind the eye gives NaN, as does one that is not finite.
        """
        points = check.points("points", points)
        matrix = self.viewport_matrix @ self.projection_matrix @ eye_from_model(self, model)
        eye_plane = _ROUNDING * math.hypot(*self.pose.obs) if self.is_perspective else 0.0
        source = points.reshape(-1, 3)
        device = np.empty(source.shape)
        # With a row for each coordinate, every step runs along contiguous memory.
        columns, product = np.ones((2, 4, min(len(source), _BLOCK)))
        with np.errstate(invalid="ignore", over="ignore"):
            for start in range(0, len(source), _BLOCK):
                count = min(_BLOCK, len(source) - start)
                columns[:3, :count] = source[start : start + count].T
                *coordinates, w = np.matmul(matrix, columns, out=product)[:, :count]
                if not w.min() > eye_plane:
                    w[~(w > eye_plane)] = np.nan
                for axis, row in enumerate(coordinates):
                    row /= w
                    device[start : start + count, axis] = row
        return device.reshape(points.shape)

    def unproject(self, device: ArrayLike, model: ArrayLike | None = None) -> Array:
        """Device x, y and depth (..., 3) to world points, or to model space with `model`.

        A depth that no point in front of the eye has (1, with an infinite far plane) gives NaN.
        """
        ndc = transforms.apply(self.inverse_viewport_matrix, check.points("device", device))
        eye_from_ndc = self.inverse_projection_matrix
        with np.errstate(invalid="ignore", over="ignore"):
            eye = ndc @ eye_from_ndc[:, :3].T + eye_from_ndc[:, 3]
            eye = eye[..., :3] / np.where(eye[..., 3:] > 0, eye[..., 3:], np.nan)
        model_from_eye = self.inverse_view_matrix
        if model is not None:
            model = check.affine("model", model)
            if np.linalg.matrix_rank(model[:3, :3]) < 3:
                raise CameraError("model flattens space and has no inverse: give it a scale with no zero")
            model_from_eye = np.linalg.inv(model) @ model_from_eye
        return transforms.apply(model_from_eye, eye)

    def contains(self, points: ArrayLike, model: ArrayLike | None = None) -> NDArray[np.bool_]:
        """Whether each point (..., 3) is in the view volume. The boundary is inside; NaN is not."""
        return np.asarray(inside_planes(self, points, model).all(axis=-1))[()]


def eye_from_model(camera: Camera, model: ArrayLike | None) -> Array:
    """VM TG, or VM with no model."""
    return camera.view_matrix if model is None else camera.view_matrix @ check.affine("model", model)


def eye_planes(optics: Optics) -> Array:
    """(6, 4) planes in eye space, in the order of PLANE_NAMES, with unit normals that point inwards.

    An infinite far plane is (0, 0, 0, 1), which every point is inside.
    """
    x, y, _, w = optics.projection_matrix
    sides = np.array([w + x, w - x, w + y, w - y])
    sides /= np.hypot.reduce(sides[:, :3], axis=1, keepdims=True)
    # From the distances, since PM's rows lose the far plane when it is much further than the near one.
    sense = optics.depth_sign
    near = (0, 0, -sense, -sense * optics.z_near)
    far = (0, 0, sense, sense * optics.z_far) if math.isfinite(optics.z_far) else (0, 0, 0, 1)
    return np.vstack([sides, near, far])


def inside_planes(
    camera: Camera, points: ArrayLike, model: ArrayLike | None = None, tolerance: float = 1e-9
) -> NDArray[np.bool_]:
    """(..., 6): whether each point is inside each plane, allowing for rounding on the boundary."""
    points = check.points("points", points)
    planes, matrix = eye_planes(camera.optics), eye_from_model(camera, model)
    rounding = _ROUNDING * math.hypot(*camera.pose.obs)
    source = points.reshape(-1, 3)
    inside = np.empty((6, len(source)), dtype=bool)
    with np.errstate(invalid="ignore", over="ignore"):
        for start in range(0, len(source), _BLOCK):
            eye = matrix[:3, :3] @ source[start : start + _BLOCK].T + matrix[:3, 3:]
            # What lies on a plane is known only to a part of the terms of its own equation.
            slack = tolerance * np.abs(planes[:, :3]) @ np.abs(eye)
            slack += rounding + _ROUNDING * np.abs(eye).sum(axis=0)
            distance = planes[:, :3] @ eye + planes[:, 3:]
            inside[:, start : start + _BLOCK] = (distance >= -slack) & np.isfinite(slack)
    return inside.T.reshape(*points.shape[:-1], 6)
