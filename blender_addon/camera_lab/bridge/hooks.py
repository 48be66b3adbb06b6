"""Registers things with Blender, and notes on a stack how to take each away."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

import bpy


def add_classes(undo: ExitStack, classes: Iterable[Any]) -> None:
    for each in classes:
        bpy.utils.register_class(each)
        undo.callback(bpy.utils.unregister_class, each)


def add_handler(undo: ExitStack, function: Callable[..., None], *events: str) -> None:
    """It stays when another file is loaded."""
    for event in events:
        handlers = getattr(bpy.app.handlers, event)
        handlers.append(bpy.app.handlers.persistent(function))
        undo.callback(handlers.remove, function)


def add_timer(undo: ExitStack, function: Callable[[], float]) -> None:
    def remove() -> None:
        if bpy.app.timers.is_registered(function):
            bpy.app.timers.unregister(function)

    bpy.app.timers.register(function, persistent=True)
    undo.callback(remove)
