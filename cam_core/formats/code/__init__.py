"""A camera as source code, both ways."""

from .emit import LANGUAGES, to_code
from .paste import from_code

__all__ = ["LANGUAGES", "from_code", "to_code"]
