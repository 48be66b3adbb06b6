"""Joins a vertex and a fragment shader, written for OpenGL 3.3, into sources that Blender compiles.

Each declaration becomes, on its own line, a plain global that is filled from Blender's resources. The
shader's main() is renamed, and ours calls it and then applies the pipeline's switches.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from . import names
from .parse import Declaration, Shader, Variable, parse
from .source import ShaderError, Source, builtin

MAX_SLOTS = 1000  # vec4s in the 16 KB that every driver allows a uniform buffer
MAX_VARYINGS = 24

_SCALARS = {"vec": "float", "ivec": "int", "uvec": "uint", "bvec": "bool"}
_LITERAL = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
# What the wrapper computes for any fragment shader: each one's type and GLSL.
_STANDARD = {
    "position": ("vec3", "(lab_TG * vec4(lab_in_position, 1.0)).xyz"),
    "normal": ("vec3", "lab_world_normal(mat3(lab_TG), lab_in_normal)"),
    "color": ("vec4", "lab_in_color"),
    "uv": ("vec2", "lab_in_uv"),
    "distance": ("float", "dot(lab_distance_row, gl_Position)"),
}


class Switches(NamedTuple):
    """The choices that change a program's code."""

    wireframe: bool = False
    painter: bool = False
    coarse_depth: bool = False
    affine: bool = False


class Field(NamedTuple):
    """A uniform whose value is the user's to give."""

    name: str
    scalar: str  # float, int, uint or bool
    default: tuple[float, ...]


class Stage(NamedTuple):
    source: Source
    head: str
    body: str  # line for line with the source
    tail: str


@dataclass
class Linked:
    stages: list[Stage] = field(default_factory=list)
    slots: dict[str, tuple[int, int]] = field(default_factory=dict)  # first vec4 and count, by name
    size: int = 0
    fields: dict[str, Field] = field(default_factory=dict)
    varyings: list[tuple[str, str]] = field(default_factory=list)  # interpolation and type of lab_v0, lab_v1...
    samplers: list[str] = field(default_factory=list)
    is_background: bool = False


def split_type(type_name: str) -> tuple[str, int] | None:
    """The scalar and the count of a scalar or vector type."""
    if type_name in _SCALARS.values():
        return type_name, 1
    if type_name[:-1] in _SCALARS and type_name[-1] in "234":
        return _SCALARS[type_name[:-1]], int(type_name[-1])
    return None


@lru_cache(maxsize=32)
def link(vertex: Source, fragment: Source, switches: Switches) -> Linked:
    return _Linker(parse(vertex, "vertex"), parse(fragment, "fragment"), switches).result


class _Linker:
    def __init__(self, vertex: Shader, fragment: Shader, switches: Switches) -> None:
        self._vertex, self._fragment, self._switches = vertex, fragment, switches
        self._shader, self._line = vertex, 0
        self._writes: list[str] = []
        self._output, self._values = "", 0
        self.result = Linked(is_background=vertex.is_background or fragment.is_background)
        bodies = [self._body(vertex), self._body(fragment)]
        if not self._output:
            raise ShaderError(fragment.source, None, "there is no output: declare out vec4 FragColor;")
        self._line = 0
        shared = [f"#define {name.upper()}_SWITCH {int(on)}" for name, on in switches._asdict().items()]
        for on, name, kind, code, interpolation in (
            (
                switches.wireframe,
                "corner",
                "vec3",
                "vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)))",
                "noperspective",
            ),
            (switches.painter, "order", "float", "lab_painter_depth()", "flat"),
        ):
            if on:
                shared.append(f"#define lab_{name} {self._varying(kind, code, interpolation)}")
        supplied = names.SUPPLIED | {"jitter": "vec2", "distance_row": "vec4", "order_row": "vec4", "levels": "float"}
        shared += [f"#define lab_{name} {self._slot(f'lab_{name}', kind)}" for name, kind in supplied.items()]
        head = "\n".join([*shared, "#define lab_TG (lab_world * lab_model)", ""])
        tails = (
            builtin("wrapper.vert").text.replace("WRITE_VARYINGS", " ".join(self._writes)),
            builtin("wrapper.frag").text.replace("USER_OUTPUT", self._output),
        )
        legacy = "vec4 lab_frag_color;\n" if self._output == "lab_frag_color" else ""
        for shader, body, tail in zip((vertex, fragment), bodies, tails, strict=True):
            self.result.stages.append(Stage(shader.source, head + legacy, body, tail))

    def _error(self, cause: str) -> ShaderError:
        return ShaderError(self._shader.source, self._line, cause)

    def _body(self, shader: Shader) -> str:
        self._shader, pieces, done = shader, [], 0
        for declaration in shader.declarations:
            self._line, (start, end) = declaration.line, declaration.span
            globals_ = " ".join(self._global(declaration, variable) for variable in declaration.variables)
            pieces += [
                shader.text[done:start],
                declaration.preamble,
                globals_,
                "\n" * shader.text.count("\n", start, end),
            ]
            done = end
        body = re.sub(r"\bmain\b", "lab_main", "".join([*pieces, shader.text[done:]]))
        if shader is self._fragment and not self._output and shader.mentions["gl_FragColor"]:
            self._output = "lab_frag_color"
            return re.sub(r"\bgl_FragColor\b", self._output, body)
        return body

    def _global(self, declaration: Declaration, variable: Variable) -> str:
        if variable.name.startswith("gl_"):
            return ""
        plain = f"{variable.type} {variable.name}" + (f"[{variable.length}]" if variable.length else "")
        if declaration.storage == "out":
            if self._shader is self._fragment and (declaration.location == 0 or not self._output):
                self._output = self._resized(variable.name, variable.type, "vec4")
            return f"{plain};"
        is_field = declaration.storage == "uniform" and split_type(variable.type)
        if self._shader.mentions[variable.name] == 1 and not is_field:
            return ""  # as in OpenGL, what is never used need not be supplied
        if declaration.storage == "uniform":
            if variable.type == "sampler2D" and self._shader.source.builtin:
                self.result.samplers.append(variable.name)
                return ""
            return f"{plain} = {self._uniform(variable)};"
        read = self._attribute if self._shader is self._vertex else self._input
        return f"{plain} = {read(variable, declaration.location)};"

    def _resized(self, code: str, source: str, target: str) -> str:
        """Like OpenGL, it drops components, or pads them from (0, 0, 0, 1)."""
        have, want = split_type(source), split_type(target)
        if not have or not want:
            raise self._error(f"expected a scalar or vector type, not {target if have else source}")
        return f"{target}({', '.join([code, *('0', '0', '0', '1')[have[1] : want[1]]])})"

    def _assembled(self, variable: Variable, path: str, leaf: Callable[[str, Variable], str], depth: int = 0) -> str:
        """A constructor for an array or struct, with `leaf` for each plain value in it."""
        self._values += 1
        if depth > 8 or self._values > 4 * MAX_SLOTS:
            raise self._error(f"{path[:40]} is too large or nested too deeply")
        if variable.length:
            element = variable._replace(length=None, initialiser="")
            parts = [self._assembled(element, f"{path}[{i}]", leaf, depth + 1) for i in range(variable.length)]
            return f"{variable.type}[{variable.length}]({', '.join(parts)})"
        if variable.type not in self._shader.structs:
            return leaf(path, variable)
        members = self._shader.structs[variable.type]
        parts = [self._assembled(member, f"{path}.{member.name}", leaf, depth + 1) for member in members]
        return f"{variable.type}({', '.join(parts)})"

    def _uniform(self, variable: Variable) -> str:
        if variable.length and variable.initialiser:
            raise self._error(f"the uniform array {variable.name} cannot have an initial value here: make it const")
        return self._assembled(variable, variable.name, self._uniform_value)

    def _uniform_value(self, path: str, variable: Variable) -> str:
        is_matrix = variable.type.startswith("mat")
        if (is_matrix or path == variable.name) and (code := names.supplied_uniform(variable.name, variable.type)):
            return code
        if self._shader.source.builtin:
            return self._slot(f"lab_{path}", variable.type)
        if (parts := split_type(variable.type)) is None:
            remedy = "use PM, VM, TG, MVP or normalMatrix" if is_matrix else "only scalars, vectors and matrices are"
            raise self._error(f"the uniform {variable.type} {path} is not supplied: {remedy}")
        new = Field(path, parts[0], self._default(variable, parts[1]))
        old = self.result.fields.setdefault(path, new)
        if (old.scalar, len(old.default)) != (new.scalar, len(new.default)):
            raise self._error(f"the uniform {path} is declared twice, with different types")
        if variable.initialiser:
            self.result.fields[path] = new
        return self._slot(path, variable.type)

    def _default(self, variable: Variable, count: int) -> tuple[float, ...]:
        inner = variable.initialiser.removeprefix(f"{variable.type}(").removesuffix(")") or "0"
        words = [{"true": "1", "false": "0"}.get(word, word.rstrip("fFuU")) for word in inner.split(",")]
        if len(words) not in (1, count) or not all(map(_LITERAL.fullmatch, words)):
            raise self._error(f"give the uniform {variable.name} plain numbers as its initial value")
        return tuple(map(float, words * (count // len(words))))

    def _slot(self, name: str, type_name: str) -> str:
        parts = split_type(type_name)
        first, count = self.result.slots.setdefault(name, (self.result.size, 1 if parts else 4))
        self.result.size = max(self.result.size, first + count)
        if self.result.size > MAX_SLOTS:
            raise self._error(f"there are more than {MAX_SLOTS} uniform values")
        return f"{type_name}({', '.join(f'lab.data[{first + i}]' for i in range(count))})"

    def _attribute(self, variable: Variable, location: int | None) -> str:
        role = names.attribute_role(variable.name)
        role = role or ("position" if location == 0 else "uv" if variable.type == "vec2" else None)
        if variable.name in ("matspec", "matshin"):  # the rest of a course's Phong material
            return f"{variable.type}({int(variable.name == 'matshin')})"
        if role is None:
            raise self._error(f"the input {variable.name} is not supplied: call it vertex, normal, color or uv")
        return self._resized(f"lab_in_{role}", _STANDARD[role][0], variable.type)

    def _input(self, variable: Variable, location: int | None) -> str:
        if self._vertex.source.builtin or self._fragment.source.builtin:
            role = "distance" if variable.name == "eyeDistance" else names.attribute_role(variable.name)
            if role is None:
                raise self._error(
                    f"the default vertex shader has no output {variable.name}: call it position, normal, color or "
                    "uv, or give a vertex shader"
                )
            kind, code = _STANDARD[role]
            return self._resized(self._varying(kind, code, self._interpolation(variable)), kind, variable.type)
        outputs = [(each, out) for each in self._vertex.declarations if each.storage == "out" for out in each.variables]
        matches = [out for each, out in outputs if location is not None and each.location == location]
        matches += [
            out for each, out in outputs if out.name == variable.name or (each.preamble and out.type == variable.type)
        ]
        if not matches or (matches[0].type, matches[0].length) != (variable.type, variable.length):
            raise self._error(f"{self._vertex.source.name} has no matching out {variable.type} {variable.name}")
        qualifiers = variable.qualifiers | matches[0].qualifiers
        return self._assembled(variable, matches[0].name, lambda path, leaf: self._passed(path, leaf, qualifiers))

    def _passed(self, path: str, variable: Variable, qualifiers: frozenset[str]) -> str:
        interpolation = self._interpolation(variable._replace(qualifiers=variable.qualifiers | qualifiers))
        if variable.type in ("mat2", "mat3", "mat4"):
            size = int(variable.type[-1])
            columns = (self._varying(f"vec{size}", f"{path}[{i}]", interpolation) for i in range(size))
            return f"{variable.type}({', '.join(columns)})"
        scalar, _ = split_type(variable.type) or ("bool", 0)
        if scalar == "bool":
            raise self._error(f"a {variable.type} cannot pass between shaders")
        return self._varying(variable.type, path, interpolation if scalar == "float" else "flat")

    def _interpolation(self, variable: Variable) -> str:
        if "flat" in variable.qualifiers:
            return "flat"
        return "noperspective" if self._switches.affine or "noperspective" in variable.qualifiers else "smooth"

    def _varying(self, type_name: str, code: str, interpolation: str) -> str:
        if len(self.result.varyings) == MAX_VARYINGS:
            raise self._error(f"more than {MAX_VARYINGS} values pass between the shaders")
        name = f"lab_v{len(self.result.varyings)}"
        self.result.varyings.append((interpolation, type_name))
        self._writes.append(f"{name} = {code};")
        return name
