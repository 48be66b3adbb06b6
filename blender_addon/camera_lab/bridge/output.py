"""The size of the picture, which in Blender belongs to the scene."""

from typing import NamedTuple

import bpy

import cam_core as cc

SIZES = range(4, 65537)
LARGEST_PIXEL_ASPECT = 200


class Output(NamedTuple):
    width: int
    height: int
    pixel_aspect: float

    @property
    def aspect(self) -> float:
        return self.width / self.height * self.pixel_aspect

    def matches(self, other: "Output") -> bool:
        return self[:2] == other[:2] and abs(self.pixel_aspect / other.pixel_aspect - 1) < 5e-7


def of_scene(scene: bpy.types.Scene) -> Output:
    render = scene.render
    width, height = (
        max(1, size * render.resolution_percentage // 100) for size in (render.resolution_x, render.resolution_y)
    )
    return Output(width, height, render.pixel_aspect_x / render.pixel_aspect_y)


def of_camera(camera: cc.Camera) -> Output:
    """Raises CameraError if no Blender scene can have it."""
    width, height, ratio = camera.viewport.width, camera.viewport.height, camera.pixel_aspect
    if width not in SIZES or height not in SIZES:
        raise cc.CameraError(
            f"the viewport is {width}x{height}, but Blender renders {SIZES[0]} to {SIZES[-1]} pixels a side: "
            "change its width or height"
        )
    if max(ratio, 1 / ratio) > LARGEST_PIXEL_ASPECT * (1 + 1e-9):
        raise cc.CameraError(
            f"the window's aspect is {ratio:.4g} times the viewport's, beyond Blender's pixel aspect limit "
            f"of {LARGEST_PIXEL_ASPECT}: bring the two closer"
        )
    return Output(width, height, ratio)


def apply(output: Output, scene: bpy.types.Scene) -> None:
    render = scene.render
    render.resolution_x, render.resolution_y = output.width, output.height
    render.resolution_percentage = 100
    render.pixel_aspect_x = max(1.0, output.pixel_aspect)
    render.pixel_aspect_y = max(1.0, 1 / output.pixel_aspect)
