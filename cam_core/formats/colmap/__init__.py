"""COLMAP's sparse models. Poses are x_camera = R x_world + t, and the first pixel's centre is 0.5."""

from .model import find, read, write

__all__ = ["find", "read", "write"]
