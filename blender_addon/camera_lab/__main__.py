"""The `camera-lab` command, which runs Blender as a Python module."""

import sys
from importlib.util import find_spec


def main() -> int:
    if find_spec("bpy") is None:
        return _fail(
            'Blender\'s module bpy is missing: install this package with its extra, pip install ".[blender]", on '
            "Python 3.11 or 3.13; or install the extension and run: blender -b -c camera_lab render"
        )
    try:
        import bpy  # noqa: F401
    except ImportError as error:
        return _fail(
            f"bpy does not load ({error}). On Debian or Ubuntu: apt-get install libgl1 libegl1 libgl1-mesa-dri "
            "libsm6 libxfixes3 libxi6 libxkbcommon0 libxrender1 libxxf86vm1"
        )
    from . import registration
    from .render import command

    registration.register()
    try:
        return command.main(sys.argv[1:])
    finally:
        registration.unregister()


def _fail(message: str) -> int:
    print(f"camera-lab: error: {message}", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
