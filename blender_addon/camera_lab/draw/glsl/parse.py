"""Finds a shader's global in, out and uniform declarations. The rest is left to the driver."""

import graphlib
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .source import ShaderError, Source

MAX_CHARACTERS = 256_000
MAX_ARRAY = 256

TOKEN = re.compile(r"#(?:[^\n\\]|\\.)*|\w+|\S", re.DOTALL | re.ASCII)

_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_DROPPED = re.compile(r"^[ \t]*#[ \t]*(?:version|extension|line|pragma)\b.*", re.MULTILINE)
_BACKGROUND = re.compile(r"^[ \t]*#[ \t]*pragma[ \t]+camera_lab[ \t]+background\b", re.MULTILINE)
_WHOLE_CONSTANT = re.compile(
    r"(?:define[ \t]+|\bconst\s+u?int\s+)(\w++)[ \t=(]++(\d{1,6})u?\)?[ \t]*(?:;|$)", re.MULTILINE
)
_STORAGE = {"in", "out", "uniform", "attribute", "varying"}
_QUALIFIERS = {"flat", "smooth", "noperspective", "centroid", "invariant", "highp", "mediump", "lowp"}
_NAME = re.compile(r"[A-Za-z_]\w*")


class Variable(NamedTuple):
    type: str
    name: str
    length: int | None  # of an array
    initialiser: str
    qualifiers: frozenset[str]


class Declaration(NamedTuple):
    storage: str  # "in", "out" or "uniform"
    variables: list[Variable]
    location: int | None
    line: int
    span: tuple[int, int]
    preamble: str  # the struct that stands for an interface block


@dataclass
class Shader:
    source: Source
    text: str  # without comments, line for line
    is_background: bool
    declarations: list[Declaration] = field(default_factory=list)
    structs: dict[str, list[Variable]] = field(default_factory=dict)
    mentions: Counter[str] = field(default_factory=Counter)


def parse(source: Source, stage: str) -> Shader:
    """`stage` is "vertex" or "fragment"."""
    if len(source.text) > MAX_CHARACTERS:
        raise ShaderError(source, None, f"the shader is longer than the limit of {MAX_CHARACTERS} characters")
    text = re.sub(r"\r\n?", "\n", source.text.removeprefix("\ufeff")).replace("\N{NO-BREAK SPACE}", " ")
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment.group().count("\n"), text)
    shader = Shader(source, _DROPPED.sub("", text), bool(_BACKGROUND.search(text)))
    if odd := re.search(r"[^\t\n\f\v -~]|[\"'`$@]", shader.text):
        line = shader.text.count("\n", 0, odd.start()) + 1
        raise ShaderError(source, line, f"GLSL has no character {odd.group()!r} outside comments")
    shader.mentions.update(_NAME.findall(shader.text))
    constants = dict(_WHOLE_CONSTANT.findall(shader.text))
    calls: dict[str, list[set[str]]] = {}
    prototypes: dict[str, int] = {}
    for words, line, span in _statements(shader):
        reader = _Reader(shader, words, line, constants)
        if words[0] == "struct" and not _STORAGE.intersection(words):
            reader.take()
            name = reader.name()
            shader.structs[name] = reader.members()
        elif declaration := reader.declaration(stage, span):
            shader.declarations.append(declaration)
        elif "(" in words[2:4] and "=" not in words[: words.index("(")]:
            name = words[words.index("(") - 1]
            if "{" in words:
                body = words[words.index("{") :]
                calls.setdefault(name, []).append({a for a, b in itertools.pairwise(body) if b == "("})
            else:
                prototypes[name] = line
    _check_functions(shader, calls, prototypes)
    return shader


def _statements(shader: Shader) -> Iterator[tuple[list[str], int, tuple[int, int]]]:
    """Each top-level statement or function: its tokens, its first line and its place in the text."""
    words: list[str] = []
    depth, start, line, in_function = 0, 0, 1, False
    for token in TOKEN.finditer(shader.text):
        word = token.group()
        if word.startswith("#"):
            continue
        if not words:
            line, start = line + shader.text.count("\n", start, token.start()), token.start()
        if word == "{" and depth == 0:
            in_function = words[-1:] == [")"]
        words.append(word)
        depth += (word == "{") - (word == "}")
        if depth < 0:
            raise ShaderError(shader.source, shader.text.count("\n", 0, token.start()) + 1, "this } closes nothing")
        if depth == 0 and (word == ";" or (word == "}" and in_function)):
            yield words, line, (start, token.end())
            words = []
    if words:
        raise ShaderError(shader.source, line, f"what starts here never ends: a {'}' if depth else ';'} is missing")


def _check_functions(shader: Shader, calls: dict[str, list[set[str]]], prototypes: dict[str, int]) -> None:
    """These faults show only when a program is linked, and Blender 4.3 crashes while reporting those."""
    if "main" not in calls:
        raise ShaderError(shader.source, None, "there is no main(): add void main() { ... }")
    for name, line in prototypes.items():
        if name not in calls and shader.mentions[name] > 1:
            raise ShaderError(shader.source, line, f"{name}() is declared but never defined")
    try:
        # One overload may call another of its name.
        graphlib.TopologicalSorter({name: each[0] for name, each in calls.items() if len(each) == 1}).prepare()
    except graphlib.CycleError as cycle:
        raise ShaderError(shader.source, None, f"{cycle.args[1][0]}() calls itself, which GLSL forbids") from None


class _Reader:
    """Reads one statement."""

    def __init__(self, shader: Shader, words: list[str], line: int, constants: dict[str, str]) -> None:
        self._shader, self._words, self._line, self._constants, self._position = shader, words, line, constants, 0

    def take(self) -> str:
        self._position += 1
        return self._words[self._position - 1] if self._position <= len(self._words) else ""

    def name(self) -> str:
        if not _NAME.fullmatch(self._next):
            raise self._error(f"expected a name, not {self._next!r}")
        return self.take()

    def members(self) -> list[Variable]:
        self._expect("{")
        members = []
        while self._next != "}":
            members += self._variables(self._qualifiers()[0])
        self.take()
        return members

    def declaration(self, stage: str, span: tuple[int, int]) -> Declaration | None:
        qualifiers, location = self._qualifiers()
        storage = min(qualifiers & _STORAGE, default=None)
        if storage is None or self._next == ";":
            return None
        storage = {"attribute": "in", "varying": "out" if stage == "vertex" else "in"}.get(storage, storage)
        if self._words[self._position + 1 : self._position + 2] != ["{"]:
            return Declaration(storage, self._variables(qualifiers), location, self._line, span, "")
        block, members = self.name(), self.members()
        if self._next == ";":
            return Declaration(storage, members, location, self._line, span, "")
        self._shader.structs[block] = members
        body = " ".join(f"{each.type} {each.name}{f'[{each.length}]' if each.length else ''};" for each in members)
        variables = self._variables(qualifiers, block)
        return Declaration(storage, variables, location, self._line, span, f"struct {block} {{ {body} }}; ")

    @property
    def _next(self) -> str:
        return self._words[self._position] if self._position < len(self._words) else ""

    def _error(self, cause: str) -> ShaderError:
        return ShaderError(self._shader.source, self._line, cause)

    def _expect(self, word: str) -> None:
        if self._next != word:
            raise self._error(f"expected {word!r}, not {self._next!r}")
        self.take()

    def _qualifiers(self) -> tuple[frozenset[str], int | None]:
        found, location = set(), None
        while self._next in _STORAGE or self._next in _QUALIFIERS or self._next == "layout":
            found.add(word := self.take())
            if word == "layout":
                while (inner := self.take()) not in (")", ""):
                    if inner == "location":
                        self._expect("=")
                        location = self._whole_number(0)
        return frozenset(found), location

    def _whole_number(self, least: int) -> int:
        word = self.take()
        digits = self._constants.get(word, word)
        if not (digits.isdecimal() and len(digits) < 7 and least <= int(digits) <= MAX_ARRAY):
            raise self._error(f"expected a number from {least} to {MAX_ARRAY}, not {word[:30]!r}")
        return int(digits)

    def _length(self) -> int | None:
        if self._next != "[":
            return None
        self.take()
        length = self._whole_number(1)
        self._expect("]")
        return length

    def _variables(self, qualifiers: frozenset[str], block: str | None = None) -> list[Variable]:
        type_name, shared_length, variables = block or self.name(), self._length(), []
        while True:
            name, length, initialiser, depth = self.name(), self._length(), [], 0
            if self._next == "=":
                self.take()
                while self._next not in (";", "") and (depth or self._next != ","):
                    initialiser.append(word := self.take())
                    depth += (word == "(") - (word == ")")
            variables.append(Variable(type_name, name, length or shared_length, "".join(initialiser), qualifiers))
            if self._next != ",":
                self._expect(";")
                return variables
            self.take()
