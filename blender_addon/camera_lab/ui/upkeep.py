"""Keeps what the interface remembers in step with Blender."""

from contextlib import ExitStack, suppress
from typing import Any

import bpy

import cam_core as cc

from ..bridge import hooks
from ..draw import style
from . import current, parameters, settings, shaders
from .inspection import diagnosis
from .viewport import live

_INTERVAL = 0.3

_last_seen: dict[str, Any] = {}


def _on_update(_scene: Any, depsgraph: Any = None) -> None:
    if depsgraph is not None and depsgraph.mode == "VIEWPORT":
        live.notice(depsgraph)
        diagnosis.camera = None


def _on_undo(*_: Any) -> None:
    live.forget_scene()
    parameters.discard_draft()
    _last_seen.clear()


def _on_load(*_: Any) -> None:
    live.reset()
    shaders.forget_trust()
    _on_undo()
    diagnosis.findings, diagnosis.subject, diagnosis.camera, diagnosis.is_quick = [], "", None, True


def _has_changed(name: str, value: Any) -> bool:
    before, _last_seen[name] = _last_seen.get(name), value
    return before != value


def _tick() -> float:
    """Does what drawing may not, and notices edits in the Text Editor, of which Blender tells no one."""
    context = bpy.context
    scene_settings = context.scene.camera_lab
    if _has_changed("shaders", style.shader_sources(scene_settings)):
        if shaders.is_trusted(scene_settings) and context.scene.library is None:
            shaders.sync_fields(scene_settings)
        current.redraw(context)
    if _has_changed("error", live.shader_error):
        current.redraw(context)
    if diagnosis.is_wanted and diagnosis.is_quick:
        diagnosis.is_wanted = False
        with suppress(cc.CameraError):
            diagnosis.update(context)
            current.redraw(context)
    return _INTERVAL


def register(undo: ExitStack) -> None:
    undo.callback(_on_load)
    hooks.add_handler(undo, _on_update, "depsgraph_update_post", "frame_change_post")
    hooks.add_handler(undo, _on_load, "load_pre")
    hooks.add_handler(undo, _on_undo, "undo_post", "redo_post")
    hooks.add_handler(undo, settings.stamp_version, "save_pre")
    if not bpy.app.background:
        hooks.add_timer(undo, _tick)
