"""Colours the scene by what the pipeline does with each fragment."""

from collections.abc import Sequence

import numpy as np

import cam_core as cc

from . import meshes, picture, sketch, text, uniforms
from .glsl.link import Switches
from .glsl.source import builtin
from .meshes import Instance
from .resources import Resources
from .sketch import Observer
from .state import gpu_state
from .style import Style
from .target import Target

# From Okabe and Ito's palette; they differ in lightness too.
TINTS = {
    "Visible": (0.94, 0.89, 0.26, 0.7),
    "Occluded": (0.84, 0.37, 0.0, 0.8),
    "Back-facing": (0.0, 0.45, 0.7, 0.8),
    "Outside the volume": (0.08, 0.08, 0.1, 0.85),
}

_SEEN_SIZE = 1024


def draw_seen(resources: Resources, instances: Sequence[Instance], camera: cc.Camera, culling: str) -> Target:
    """The camera's own depths, against which occlusion is judged."""
    size = _SEEN_SIZE, _SEEN_SIZE
    return picture.draw_data(resources, instances, camera, Style(culling=culling), size, objects=True)


def draw_tint(
    resources: Resources, instances: Sequence[Instance], camera: cc.Camera, seen: Target, observer: Observer
) -> None:
    optics, world = camera.optics, uniforms.shader_world(camera, Style())
    texel = max(optics.width, optics.height) / _SEEN_SIZE
    widths = (0, texel / optics.z_near) if camera.is_perspective else (texel, 0)
    values = uniforms.for_view(observer.view, observer.nudged(), world) | uniforms.for_subject(camera, world)
    values |= uniforms.named(seen=seen.texture, tints=np.transpose(list(TINTS.values())), inWindow=observer.in_window)
    values |= uniforms.named(pixelSize=(*widths, optics.depth_sign))
    program = resources.program(builtin("default.vert"), builtin("srgb", "volume", "tint.frag"), Switches())
    with gpu_state(blend="ALPHA", depth="LESS_EQUAL"):
        program.bind(values)
        meshes.draw(instances, program, mirrored=False)


def draw_legend(resources: Resources, observer: Observer, left: float, top: float) -> None:
    step = 19 * observer.scale
    for index, (label, tone) in enumerate(TINTS.items()):
        bottom, side = top - (index + 1) * step, 0.7 * step
        sketch.fill(resources, (left - 1, bottom - 1, left + side + 1, bottom + side + 1), (0.7, 0.7, 0.7, 1), observer)
        sketch.fill(resources, (left, bottom, left + side, bottom + side), (*tone[:3], 1), observer)
        text.draw(label, left + step, bottom + 0.12 * step, observer.scale)
