"""The shaders and targets of one user of the GPU, made when first needed and freed with this object."""

from collections.abc import Sequence
from functools import cached_property

import gpu

import cam_core as cc

from . import meshes
from .batches import batch_of
from .glsl.link import Switches, link
from .glsl.source import ShaderError, Source, builtin
from .program import Program
from .state import gpu_state
from .target import Target

Rectangle = tuple[float, float, float, float]  # left, bottom, right, top

_MOST_PROGRAMS = 24
_CONVERSIONS = ("none", "decode", "encode", "window")
_WHOLE: Rectangle = (-1, -1, 1, 1)


class Resources:
    def __init__(self) -> None:
        self._programs: dict[tuple[Source, Source, Switches], Program | str] = {}
        self._targets: dict[str, Target] = {}

    def program(self, vertex: Source, fragment: Source, switches: Switches) -> Program:
        """A failure is remembered too, so that a broken shader is not compiled at every redraw."""
        key = vertex, fragment, switches
        if key not in self._programs:
            if len(self._programs) == _MOST_PROGRAMS:
                del self._programs[next(iter(self._programs))]
            try:
                self._programs[key] = Program(link(*key))
            except ShaderError as error:
                self._programs[key] = str(error)
        found = self._programs[key]
        if isinstance(found, str):
            raise cc.CameraError(found)
        return found

    def target(self, purpose: str, size: tuple[int, int], *, floating: bool = False) -> Target:
        if purpose not in self._targets or self._targets[purpose].size != size:
            self._targets[purpose] = Target(*size, floating=floating)
        return self._targets[purpose]

    def copy(
        self,
        source: Target,
        rectangle: Rectangle = _WHOLE,
        *,
        conversion: str = "none",
        gain: Sequence[float] = (1, 1, 1, 1),
        blend: str = "NONE",
    ) -> None:
        """Draws an image over a rectangle in NDC.

        "decode" makes it linear and premultiplied, "encode" undoes that, and "window" suits it to a viewport.
        """
        shader, square = self._copier
        shader.bind()
        shader.uniform_sampler("image", source.texture)
        shader.uniform_float("rectangle", rectangle)
        shader.uniform_float("gain", gain)
        shader.uniform_int("conversion", _CONVERSIONS.index(conversion))
        with gpu_state(blend=blend):
            square.draw(shader)

    @cached_property
    def screen_square(self) -> meshes.Instance:
        return meshes.screen_square()

    @cached_property
    def stroke_shader(self) -> gpu.types.GPUShader:
        info, interface = gpu.types.GPUShaderCreateInfo(), gpu.types.GPUStageInterfaceInfo("stroke")
        for slot, (kind, name) in enumerate((("VEC4", "position"), ("VEC4", "color"), ("VEC3", "edge"))):
            info.vertex_in(slot, kind, name)
        interface.smooth("VEC4", "tone")
        interface.no_perspective("VEC3", "across")
        info.push_constant("FLOAT", "opacity")
        info.push_constant("BOOL", "inWindow")
        return _finish(info, interface, "stroke")

    @cached_property
    def _copier(self) -> tuple[gpu.types.GPUShader, gpu.types.GPUBatch]:
        info, interface = gpu.types.GPUShaderCreateInfo(), gpu.types.GPUStageInterfaceInfo("copy")
        info.vertex_in(0, "VEC2", "corner")
        interface.smooth("VEC2", "uv")
        info.sampler(0, "FLOAT_2D", "image")
        for kind, name in (("VEC4", "rectangle"), ("VEC4", "gain"), ("INT", "conversion")):
            info.push_constant(kind, name)
        square = batch_of({"corner": [(0, 0), (1, 0), (1, 1), (0, 1)]}, [(0, 1, 2), (0, 2, 3)])
        return _finish(info, interface, "copy"), square


def _finish(
    info: gpu.types.GPUShaderCreateInfo, interface: gpu.types.GPUStageInterfaceInfo, name: str
) -> gpu.types.GPUShader:
    info.vertex_out(interface)
    info.fragment_out(0, "VEC4", "FragColor")
    info.vertex_source(builtin(f"{name}.vert").text)
    info.fragment_source(builtin("srgb", f"{name}.frag").text)
    return gpu.shader.create_from_info(info)
