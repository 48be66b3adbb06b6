"""The pipeline as one continuous motion. Every stage is a projective map, so each instant is one matrix."""

import math

import numpy as np

from .. import _checks as check
from .. import orientation
from .._checks import Array
from ..camera import Camera
from ..errors import CameraError
from ..transforms import rotation, scaling, translation, world_change

STAGES = ("world", "eye", "clip", "ndc", "device")


def stage_matrices(camera: Camera) -> list[Array]:
    """For each of STAGES, the matrix that gives its x, y and z from a world point (dividing by w)."""
    clip = camera.projection_matrix @ camera.view_matrix
    undivided = np.vstack([clip[:3], (0, 0, 0, 1)])
    return [np.eye(4), camera.view_matrix, undivided, clip, camera.viewport_matrix @ clip]


def stage_placements(camera: Camera, world_up: str = "Y") -> list[Array]:
    """For each of STAGES, where its coordinates are shown in the world.

    Each space stands upright at the VRP with its near side towards the viewer, as large as the window is
    there. Device space is flat.
    """
    _, _, bottom, top = camera.optics.window_at(camera.pose.distance)
    half, port = abs(top - bottom) / 2, camera.viewport
    stand = translation(camera.pose.vrp) @ world_change("Y", world_up)
    cube = stand @ scaling((half, half, -camera.optics.depth_sign * half))
    clip_vrp = (camera.projection_matrix @ (0, 0, -camera.pose.distance, 1)).tolist()
    clip = cube @ scaling(1 / clip_vrp[3]) @ translation((0, 0, -clip_vrp[2])) if camera.is_perspective else cube
    image = stand @ scaling((half * port.aspect, half, 0)) @ port.inverse_matrix
    return [np.eye(4), stand @ translation((0, 0, camera.pose.distance)), clip, cube, image]


def morph_matrix(camera: Camera, stage: float, world_up: str = "Y") -> Array:
    """Where world points are shown at `stage`, from 0 (world) to 4 (device); divide by w.

    Past stage 2, only what is inside the view volume has a place.
    """
    if not 0 <= check.number("stage", stage) <= len(STAGES) - 1:
        raise CameraError(f"stage is {stage:g}: give 0 (world) to 4 (device)")
    index = min(math.floor(stage), len(STAGES) - 2)
    part = stage - index
    if index == 0:
        return _turning(camera, part, world_up)
    pairs = zip(stage_placements(camera, world_up), stage_matrices(camera), strict=True)
    start, end = [placement @ matrix for placement, matrix in pairs][index : index + 2]
    # With w = 1 at the VRP on both sides, things there move at an even pace.
    vrp = (*camera.pose.vrp, 1)
    return (1 - part) * start / (start[3] @ vrp) + part * end / (end[3] @ vrp)


def _turning(camera: Camera, part: float, world_up: str) -> Array:
    """A blend of two rotations would shrink the scene, so VM's own angles are turned through."""
    psi, theta, phi, _ = orientation.orbit_angles(camera.pose, world_up)
    turn = rotation(-phi * part, "z") @ rotation(theta * part, "x") @ rotation(-psi * part, "y")
    stand = translation(camera.pose.vrp) @ world_change("Y", world_up)
    return stand @ turn @ np.linalg.inv(stand)
