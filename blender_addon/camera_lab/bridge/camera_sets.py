"""Many cameras at once: as separate objects, or as the frames of one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import bpy

import cam_core as cc
from cam_core import _checks as check

from . import animation, output
from .read import read_camera
from .write import new_camera, write, write_many


def add_objects(cameras: cc.CameraSet, scene: bpy.types.Scene, label: str) -> tuple[list[bpy.types.Object], list[str]]:
    """Z-up cameras, in a new collection. Returns the objects and any warnings; a refusal adds nothing."""
    with _new_collection(scene, label) as collection:
        objects = [new_camera(name, collection) for name in cameras]
        notes = write_many(cameras.values(), objects, scene)
        for obj, camera in zip(objects, cameras.values(), strict=True):
            obj.data.display_size = camera.pose.distance / 10
    return objects, notes


def add_animation(
    cameras: cc.CameraSet, scene: bpy.types.Scene, label: str
) -> tuple[list[bpy.types.Object], list[str]]:
    """Like add_objects, but one camera with a key for each, from the scene's first frame on."""
    size = output.of_camera(next(iter(cameras.values())))
    for name, camera in cameras.items():
        with check.context(repr(name)):
            if not output.of_camera(camera).matches(size):
                raise cc.CameraError(
                    "its image size or pixel aspect differs, and those cannot be keyed: import separate objects"
                )
    with _new_collection(scene, label) as collection:
        obj, notes = new_camera(label, collection), []
        for frame, camera in enumerate(cameras.values(), scene.frame_start):
            notes += write(camera, obj, scene, set_output=False, tell_overriders=False)
            animation.insert_keys(obj, frame)
    scene.frame_end = max(scene.frame_end, scene.frame_start + len(cameras) - 1)
    scene.frame_set(scene.frame_current)
    return [obj], notes


def read_animation(obj: bpy.types.Object, scene: bpy.types.Scene, world_up: str) -> cc.CameraSet:
    frames = range(scene.frame_start, scene.frame_end + 1, scene.frame_step)
    named = ((frame_name(obj.name, frame), read_camera(obj, scene, world_up)) for frame in visit(scene, frames))
    return cc.CameraSet(named, world_up)


def frame_name(name: str, frame: int) -> str:
    return f"{name}_{frame:04d}"


def visit(scene: bpy.types.Scene, frames: Iterable[int]) -> Iterator[int]:
    """Sets each frame in turn, and then the one that was current."""
    current, subframe = scene.frame_current, scene.frame_subframe
    try:
        for frame in frames:
            scene.frame_set(frame)
            yield frame
    finally:
        scene.frame_set(current, subframe=subframe)


@contextmanager
def _new_collection(scene: bpy.types.Scene, label: str) -> Iterator[bpy.types.Collection]:
    collection = bpy.data.collections.new(label)
    scene.collection.children.link(collection)
    try:
        yield collection
    except cc.CameraError:
        bpy.data.batch_remove([collection, *collection.objects, *(obj.data for obj in collection.objects)])
        raise
