"""The sidebar, its operators, and what is drawn in the viewport."""

from contextlib import ExitStack

import bpy

from ..bridge import hooks
from . import (
    camera_panels,
    drawing_panels,
    edits,
    exchange,
    gizmos,
    inspection,
    inspection_panels,
    moves,
    parameters,
    scene_setup,
    settings,
    shaders,
    upkeep,
    viewport,
)

PROPERTY_GROUPS = (parameters.Parameters, settings.Uniform, settings.Settings)


def register(undo: ExitStack) -> None:
    hooks.add_classes(undo, PROPERTY_GROUPS)
    bpy.types.Scene.camera_lab = bpy.props.PointerProperty(type=settings.Settings)
    undo.callback(delattr, bpy.types.Scene, "camera_lab")
    for module in (
        edits,
        moves,
        inspection,
        exchange,
        shaders,
        scene_setup,
        gizmos,
        camera_panels,
        inspection_panels,
        drawing_panels,
    ):
        hooks.add_classes(undo, module.CLASSES)
    for menu, entry in (
        (bpy.types.TOPBAR_MT_file_import, exchange.import_entry),
        (bpy.types.TOPBAR_MT_file_export, exchange.export_entry),
    ):
        menu.append(entry)
        undo.callback(menu.remove, entry)
    viewport.register(undo)
    upkeep.register(undo)
