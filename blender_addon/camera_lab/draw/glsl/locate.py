"""Finds the line of a compile error.

Blender's log garbles or drops line numbers, differently in each version. So the shader is cut short
after a statement and compiled again, bisecting for the first statement with which the error appears.
"""

import bisect
import re
from collections.abc import Callable, Iterator

from .parse import TOKEN

# Ends every trial in an error of ours, so that none goes on to be linked.
_STOP = "\nfloat lab_trial = lab_end_of_trial;\n"


def error_line(body: str, message: str, first_error: Callable[[str], str | None]) -> int | None:
    """`first_error` compiles a body and gives its first message."""
    cuts = list(_cuts(body))
    index = bisect.bisect_left(cuts, True, key=lambda cut: first_error(body[: cut[0]] + cut[1] + _STOP) == message)
    if index == len(cuts):
        return None
    start, end = cuts[index - 1][0] if index else 0, cuts[index][0]
    statement, quoted = body[start:end], re.search(r"[`'\"](\w+)['\"]", message)
    found = (quoted and re.search(rf"\b{quoted[1]}\b", statement)) or re.search(r"\S", statement)
    return body.count("\n", 0, start + (found.start() if found else 0)) + 1


def _cuts(body: str) -> Iterator[tuple[int, str]]:
    """Each place where the text may end, with what closes the blocks that are open there."""
    blocks: list[bool] = []  # whether a brace alone would close each
    parentheses, conditions, previous = 0, 0, ";"
    for token in TOKEN.finditer(body):
        word = token.group()
        if word.startswith("#"):
            directive = word[1:].strip()
            conditions += directive.startswith("if") - directive.startswith("endif")
            ends = previous in ";{}"
        else:
            parentheses += (word == "(") - (word == ")")
            if word == "{":
                blocks.append(previous in (")", "else", "{", "}", ";"))
                parentheses = 0
            ends = word == "{" or (word == ";" and parentheses <= 0)
            if word == "}" and blocks:
                ends = blocks.pop()
            previous = word
        if ends and all(blocks):
            yield token.end(), "\n" + "#endif\n" * conditions + "}" * len(blocks)
