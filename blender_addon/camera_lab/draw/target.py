"""Off-screen images."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import gpu
import numpy as np
from numpy.typing import NDArray

import cam_core as cc

from .state import gpu_state


class Target:
    """A colour texture and a z-buffer. It holds sRGB bytes with straight alpha, unless it is `floating`."""

    def __init__(self, width: int, height: int, *, floating: bool = False) -> None:
        limit = gpu.capabilities.max_texture_size_get()
        if max(width, height) > limit:
            raise cc.CameraError(f"the picture is {width}x{height}, but this GPU draws {limit} a side: shrink it")
        self.size, self._floating = (width, height), floating
        self.texture = gpu.types.GPUTexture(self.size, format="RGBA32F" if floating else "RGBA8")
        self._depth = gpu.types.GPUTexture(self.size, format="DEPTH_COMPONENT32F")

    @contextmanager
    def bound(self, clear: Sequence[float] | None = None) -> Iterator[gpu.types.GPUFrameBuffer]:
        # Windows share textures but not framebuffers, so each use makes its own.
        framebuffer = gpu.types.GPUFrameBuffer(color_slots=self.texture, depth_slot=self._depth)
        with framebuffer.bind():
            if clear is not None:
                with gpu_state(write_depth=True):
                    framebuffer.clear(color=clear, depth=1.0)
            yield framebuffer

    def read(self) -> NDArray[Any]:
        """(H, W, 4), with the top row first."""
        kind, (width, height) = "FLOAT" if self._floating else "UBYTE", self.size
        pixels = np.empty(height * width * 4, dtype=np.float32 if self._floating else np.uint8)
        with self.bound() as framebuffer:
            framebuffer.read_color(0, 0, width, height, 4, 0, kind, data=gpu.types.Buffer(kind, pixels.size, pixels))
        return pixels.reshape(height, width, 4)[::-1]
