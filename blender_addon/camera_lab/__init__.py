"""Camera Lab: OpenGL's camera parameters in Blender.

Nothing is imported until it is used, so that the `camera-lab` command can say when bpy is missing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .bridge.read import read_camera
    from .bridge.write import write_camera

__all__ = ["read_camera", "register", "unregister", "write_camera"]

_HOMES = {"read_camera": ".bridge.read", "write_camera": ".bridge.write", "glTF2ImportUserExtension": ".bridge.gltf"}


def register() -> None:
    """Adds the panel, the overlay, the render engine and the `camera_lab` command to Blender."""
    import_module(".registration", __name__).register()


def unregister() -> None:
    """Removes all that `register` added."""
    import_module(".registration", __name__).unregister()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
