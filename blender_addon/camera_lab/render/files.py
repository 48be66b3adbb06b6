"""The files of a run. Each appears whole or not at all."""

import json
import struct
import zlib
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cam_core as cc
from cam_core.formats import disk

from .shots import Shot

_CAMERA_FILES = {
    "native": "cameras.json",
    "opencv": "opencv.json",
    "nerf": "transforms.json",
    "colmap": "sparse/0",
    "colmap-bin": "sparse/0",
}


def path_of(folder: Path, shot: Shot, kind: str = "image") -> Path:
    if kind == "image":
        return folder / f"{shot.stem}.png"
    return folder / kind / f"{shot.stem}.{'npz' if kind == 'visibility' else 'npy'}"


def replacing(path: Path) -> AbstractContextManager[Path]:
    """The temporary name is the same in every run, so resuming also clears up after a kill."""
    return disk.replacing(path, tag=path.stem)


def write_png(path: Path, pixels: NDArray[np.uint8]) -> None:
    """Unlike Blender's writer, this one may run on a second thread while the next picture is drawn."""

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    height, width, _ = pixels.shape
    rows = np.zeros((height, 1 + 4 * width), dtype=np.uint8)  # each starts with its filter, none
    rows[:, 1:] = pixels.reshape(height, -1)
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0))
    with replacing(path) as partial:
        partial.write_bytes(
            b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows.data, 2)) + chunk(b"IEND", b"")
        )


def write_array(path: Path, data: Any) -> None:
    with replacing(path) as partial:
        if isinstance(data, dict):
            np.savez_compressed(partial, **data)
        else:
            np.save(partial, data)


def write_cameras(
    folder: Path, shots: Sequence[Shot], formats: Sequence[str], world_up: str, source: Path | None
) -> None:
    for name in formats:
        path, suffix = folder / _CAMERA_FILES[name], "" if name == "native" else ".png"
        is_source = source and (source.resolve().is_relative_to(path.resolve()) or source.resolve() == folder.resolve())
        if is_source and path.exists():
            raise cc.CameraError(f"--export {name} would overwrite {path}, where the cameras come from: change --out")
        cc.save(path, cc.CameraSet(((shot.stem + suffix, shot.camera) for shot in shots), "Z").in_world(world_up), name)


def write_object_numbers(folder: Path, numbers: Mapping[str, int]) -> None:
    names = {number: name for name, number in numbers.items()}
    disk.write_bytes(folder / "objects.json", json.dumps(names, indent=2, ensure_ascii=False).encode())
