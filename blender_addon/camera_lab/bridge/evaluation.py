"""Up-to-date objects: parents, constraints and drivers show only on Blender's evaluated copies."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy


def scene_of(obj: bpy.types.Object, scene: bpy.types.Scene | None) -> bpy.types.Scene:
    """The scene that was asked for; or else the current one, unless the object is only in another."""
    if scene is not None:
        return scene
    current = bpy.context.scene
    return current if current.objects.get(obj.name) == obj or not obj.users_scene else obj.users_scene[0]


def depsgraph_of(scene: bpy.types.Scene) -> bpy.types.Depsgraph:
    if scene == bpy.context.scene:
        return bpy.context.evaluated_depsgraph_get()
    with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
        return bpy.context.evaluated_depsgraph_get()


@contextmanager
def assigned(owner: Any, **values: Any) -> Iterator[None]:
    """Sets attributes for the length of a `with` block."""
    before = {name: getattr(owner, name) for name in values}
    try:
        for name, value in values.items():
            setattr(owner, name, value)
        yield
    finally:
        for name, value in before.items():
            if getattr(owner, name) != value:
                setattr(owner, name, value)


@contextmanager
def evaluated(obj: bpy.types.Object, scene: bpy.types.Scene) -> Iterator[bpy.types.Object]:
    """The evaluated copy of a camera, even of one that is hidden, excluded or in no collection."""
    depsgraph = depsgraph_of(scene)
    if obj == scene.camera or obj.visible_get(view_layer=depsgraph.view_layer):
        yield obj.evaluated_get(depsgraph)
        return
    # Blender skips hidden objects, but always evaluates the scene's camera.
    with assigned(scene, camera=obj):
        yield obj.evaluated_get(depsgraph_of(scene))
