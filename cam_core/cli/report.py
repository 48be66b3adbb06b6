"""All there is to say about a camera, for people and as JSON."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from .. import _text as text
from .. import orientation
from ..camera import Camera
from ..optics import Perspective

_MATRICES = {"view_matrix": "VM", "projection_matrix": "PM", "viewport_matrix": "Viewport matrix"}


def facts(name: str, camera: Camera, world_up: str) -> dict[str, Any]:
    optics, pose = camera.optics, camera.pose
    fov = {"fov_y": optics.fov_y, "fov_x": optics.fov_x} if isinstance(optics, Perspective) else {}
    orbit = orientation.orbit_angles(pose, world_up)._asdict()
    distance = orbit.pop("distance")
    angles = fov | orientation.yaw_pitch_roll(pose, world_up)._asdict() | orbit
    return {
        "name": name,
        **asdict(pose),
        "distance": distance,
        "projection": type(optics).__name__.lower(),
        **asdict(optics),
        "aspect": optics.aspect,
        "viewport": asdict(camera.viewport),
        "world_up": world_up,
        **{f"{key}_deg": math.degrees(angle) for key, angle in angles.items()},
        **{key: getattr(camera, key) for key in _MATRICES},
    }


def parameters(camera: Camera) -> list[tuple[str, str]]:
    optics, pose, port = camera.optics, camera.pose, camera.viewport
    rows = [("OBS (eye)", text.vector(pose.obs)), ("VRP (target)", text.vector(pose.vrp)), ("up", text.vector(pose.up))]
    if isinstance(optics, Perspective):
        fov_y, fov_x = text.numbers(np.degrees([optics.fov_y, optics.fov_x]), 6)
        rows.append(("FOV", f"{fov_y} degrees vertical, {fov_x} horizontal"))
    volume = ", ".join([*text.numbers(optics.window), f"{optics.z_near:.7g}", f"{optics.z_far:.7g}"])
    stretch = "" if abs(camera.pixel_aspect - 1) < 1e-3 else f" (the viewport's is {port.aspect:.7g}: distorted)"
    return [
        *rows,
        ("Aspect", f"{optics.aspect:.7g}{stretch}"),
        ("zNear, zFar", f"{optics.z_near:.7g}, {optics.z_far:.7g}"),
        ("Window", f"{'glFrustum' if camera.is_perspective else 'glOrtho'}({volume})"),
        ("Viewport", f"glViewport({port.x}, {port.y}, {port.width}, {port.height})"),
    ]


def summary(name: str, rows: list[tuple[str, str]]) -> str:
    return "\n".join([name, *(f"  {label:<17}{value}" for label, value in rows)])


def describe(name: str, camera: Camera, world_up: str) -> str:
    pose = camera.pose
    rows = [
        *parameters(camera),
        ("Yaw, pitch, roll", f"{text.vector(np.degrees(orientation.yaw_pitch_roll(pose, world_up)))} degrees"),
        ("Psi, theta, phi", f"{text.vector(np.degrees(orientation.orbit_angles(pose, world_up)[:3]))} degrees"),
        ("Distance", f"{pose.distance:.7g}"),
        ("VM as a chain", " ".join(map(str, orientation.view_chain(pose, world_up)))),
    ]
    matrices = (f"{label}\n{text.matrix(getattr(camera, key))}" for key, label in _MATRICES.items())
    return "\n".join([summary(name, rows), *matrices])


def to_json(value: Any) -> str:
    """Strict JSON: NaN and infinity become null."""

    def plain(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: plain(each) for key, each in item.items()}
        if isinstance(item, list | tuple | np.ndarray):
            return [plain(each) for each in item]
        return (item + 0.0 if math.isfinite(item) else None) if isinstance(item, float) else item

    return json.dumps(plain(value))
