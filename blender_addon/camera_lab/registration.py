"""Adds the parts to Blender, and takes them away again."""

import atexit
import sys
from contextlib import ExitStack
from types import FunctionType, ModuleType

import bpy

from . import render, ui

_SHORT_NAME = "camera_lab"

_undo: ExitStack | None = None


def register() -> None:
    global _undo
    if _undo is not None:
        return
    with ExitStack() as undo:
        ui.register(undo)
        render.register(undo)
        _offer_short_name(undo)
        _undo = undo.pop_all()
    if getattr(bpy.app, "module", not bpy.app.binary_path):
        atexit.unregister(_let_go_of_bpy)
        atexit.register(_let_go_of_bpy)


def unregister() -> None:
    global _undo
    undo, _undo = _undo, None
    if undo is not None:
        undo.close()


def _let_go_of_bpy() -> None:
    """As a Python module, Blender crashes or hangs at exit if it holds a function whose globals hold bpy."""
    unregister()
    # Version 4.2 holds on to property groups even after they are unregistered.
    for group in ui.PROPERTY_GROUPS:
        group.__annotations__.clear()
        for name, member in list(vars(group).items()):
            if isinstance(member, FunctionType | property):
                delattr(group, name)


def _offer_short_name(undo: ExitStack) -> None:
    """An extension's real name depends on its repository, so scripts get the public functions under a fixed one."""
    if _SHORT_NAME not in sys.modules:
        package = sys.modules[__name__.rpartition(".")[0]]
        facade = ModuleType(_SHORT_NAME, package.__doc__)
        vars(facade).update({name: getattr(package, name) for name in (*package.__all__, "__all__")})
        sys.modules[_SHORT_NAME] = facade
        undo.callback(sys.modules.pop, _SHORT_NAME, None)
