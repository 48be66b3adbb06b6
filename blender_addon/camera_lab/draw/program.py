"""Compiled mesh shaders."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import gpu
import numpy as np

from ..bridge import console
from .glsl.link import Linked
from .glsl.locate import error_line
from .glsl.source import ShaderError

ATTRIBUTES = {"position": 3, "normal": 3, "color": 4, "uv": 2, "centroid": 3}


class Program:
    def __init__(self, linked: Linked) -> None:
        self.linked = linked
        texts = [stage.head + stage.body + stage.tail for stage in linked.stages]
        shader, log = _compile(linked, texts)
        if shader is None:
            raise _explain(linked, texts, log)
        self.shader = shader
        self._data = np.zeros((linked.size, 4), dtype=np.float32)
        self._buffer = gpu.types.GPUUniformBuf(self._data.tobytes())

    def bind(self, values: Mapping[str, Any]) -> None:
        """Uniforms by name; ours begin with lab_. A field that is not given has its initial value."""
        for name, (first, count) in self.linked.slots.items():
            value = values[name] if name in values else self.linked.fields[name].default
            if count == 4:
                self._data[first : first + 4] = np.transpose(value)
            else:
                numbers = np.ravel(value)[:4]
                self._data[first, : len(numbers)] = numbers
        self._buffer.update(self._data.tobytes())
        self.shader.bind()
        self.shader.uniform_block("lab", self._buffer)
        for name in self.linked.samplers:
            self.shader.uniform_sampler(name, values[f"lab_{name}"])

    def has(self, name: str) -> bool:
        """Drivers drop the push constants that a shader does not use."""
        try:
            self.shader.uniform_from_name(name)
        except ValueError:
            return False
        return True


def _compile(linked: Linked, texts: Sequence[str]) -> tuple[gpu.types.GPUShader | None, str]:
    info = gpu.types.GPUShaderCreateInfo()
    info.typedef_source(f"struct LabData {{ vec4 data[{linked.size}]; }};")
    info.uniform_buf(0, "LabData", "lab")
    info.push_constant("MAT4", "lab_model")
    info.push_constant("FLOAT", "lab_object")
    for slot, (name, size) in enumerate(ATTRIBUTES.items()):
        info.vertex_in(slot, f"VEC{size}", f"lab_in_{name}")
    for slot, name in enumerate(linked.samplers):
        info.sampler(slot, "FLOAT_2D", name)
    interface = gpu.types.GPUStageInterfaceInfo("lab_varyings")
    for index, (interpolation, kind) in enumerate(linked.varyings):
        getattr(interface, interpolation.replace("no", "no_"))(kind.upper(), f"lab_v{index}")
    if linked.varyings:
        info.vertex_out(interface)
    info.fragment_out(0, "VEC4", "lab_out")
    info.vertex_source(texts[0])
    info.fragment_source(texts[1])
    with console.captured() as log:
        try:
            return gpu.shader.create_from_info(info), ""
        except Exception:  # Blender raises the base class, and prints the reason
            return None, log()


def _first_error(log: str) -> str | None:
    found = re.search(r"\|.*?\b(?:Error|preprocessor error): +(.+)", log)
    return found[1].strip() if found else None


def _explain(linked: Linked, texts: list[str], log: str) -> ShaderError:
    index = 0 if "VertShader" in log or linked.stages[1].source.builtin else 1
    stage, message = linked.stages[index], _first_error(log)
    if message is None:
        return ShaderError(stage.source, None, f"the shader does not compile: {' '.join(log.split())[:300]}")

    def trial(body: str) -> str | None:
        return _first_error(_compile(linked, [*texts[:index], stage.head + body, *texts[index + 1 :]])[1])

    return ShaderError(stage.source, error_line(stage.body, message, trial), message.replace("lab_main", "main"))
