"""Cameras in and out: files, other libraries' matrices, and source code."""

from .camera_set import CameraSet
from .code import LANGUAGES, from_code, to_code
from .files import FORMATS, load, save
from .matrices import from_matrices
from .opencv import from_opencv, to_opencv

__all__ = [
    "FORMATS",
    "LANGUAGES",
    "CameraSet",
    "from_code",
    "from_matrices",
    "from_opencv",
    "load",
    "save",
    "to_code",
    "to_opencv",
]
