"""What is drawn of a camera."""

import math
from functools import lru_cache

import numpy as np

import cam_core as cc
from cam_core._checks import Array

from .sketch import Observer, Sketch, Tone
from .style import Aperture

# From Okabe and Ito's palette, which colour-blind people can tell apart.
VOLUME = (0.34, 0.71, 0.91, 1.0)
WINDOW = (0.94, 0.89, 0.26, 1.0)
POINTS = (0.9, 0.62, 0.0, 1.0)
FOCUS = (0.8, 0.47, 0.65, 1.0)
NEUTRAL = (0.95, 0.95, 0.95, 1.0)
AXES = ((1.0, 0.3, 0.35, 1.0), (0.55, 0.86, 0.1, 1.0), (0.25, 0.6, 1.0, 1.0))

_FACE_ALPHA = 0.035
_AXIS_PIXELS = 42


def faded(tone: Tone, alpha: float) -> Tone:
    return (*tone[:3], tone[3] * alpha)


def drawn_far(camera: cc.Camera) -> float:
    """Where the drawn volume ends. A far plane much beyond the VRP would swamp the view, so it fades out first."""
    near, far = camera.optics.z_near, camera.optics.z_far
    reach = max(camera.pose.distance, near)
    return far if far <= 4 * reach else 2.2 * reach


def in_full(camera: cc.Camera, observer: Observer, aperture: Aperture | None) -> Sketch:
    """The eye, the volume and, with depth of field, the focus plane."""
    sketch = _eye(camera, observer)
    sketch.add(volume(camera))
    if aperture:
        sketch.add(_focus_plane(camera, aperture.focus_distance))
    return sketch


@lru_cache(maxsize=4096)
def volume(camera: cc.Camera, far: float | None = None, strength: float = 1.0) -> Sketch:
    """The view volume, with the window on its near plane. Below full `strength`, a distant far plane is left out."""
    sketch, tone, optics = Sketch(), faded(VOLUME, strength), camera.optics
    far = drawn_far(camera) if far is None else far
    is_whole = far == optics.z_far
    solid_to = far if is_whole else max(0.6 * far, optics.z_near)
    rings = [cc.frustum.section(camera, distance) for distance in (optics.z_near, solid_to, far)]
    has_far_plane = is_whole or (optics.z_far < math.inf and strength == 1)
    faint = faded(tone, 0.25 * has_far_plane)
    for corner in range(4):
        sketch.path([ring[corner] for ring in rings], [tone, tone, tone if is_whole else faint])
        for start, end, end_alpha in ((rings[0], rings[1], _FACE_ALPHA), (rings[1], rings[2], 0)):
            points = [start[corner - 1], start[corner], end[corner], end[corner - 1]]
            sketch.quad(points, [faded(tone, _FACE_ALPHA)] * 2 + [faded(tone, end_alpha)] * 2)
    if has_far_plane:
        last = cc.frustum.section(camera, optics.z_far)
        sketch.path(last, tone if is_whole else faint, closed=True)
        if is_whole:
            sketch.quad(last, faded(tone, _FACE_ALPHA))
        else:
            for ends in zip(rings[2], last, strict=True):
                sketch.path(ends, faint, 1)
    sketch.quad(rings[0], faded(WINDOW, 0.07 * strength))
    sketch.path(rings[0], faded(WINDOW, strength), 2, closed=True)
    return sketch


def _eye(camera: cc.Camera, observer: Observer) -> Sketch:
    """OBS, VRP, up and the eye's axes, labelled."""
    sketch, pose, optics = Sketch(), camera.pose, camera.optics
    obs, length = np.array(pose.obs), _AXIS_PIXELS * observer.pixel_size(pose.obs)
    sketch.path([obs, pose.vrp], faded(POINTS, 0.6), 1)
    if camera.is_perspective:
        for corner in cc.frustum.section(camera, optics.z_near):
            sketch.path([obs, corner], faded(VOLUME, 0.45), 1)
    sketch.dot(obs, POINTS, "OBS")
    sketch.dot(pose.vrp, POINTS, "VRP")
    up = obs + 1.6 * length * np.array(pose.up) / math.hypot(*pose.up)
    sketch.path([obs, up], faded(NEUTRAL, 0.8), 1.2)
    sketch.dot(up, NEUTRAL, "up", 5)
    add_axes(sketch, obs, length * pose.axes)
    for label, distance, tone in (("zNear", optics.z_near, WINDOW), ("zFar", optics.z_far, VOLUME)):
        if distance < math.inf:
            sketch.labels.append((cc.frustum.section(camera, distance)[2], label, tone))
    return sketch


def add_axes(sketch: Sketch, origin: Array, axes: Array) -> None:
    for axis, name, tone in zip(axes, "xyz", AXES, strict=True):
        if axis.any():
            sketch.path([origin, origin + axis], tone, 2.2)
            sketch.labels.append((origin + axis, name, tone))


def _focus_plane(camera: cc.Camera, distance: float) -> Sketch:
    sketch, corners = Sketch(), cc.frustum.section(camera, distance)
    sketch.quad(corners, faded(FOCUS, 0.12))
    sketch.path(corners, FOCUS, closed=True)
    sketch.labels.append((corners[3], "Focus", FOCUS))
    return sketch


def projector(camera: cc.Camera, point: Array) -> Sketch:
    """The line along which a point is projected, and the spot where it meets the window."""
    sketch, (x, y, _) = Sketch(), camera.project(point)
    sketch.dot(point, NEUTRAL, "behind the eye" if math.isnan(x) else "")
    if not math.isnan(x):
        on_window = camera.unproject((x, y, 0))
        sketch.path([camera.pose.obs if camera.is_perspective else on_window, on_window, point], NEUTRAL, 1.2)
        sketch.dot(on_window, WINDOW, f"pixel ({x:.1f}, {y:.1f})", 6)
    return sketch
