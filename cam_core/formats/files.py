"""Loading and saving cameras."""

import json
import os
from collections.abc import Mapping
from pathlib import Path

from .. import _checks as check
from ..camera import Camera
from ..errors import CameraError
from . import disk, native
from .camera_set import CameraSet


def load(path: str | os.PathLike[str]) -> CameraSet:
    """The cameras of a file by name, in file order."""
    text = disk.read_text(Path(path))
    try:
        return native.from_document(json.loads(text))
    except json.JSONDecodeError as error:
        raise CameraError(f"{path}, line {error.lineno}: {error.msg}") from None
    except CameraError as error:
        raise CameraError(f"{path}: {error}") from None


def save(path: str | os.PathLike[str], cameras: Mapping[str, Camera], *, world_up: str | None = None) -> None:
    """Writes cameras by name. `world_up` says which world the numbers are in."""
    check.instance("cameras", cameras, Mapping)
    cameras = CameraSet(cameras, world_up or getattr(cameras, "world_up", None))
    disk.write_text(Path(path), native.to_text(cameras))
