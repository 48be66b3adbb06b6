"""What a camera object remembers because Blender cannot: the custom properties "camera_lab...".

Plain custom properties are saved, undone, duplicated and keyed with the object, and they survive in a
Blender that lacks the add-on.
"""

import math
from dataclasses import dataclass, fields
from typing import Any

import bpy

import cam_core as cc

from .output import Output

KEY = "camera_lab"
VERSION = 1
# These can be keyed, so each is a property of its own: Blender 4.5 does not show a nested one's animation.
KEYED = {"distance": f"{KEY}_distance", "setback": f"{KEY}_setback"}


@dataclass
class Record:
    distance: float  # from OBS to VRP
    setback: float  # how far the object stands behind an orthographic OBS
    viewport: list[float]  # width, height, x, y
    pixel_aspect: float
    follows_scene: bool  # the scene's output was last set for this camera
    # The float64 numbers as written, valid while Blender's float32 state is the one seen just after.
    pose: list[float]  # OBS, VRP and up, in Blender's world
    pose_seen: list[float]
    volume: list[float]  # left, right, bottom, top, z_near, z_far
    volume_seen: list[float]

    @property
    def turned(self) -> bool:
        """Whether the object faces away from VRP, for an orthographic z_near > z_far."""
        return self.volume[4] > self.volume[5]

    @property
    def endless(self) -> bool:
        """Whether the clip end stands for infinity."""
        return self.volume[5] == math.inf

    @property
    def output(self) -> Output:
        return Output(int(self.viewport[0]), int(self.viewport[1]), self.pixel_aspect)


_LENGTHS = {"viewport": 4, "pose": 9, "volume": 6}


def load(obj: bpy.types.Object) -> Record | None:
    stored = obj.get(KEY)
    if stored is None:
        return None
    try:
        values: dict[str, Any] = stored.to_dict()
        if values["version"] <= VERSION:
            values |= {name: float(obj[key]) for name, key in KEYED.items()}
            record = Record(**{field.name: values[field.name] for field in fields(Record)})
            if all(len(values[name]) == length for name, length in _LENGTHS.items()):
                return record
            raise TypeError
    except (AttributeError, KeyError, TypeError, ValueError):
        raise cc.CameraError(f'its custom property "{KEY}" is damaged: delete the property') from None
    raise cc.CameraError(f"it was saved by a newer Camera Lab (data version {values['version']}): upgrade")


def store(obj: bpy.types.Object, record: Record) -> None:
    values = {"version": VERSION, **vars(record)}
    for name, key in KEYED.items():
        obj[key] = values.pop(name)
    obj[KEY] = values
    obj.update_tag()


def pin_followers(scene: bpy.types.Scene, output: Output) -> None:
    """Lets the cameras that follow the scene keep `output`, which the scene is about to give up."""
    for obj in scene.objects:
        if obj.type == "CAMERA" and obj.library is None and KEY in obj:
            try:
                record = load(obj)
            except cc.CameraError:
                continue  # reported when that camera is read
            if record and record.follows_scene:
                if not record.output.matches(output):
                    record.viewport[:2], record.pixel_aspect = output[:2], output.pixel_aspect
                record.follows_scene = False
                store(obj, record)
