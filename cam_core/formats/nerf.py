"""transforms.json, as the original NeRF, instant-ngp and nerfstudio write it.

Each matrix is world from eye with OpenGL's axes, and the principal point counts from the corner.
"""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np

from .. import _checks as check
from ..errors import CameraError
from ..viewport import Viewport
from . import distortion, pinhole
from .camera_set import CameraSet
from .image_size import image_size
from .pinhole import Intrinsics

_SUFFIXES = ("", ".png", ".jpg", ".jpeg", ".PNG", ".JPG", ".JPEG")
_MODELS = (*(model.name for model in distortion.MODELS), "PERSPECTIVE")


def from_document(document: dict[str, Any], path: Path, size: Viewport | None) -> CameraSet:
    check.instance('"frames"', document["frames"], list)
    views, lenses = [], []
    for index, frame in enumerate(document["frames"]):
        with check.context(f"frames[{index}]"):
            check.instance("a frame", frame, dict)
            values = {key: value for key, value in (document | frame).items() if value is not None}
            name = check.name(values.get("file_path", f"frame_{index}")).replace("\\", "/")
            name = name.removeprefix("./") or name
            lenses.append(_lens(values, _viewport(values, path.parent / name, size)))
            views.append(_view(name, lenses[-1].intrinsics, check.entry(frame, "transform_matrix")))
    distortion.warn(path, lenses)
    return pinhole.camera_set(views)


def to_text(cameras: CameraSet) -> str:
    frames, lenses = [], []
    for name, camera in cameras.items():
        with check.context(repr(name)):
            lenses.append(_keys(Intrinsics.of(camera, "NeRF's transforms.json")))
        frames.append({"file_path": name, "transform_matrix": camera.inverse_view_matrix.tolist()})
    shared = lenses[0] if lenses and all(lens == lenses[0] for lens in lenses) else {}
    if not shared:
        frames = [frame | lens for frame, lens in zip(frames, lenses, strict=True)]
    return json.dumps({"camera_model": "OPENCV", **shared, "frames": frames}, indent=2, ensure_ascii=False) + "\n"


def _keys(at: Intrinsics) -> dict[str, float]:
    width, height = at.viewport.width, at.viewport.height
    numbers = {"fl_x": at.fx, "fl_y": at.fy, "cx": at.cx, "cy": at.cy}
    keys = {"w": width, "h": height} | {key: float(f"{value:.13g}") for key, value in numbers.items()}
    # The original loader reads only this angle, so it is given only where it is the whole truth.
    if np.allclose((at.fx, at.cx, at.cy), (at.fy, width / 2, height / 2), rtol=1e-6):
        keys["camera_angle_x"] = 2 * math.atan(width / 2 / keys["fl_x"])
    return keys


def _viewport(values: dict[str, Any], image: Path, size: Viewport | None) -> Viewport:
    if "w" in values and "h" in values:
        return Viewport(check.whole("w", values["w"], minimum=1), check.whole("h", values["h"], minimum=1))
    found = size or next(filter(None, (image_size(Path(f"{image}{suffix}")) for suffix in _SUFFIXES)), None)
    if found is None:
        raise CameraError(
            f'there is no "w" and "h", and no PNG or JPEG image at {str(image)!r} to measure: give the image size '
            "(--size 800x800, size=(800, 800), or Image Size in Blender's import options)"
        )
    return found


def _lens(values: dict[str, Any], viewport: Viewport) -> distortion.Lens:
    model = check.choice("camera_model", str(values.get("camera_model") or "OPENCV").strip().upper(), _MODELS)
    if values.get("latlong") or values.get("equirectangular") or values.get("orthographic"):
        raise CameraError("the camera is panoramic or orthographic, not a pinhole")
    fx, fy = _focal_length(values, "x", viewport.width), _focal_length(values, "y", viewport.height)
    if not (fx or fy):
        raise CameraError('there is no focal length: add "fl_x" or "camera_angle_x"')
    centre = values.get("cx", viewport.width / 2), values.get("cy", viewport.height / 2)
    coefficients = tuple((key, check.number(key, values.get(key, 0))) for key in ("k1", "k2", "k3", "k4", "p1", "p2"))
    fisheye = "FISHEYE" in model or bool(values.get("is_fisheye"))
    return distortion.Lens(Intrinsics(viewport, fx or fy, fy or fx, *centre), fisheye, coefficients)


def _focal_length(values: dict[str, Any], axis: str, pixels: int) -> float:
    length, angle = f"fl_{axis}", f"camera_angle_{axis}"
    if length in values:
        return check.positive(length, values[length])
    if angle not in values:
        return 0
    if not 1e-12 < check.number(angle, values[angle]) < math.pi:
        raise CameraError(f"{angle} is {values[angle]:g}: give radians, between 0 and pi")
    return pixels / 2 / math.tan(values[angle] / 2)


def _view(name: str, intrinsics: Intrinsics, rows: Any) -> pinhole.View:
    matrix = check.floats("transform_matrix", rows)
    matrix = check.affine("transform_matrix", np.vstack([matrix, (0, 0, 0, 1)]) if matrix.shape == (3, 4) else matrix)
    obs = np.array(check.vector("the camera's position", matrix[:3, 3]))
    return pinhole.View(name, intrinsics, obs, pinhole.nearest_rotation("transform_matrix", matrix[:3, :3]).T)
