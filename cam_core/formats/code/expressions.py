"""Works out constant arithmetic in C, C++ or plain notes. Nothing is ever executed."""

import math
import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ...errors import CameraError

MAX_NESTING = 40

_TOKEN = re.compile(
    r"""(?P<skip> [^\S\n]+ | //[^\n]* | /\*.*?(?:\*/|\Z) | \#(?!\s*define\b)[^\n]* | "[^"\n]*" | \\\n )
      | (?P<number> (?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)? ) (?P<suffix> [fFlLuU]+\b )?
      | (?P<times> (?<=\d)x(?=\s*\d) )
      | (?P<name> [^\W\d]\w* (?:(?:::|\.|->)[^\W\d]\w*)* )
      | (?P<symbol> [-+*/=<>!]= | . )""",
    re.VERBOSE | re.DOTALL,
)
_LOOKALIKES = str.maketrans(
    {
        "\N{MINUS SIGN}": "-",
        "\N{EN DASH}": "-",
        "\N{MULTIPLICATION SIGN}": "x",
        "\N{MASCULINE ORDINAL INDICATOR}": "\N{DEGREE SIGN}",
        "\N{GREEK SMALL LETTER PI}": "pi",
        "\N{ZERO WIDTH NO-BREAK SPACE}": " ",
        "\r": "\n",
    }
)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_VECTORS = {"vec3", "dvec3", "fvec3", "Vector3", "Vector3f", "Vec3", "QVector3D"}
MATRIX_TYPES = {"mat4", "dmat4", "mat4x4"}
REAL_TYPES = {"float", "double", "GLfloat", "GLdouble"}
WHOLE_TYPES = {"int", "unsigned", "long", "GLint", "GLuint", "GLsizei", "size_t", "uint32_t"}


class Radians(float):
    """An angle that the text marks as radians, by pi, a conversion or an inverse function."""


class Unresolved(Exception):
    """The message names what is in the way."""


class Token(NamedTuple):
    kind: str
    text: str
    starts_line: bool

    @property
    def word(self) -> str:
        """A name without its namespace or owner."""
        return re.split(r"::|\.|->", self.text)[-1]


Value = int | float | tuple[float, ...]


def is_matrix(value: object) -> bool:
    """A matrix is its 16 numbers, columns first."""
    return isinstance(value, tuple) and len(value) == 16


def _make_matrix(*parts: Any) -> Value:
    if len(parts) == 1 and not isinstance(parts[0], tuple):
        parts = tuple(parts[0] if index % 5 == 0 else 0 for index in range(16))
    if not is_matrix(matrix := make_vector(*parts)):
        raise ValueError
    return matrix


_CONSTANTS: dict[str, Value] = {
    **dict.fromkeys(("M_PI", "PI", "pi"), Radians(math.pi)),
    **dict.fromkeys(("M_PI_2", "half_pi"), Radians(math.pi / 2)),
    **dict.fromkeys(("M_PI_4", "quarter_pi"), Radians(math.pi / 4)),
    **dict.fromkeys(("INFINITY", "inf"), math.inf),
    "M_SQRT2": math.sqrt(2),
}
_FUNCTIONS: dict[str, Callable[..., Value]] = {
    **dict.fromkeys(REAL_TYPES, lambda x: x if isinstance(x, float) else float(x)),
    **dict.fromkeys(WHOLE_TYPES, int),
    **{name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "pow", "degrees", "fabs")},
    "radians": lambda x: Radians(math.radians(x)),
    "asin": lambda x: Radians(math.asin(x)),
    "acos": lambda x: Radians(math.acos(x)),
    "atan": lambda y, x=1: Radians(math.atan2(y, x)),
    "atan2": lambda y, x: Radians(math.atan2(y, x)),
    **dict.fromkeys((*MATRIX_TYPES, "make_mat4"), _make_matrix),
    "abs": abs,
    "min": min,
    "max": max,
    "length": lambda v: math.hypot(*v),
    "distance": math.dist,
    "normalize": lambda v: tuple(part / math.hypot(*v) for part in v),
}


def tokenize(text: str) -> list[Token]:
    """The tokens, with a last one of kind "end"."""
    tokens, starts_line = [], True
    for match in _TOKEN.finditer(text.translate(_LOOKALIKES)):
        kind, piece = match.lastgroup or "", match.group()
        if kind == "suffix":
            kind, piece = "real" if "f" in match["suffix"].lower() else "number", match["number"]
        if piece == "\n":
            starts_line = True
        elif kind != "skip":
            tokens.append(Token(kind, piece, starts_line))
            starts_line = False
    return [*tokens, Token("end", "", True)]


def make_vector(*parts: Any) -> Value:
    if len(parts) == 1 and isinstance(parts[0], tuple):
        return parts[0]
    return tuple(map(float, parts * 3 if len(parts) == 1 else parts or (0, 0, 0)))


def convert(type_name: str, *arguments: Any) -> Value:
    """A constructor, a cast or a function of the standard library, by name."""
    known = _FUNCTIONS.get(type_name) or _FUNCTIONS.get(type_name.removesuffix("f"))
    function = make_vector if type_name in _VECTORS else known
    if function is None:
        raise Unresolved(f"{type_name}() is not a known function")
    try:
        return function(*arguments)
    except (TypeError, ValueError, ArithmeticError):
        raise Unresolved(f"{type_name}() cannot take these arguments") from None


def is_type(word: str) -> bool:
    return word in _VECTORS or word in MATRIX_TYPES or word in REAL_TYPES or word in WHOLE_TYPES


class Parser:
    """Reads one expression or argument list from `position`. With `c_rules`, 4 / 3 is 1."""

    def __init__(
        self, tokens: list[Token], position: int, variables: dict[str, Value | Unresolved], *, c_rules: bool
    ) -> None:
        self.tokens, self.position, self.variables, self.c_rules = tokens, position, variables, c_rules
        self.truncations: list[str] = []
        self._depth = self._brackets = 0

    @property
    def next(self) -> Token:
        return self.tokens[min(self.position, len(self.tokens) - 1)]

    def expression(self, operators: str = "+-") -> Value:
        def operand() -> Value:
            return self.expression("*/") if operators == "+-" else self._factor()

        value = operand()
        while self.next.text in tuple(operators) and (self.c_rules or self._brackets or not self.next.starts_line):
            value = self.combine(self._take().text, value, operand())
        return value

    def combine(self, symbol: str, a: Any, b: Any) -> Value:
        if is_matrix(a) or is_matrix(b):
            raise Unresolved("arithmetic on matrices is not worked out")
        try:
            if isinstance(a, tuple) or isinstance(b, tuple):
                return tuple(map(_OPERATORS[symbol], *(x if isinstance(x, tuple) else (x,) * 3 for x in (a, b))))
            result = float(_OPERATORS[symbol](a, b))
            if isinstance(a, int) and isinstance(b, int) and (self.c_rules or symbol != "/") and abs(result) < 2**63:
                if result != int(result):
                    self.truncations.append(f"{a}/{b} is an integer division, which gives {int(result)}")
                return int(result)
        except ArithmeticError:
            raise Unresolved("it divides by zero or overflows") from None
        marked = isinstance(a, Radians) or (isinstance(b, Radians) and symbol != "/")
        return Radians(result) if marked else result

    def arguments(self) -> list[Value]:
        closer, values = _CLOSERS[self._take().text], []
        self._brackets += 1
        while self.next.text != closer:
            values.append(self.expression())
            if self.next.text != closer:
                self._expect(",")
        self._brackets -= 1
        self._take()
        return values

    def _take(self) -> Token:
        token = self.next
        self.position += 1
        return token

    def _expect(self, text: str) -> None:
        if self.next.text != text:
            raise Unresolved(f"{self.next.text[:30]!r} is not understood" if self.next.text else "the text ends")
        self._take()

    def _factor(self) -> Value:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise CameraError(f"the text nests deeper than the limit of {MAX_NESTING}: paste only the camera")
        if self.next.text in ("+", "-"):
            value = self.combine("*", int(self._take().text + "1"), self._factor())
        else:
            value = self._primary()
        self._depth -= 1
        if self.next.text in ("\N{DEGREE SIGN}", "deg", "degrees", "rad", "radians") and not self.next.starts_line:
            unit = 1.0 if self._take().text.startswith("rad") else math.pi / 180
            return self.combine("*", Radians(unit), value)
        if self.next.text in ("x", "X") and isinstance(value, int) and not self.next.starts_line:
            self._take()
            return make_vector(value, convert("float", self._primary()))
        return value

    def _primary(self) -> Value:
        token = self.next
        if token.text in _CLOSERS:
            cast = self.tokens[self.position + 1 : self.position + 3]
            if len(cast) == 2 and is_type(cast[0].word) and cast[1].text == ")":
                self.position += 3
                return convert(cast[0].word, self._factor())
            values = self.arguments()
            return values[0] if len(values) == 1 else convert("vec3", *values)
        if token.kind in ("number", "real"):
            whole = token.kind == "number" and token.text.isdecimal() and len(token.text) < 19
            return (int if whole else float)(self._take().text)
        if token.kind != "name":
            self._expect("a value")
        return self._named(self._take())

    def _named(self, token: Token) -> Value:
        word = token.word
        if self.next.text == "<" and (word == "static_cast" or word in _CONSTANTS):
            self._take()
            inner = self._take().word
            self._expect(">")
            word = inner if word == "static_cast" else word
        if self.next.text in ("(", "{") and not self.next.starts_line:
            if not (is_type(word) or word in _CONSTANTS or word.removesuffix("f") in _FUNCTIONS):
                raise Unresolved(f"{token.text}() is not a known function")
            arguments = self.arguments()
            return _CONSTANTS[word] if word in _CONSTANTS else convert(word, *arguments)
        value = self._variable(token)
        if self.next.text == "[" and isinstance(value, tuple):
            index = self.arguments()
            if index not in ([0], [1], [2]) or len(value) < 3:
                raise Unresolved(f"{token.text}[] has no such element")
            return value[[[0], [1], [2]].index(index)]  # type: ignore[arg-type]
        return value

    def _variable(self, token: Token) -> Value:
        name = token.text.removeprefix("this->")
        owner, _, part = name.rpartition(".")
        component = name not in self.variables and owner in self.variables and part in ("x", "y", "z")
        value = self.variables.get(owner if component else name, _CONSTANTS.get(token.word))
        if value is None:
            raise Unresolved(f"{token.text} is not defined")
        if isinstance(value, Unresolved):
            raise Unresolved(*value.args)
        if not component:
            return value
        if not isinstance(value, tuple) or len(value) < 3:
            raise Unresolved(f"{owner} is not a vector")
        return value["xyz".index(part)]
