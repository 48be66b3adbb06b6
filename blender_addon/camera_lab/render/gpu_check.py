"""Whether Blender could get a GPU context. With no window on Linux, it aborts if it tries and fails."""

import ctypes
import sys
from functools import cache

import bpy

import cam_core as cc

_SURFACELESS, _OPENGL_API, _END = 0x31DD, 0x30A2, 0x3038
_VERSION_4_3_CORE = (0x3098, 4, 0x30FB, 3, 0x30FD, 1, _END)


def require_gpu() -> None:
    if not has_gpu():
        raise cc.CameraError(
            "there is no GPU context (OpenGL 4.3 through EGL): install a driver, or Mesa's software one with "
            "apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri; or use --engine cycles"
        )


@cache
def has_gpu() -> bool:
    if sys.platform != "linux" or not bpy.app.background:
        return True
    try:
        egl = ctypes.CDLL("libEGL.so.1")
    except OSError:
        return False
    for function in (egl.eglGetDisplay, egl.eglGetPlatformDisplay, egl.eglCreateContext):
        function.restype = ctypes.c_void_p
    # The displays that Blender tries, in its order.
    for find in (lambda: egl.eglGetDisplay(None), lambda: egl.eglGetPlatformDisplay(_SURFACELESS, None, None)):
        display = ctypes.c_void_p(find())
        if display and egl.eglInitialize(display, None, None):
            egl.eglBindAPI(_OPENGL_API)
            attributes = (ctypes.c_int * len(_VERSION_4_3_CORE))(*_VERSION_4_3_CORE)
            context = ctypes.c_void_p(egl.eglCreateContext(display, None, None, attributes))
            return bool(context and egl.eglDestroyContext(display, context))
    return False
