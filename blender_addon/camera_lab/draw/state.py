"""GPU state that is put back afterwards."""

from collections.abc import Iterator
from contextlib import contextmanager

import gpu


@contextmanager
def gpu_state(
    *, blend: str = "NONE", depth: str = "NONE", write_depth: bool = False, cull: str = "NONE"
) -> Iterator[None]:
    before = gpu.state.blend_get(), gpu.state.depth_test_get(), gpu.state.depth_mask_get()
    try:
        _set(blend, depth, write_depth, cull)
        yield
    finally:
        # Culling cannot be read back; Blender draws overlays without it.
        _set(*before, "NONE")


def _set(blend: str, depth: str, write_depth: bool, cull: str) -> None:
    gpu.state.blend_set(blend)
    gpu.state.depth_test_set(depth)
    gpu.state.depth_mask_set(write_depth)
    gpu.state.face_culling_set(cull)
    gpu.state.front_facing_set(False)
