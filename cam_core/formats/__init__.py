"""Camera files."""

from .camera_set import CameraSet
from .files import load, save

__all__ = ["CameraSet", "load", "save"]
