"""JSON with limits, and with errors that give the line."""

import json
import re
from typing import Any

import numpy as np

from ..errors import CameraError

MAX_NESTING = 32

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def parse(text: str) -> Any:
    if not text.strip():
        raise CameraError("the file is empty")
    codes = np.frombuffer(_STRING.sub("", text).encode(), dtype=np.uint8) | 0x20  # "[" becomes "{"
    brackets = codes[(codes == ord("{")) | (codes == ord("}"))]
    if np.cumsum(np.where(brackets == ord("{"), np.int8(1), np.int8(-1)), dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise CameraError(f"brackets nest deeper than the limit of {MAX_NESTING}: this is not a camera file")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise CameraError(f"line {error.lineno}, column {error.colno}: {_cause(text, error)}") from None


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 20 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if result.setdefault(key, value) is not value:
            raise CameraError(f"the key {key!r} is given twice in one object: remove one")
    return result


def _cause(text: str, error: json.JSONDecodeError) -> str:
    here = text[error.pos : error.pos + 1]
    if (here in ("}", "]") and text[: error.pos].rstrip().endswith(",")) or "trailing comma" in error.msg:
        return "JSON allows no comma before a closing bracket: remove it"
    if here in ("/", "#"):
        return "JSON has no comments: remove it"
    if here in ("'", "\N{LEFT DOUBLE QUOTATION MARK}", "\N{RIGHT DOUBLE QUOTATION MARK}"):
        return 'JSON needs plain double quotes (")'
    return f"this is not valid JSON ({error.msg.removesuffix(' at')})"
