"""Numbers and tables as people read them."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike


def numbers(values: ArrayLike, digits: int = 7) -> list[str]:
    """Each value in `digits` digits. One that is only rounding beside its neighbours shows as 0."""
    array = np.asarray(values, dtype=float).ravel()
    noise = 1e-12 * np.abs(array[np.isfinite(array)]).max(initial=0)
    return [f"{0.0 if abs(value) <= noise else value:.{digits}g}" for value in array]


def vector(values: ArrayLike, digits: int = 7) -> str:
    return f"({', '.join(numbers(values, digits))})"


def table(rows: Iterable[Sequence[str]]) -> str:
    """The first column is flush left, the others flush right."""
    rows = list(rows)
    widths = [max(len(row[i]) for row in rows if i < len(row)) for i in range(max(map(len, rows)))]
    lines = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows)
    return "\n".join("  ".join(line).rstrip() for line in lines)


def matrix(values: ArrayLike) -> str:
    return table(["", *numbers(row)] for row in np.asarray(values))
