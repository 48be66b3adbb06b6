"""Finds the assignments and the camera calls in pasted text, and passes over everything else."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from ...errors import CameraError
from .expressions import MATRIX_TYPES, MAX_NESTING, Parser, Token, Unresolved, Value, convert, is_type, tokenize

MAX_CHARACTERS = 200_000

_OPENERS, _CLOSERS = ("(", "[", "{"), (")", "]", "}")
_ENDINGS = (";", ",", ".", *_CLOSERS)


@dataclass
class Statements:
    variables: dict[str, Value | Unresolved] = field(default_factory=dict)
    calls: list[tuple[str, list[Value | Unresolved]]] = field(default_factory=list)
    matrices: set[str] = field(default_factory=set)  # the names that are declared as such
    altered: dict[str, str] = field(default_factory=dict)  # variable -> the call whose result it held
    words: set[str] = field(default_factory=set)
    truncations: list[str] = field(default_factory=list)


def scan(text: str, functions: Collection[str]) -> Statements:
    """Variables have the value they had at that point of the text; one that is not known is an Unresolved."""
    if len(text) > MAX_CHARACTERS:
        raise CameraError(f"the text is longer than the limit of {MAX_CHARACTERS} characters: paste only the camera")
    tokens, found, declared, depth = tokenize(text), Statements(), "", 0
    results: dict[str, str] = {}
    for index, token in enumerate(tokens[:-1]):
        previous, following = tokens[index - 1], tokens[index + 1]
        depth = max(0, depth + (token.text in ("(", "[")) - (token.text in (")", "]")))
        if depth > MAX_NESTING:
            raise CameraError(f"the text nests deeper than the limit of {MAX_NESTING}: paste only the camera")
        if token.text in (";", "{") or (token.starts_line and previous.text != ","):
            declared = ""
        if token.kind != "name":
            continue
        found.words.add(token.text.lower())
        if (is_type(token.word) or token.word == "auto") and following.kind == "name":
            declared = token.word
        elif token.word in functions and following.text == "(":
            # Only Python writes glm.perspective, and its division does not truncate.
            arguments = _arguments(tokens, index + 2, found, c_rules="." not in token.text)
            found.calls.append((token.word, arguments))
            if previous.text == "=":
                results[tokens[index - 2].text] = token.word
                found.altered.pop(tokens[index - 2].text, None)
        elif token.text in found.variables and _is_stepped(tokens, index):
            _store(found.variables, token.text, Unresolved(f"{token.text} is changed by ++ or --"))
        else:
            if token.text in results and _is_set(tokens, index):
                found.altered[token.text] = results[token.text]
            in_list = previous.text == "," and depth == 0
            type_name = declared if previous.word == declared or in_list else ""
            if type_name in MATRIX_TYPES:
                found.matrices.add(token.text)
            _assignment(tokens, index, type_name, found)
    return found


def _assignment(tokens: list[Token], index: int, type_name: str, found: Statements) -> None:
    name, start = tokens[index].text.removeprefix("this->"), index + 1
    brackets = [token.text for token in tokens[start : start + 3]]
    if "[" in brackets[:1] and "]" in brackets:
        if not type_name:  # an element is being set
            if name in found.variables and _is_set(tokens, index):
                found.variables[name] = Unresolved(f"{name} is changed element by element")
            return
        start, type_name = start + brackets.index("]") + 1, "auto"
    symbol, is_macro = tokens[start].text, tokens[index - 1].text == "define"
    constructs = symbol in ("(", "{") and is_type(type_name)
    if not (is_macro or constructs or symbol in ("=", ":", "+=", "-=", "*=", "/=")):
        return
    parser = Parser(tokens, start + (not is_macro and not constructs), found.variables, c_rules=bool(type_name))
    try:
        if constructs:
            value = convert(type_name, *parser.arguments())
        else:
            value = parser.expression()
            if symbol in ("+=", "-=", "*=", "/="):
                before = Parser([tokens[index], tokens[-1]], 0, found.variables, c_rules=False).expression()
                value = parser.combine(symbol[0], before, value)
            if not (parser.next.starts_line or parser.next.text in _ENDINGS or parser.next.kind == "name"):
                raise Unresolved(f"{parser.next.text[:30]!r} in {name} is not understood")
            if parser.next.text == "," and _continues_number(tokens[parser.position + 1]):
                raise Unresolved(f"a comma splits {name}: write decimals with a point, and a vector in brackets")
            if is_type(type_name):
                value = convert(type_name, value)
        found.truncations += parser.truncations
        _store(found.variables, name, value)
    except Unresolved as problem:
        _store(found.variables, name, problem)


def _continues_number(token: Token) -> bool:
    return token.kind == "number" and not token.starts_line


def _joined(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens)


def _is_set(tokens: list[Token], index: int) -> bool:
    """Whether the name is followed by the like of =, [3][2] += or [3].z =."""
    return bool(re.match(r"(\[\w*\])*(\.\w+)?[-+*/]?=(?!=)", _joined(tokens[index + 1 : index + 9])))


def _is_stepped(tokens: list[Token], index: int) -> bool:
    """Whether the name is in a statement such as d++; or --d;."""
    before, after = _joined(tokens[max(0, index - 2) : index]), _joined(tokens[index + 1 : index + 4])
    return after in ("++;", "--;") or (before in ("++", "--") and after.startswith(";"))


def _store(variables: dict[str, Value | Unresolved], name: str, value: Value | Unresolved) -> None:
    owner, _, part = name.rpartition(".")
    vector = variables.get(owner)
    if part in ("x", "y", "z") and isinstance(vector, tuple):
        name = owner
        if isinstance(value, int | float):
            value = tuple(float(value) if axis == part else old for axis, old in zip("xyz", vector, strict=False))
    variables.pop(name, None)  # so that the order is that of the last assignments
    variables[name] = value


def _arguments(tokens: list[Token], position: int, found: Statements, *, c_rules: bool) -> list[Value | Unresolved]:
    """Each argument stands or falls alone."""
    values: list[Value | Unresolved] = []
    while len(values) <= 9:
        end, depth = position, 0
        while tokens[end].text not in (";", "") and (depth or tokens[end].text not in (",", *_CLOSERS)):
            depth += (tokens[end].text in _OPENERS) - (tokens[end].text in _CLOSERS)
            end += 1
            if depth > MAX_NESTING:
                break
        if end == position and tokens[end].text == ")":
            break
        parser = Parser(tokens, position, found.variables, c_rules=c_rules)
        try:
            value = parser.expression()
            if parser.position != end:
                raise Unresolved(f"{parser.next.text[:30]!r} is not understood")
            found.truncations += parser.truncations
            values.append(value)
        except Unresolved as problem:
            values.append(problem)
        if tokens[end].text != ",":
            break
        position = end + 1
    return values
