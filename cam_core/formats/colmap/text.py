"""cameras.txt and images.txt."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ... import _checks as check
from ...errors import CameraError
from .. import disk
from .records import MAX_BYTES, CameraRow, ImageRow, model_named

_SEPARATOR = re.compile(r"[\s,]+")
_POINTS = re.compile(r"(?:(?:[-+.\deE]++ ){2}-?\d++(?:\.0*)? )+")


def read_cameras(path: Path) -> Iterator[CameraRow]:
    for where, line in _lines(path):
        with check.context(where):
            words = _SEPARATOR.split(line)
            if len(words) < 5:
                raise CameraError("expected CAMERA_ID MODEL WIDTH HEIGHT PARAMS")
            model = model_named(words[1])
            identifier, width, height, *parameters = _numbers([words[0], *words[2:]])
            if len(parameters) != model.parameter_count:
                raise CameraError(f"{model.name} has {model.parameter_count} parameters, not {len(parameters)}")
            row = CameraRow(where, check.whole("CAMERA_ID", identifier), model, width, height, parameters)
        yield row


def read_images(path: Path) -> Iterator[ImageRow]:
    after_pose = False
    for where, line in _lines(path):
        # Editors drop the empty POINTS2D lines, so those are known by their look: x, y and a whole id.
        start = _SEPARATOR.split(line, maxsplit=12)[:12]
        if after_pose and _POINTS.fullmatch(" ".join(start) + " "):
            after_pose = False
            continue
        with check.context(where):
            words = _SEPARATOR.split(line, maxsplit=9)
            if len(words) < 10:
                raise CameraError("expected IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME")
            _, *pose, camera_id = _numbers(words[:9])
            row = ImageRow(where, pose, check.whole("CAMERA_ID", camera_id), words[9])
        after_pose = True
        yield row


def encode(cameras: Sequence[CameraRow], images: Sequence[ImageRow]) -> dict[str, bytes]:
    for image in images:
        if not image.name.isprintable() or image.name != image.name.strip(" ,"):
            raise CameraError(f"COLMAP's text files cannot hold the name {image.name!r}: rename it, or use colmap-bin")
    lines = {
        "cameras.txt": [
            "# CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]",
            *(_line(row.id, row.model.name, row.width, row.height, *row.parameters) for row in cameras),
        ],
        "images.txt": [
            "# IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME; then a line of POINTS2D[]",
            *(_line(number, *row.pose, row.camera_id, row.name) + "\n" for number, row in enumerate(images, 1)),
        ],
        "points3D.txt": ["# POINT3D_ID, X, Y, Z, R, G, B, ERROR, TRACK[]"],
    }
    return {name: ("\n".join(content) + "\n").encode() for name, content in lines.items()}


def has_points(path: Path) -> bool:
    return any(_lines(path))


def _line(*values: object) -> str:
    return " ".join(map(str, values))


def _lines(path: Path) -> Iterator[tuple[str, str]]:
    for number, raw in enumerate(disk.read_text(path, MAX_BYTES, holds_names=True).split("\n"), 1):
        line = raw.strip().rstrip(", ")
        if line and not line.startswith("#"):
            yield f"{path}, line {number}", line


def _numbers(words: Sequence[str]) -> list[float]:
    values = []
    for word in words:
        try:
            values.append(check.number("a value", float(word)))
        except ValueError:
            raise CameraError(f"{word[:40]!r} is not a finite number") from None
    return values
