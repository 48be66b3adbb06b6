"""OpenGL's camera model and viewing pipeline, in numpy."""

from . import transforms
from .camera import Camera
from .errors import CameraError, CameraWarning
from .formats import CameraSet, load, save
from .optics import Optics, Orthographic, Perspective
from .pose import Pose
from .viewport import Viewport

__version__ = "0.1.0"

__all__ = [
    "Camera",
    "CameraError",
    "CameraSet",
    "CameraWarning",
    "Optics",
    "Orthographic",
    "Perspective",
    "Pose",
    "Viewport",
    "load",
    "save",
    "transforms",
]
