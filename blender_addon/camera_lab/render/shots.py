"""Plans a run: which pictures there are, and what each is called."""

import math
import re
import unicodedata
from argparse import Namespace
from collections.abc import Sequence
from typing import NamedTuple

import bpy

import cam_core as cc

from ..bridge import camera_sets, geometry
from ..bridge.read import read_camera
from ..draw import style
from ..draw.style import Style
from . import options

_DEFAULT_SIZE = (800, 800)
_LONGEST_STEM = 200  # bytes; file systems allow 255
_UNSAFE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|]|^\.|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))', re.IGNORECASE)


class Shot(NamedTuple):
    stem: str  # of its files
    camera: cc.Camera  # in Blender's world
    frame: int
    style: Style
    source: str | None  # the name of the camera object that it was read from
    world_up: str  # of the numbers that are written


def plan(arguments: Namespace, scene: bpy.types.Scene, given: cc.CameraSet | None, world_up: str) -> list[Shot]:
    """`given` is in Blender's world. `world_up` is the one that the user's numbers are in."""
    # Shaders and labels get the world of the camera file, or else the one that the panel shows.
    restyle = options.restyler(arguments, world_up if given else scene.camera_lab.world_up)
    if arguments.turntable or arguments.sphere or (given is None and scene.camera is None):
        given = _generated(arguments)
    shots = []
    for frame in camera_sets.visit(scene, arguments.frames) if arguments.frames else [scene.frame_current]:
        depsgraph = bpy.context.evaluated_depsgraph_get()
        source = scene.camera.evaluated_get(depsgraph) if given is None else None
        chosen = style.of_scene(depsgraph.scene_eval, source)
        for name, camera in (given or {scene.camera.name: _scene_camera(scene, arguments.size)}).items():
            name = camera_sets.frame_name(name, frame) if arguments.frames else name
            shots.append(Shot(name, camera, frame, restyle(chosen, camera), source and source.name, world_up))
    return [
        shot._replace(stem=stem) for shot, stem in zip(shots, file_stems([shot.stem for shot in shots]), strict=True)
    ]


def file_stems(names: Sequence[str]) -> list[str]:
    """Names that stay inside the folder, and differ even where the file system ignores case and accents' form."""
    safe = [_UNSAFE.sub("_", name).encode()[:_LONGEST_STEM].decode(errors="ignore") for name in names]
    stems, taken, repeats = list(safe), set(), 1
    # A name that needs no change has the first claim to itself.
    for index in sorted(range(len(names)), key=lambda index: safe[index] != names[index]):
        while (key := unicodedata.normalize("NFC", stems[index]).casefold()) in taken:
            repeats += 1
            stems[index] = f"{safe[index]}~{repeats}"
        taken.add(key)
    return stems


def _scene_camera(scene: bpy.types.Scene, size: tuple[int, int] | None) -> cc.Camera:
    camera = read_camera(scene.camera, scene)
    return cc.framing.resize(camera, cc.Viewport(*size)) if size else camera


def _generated(arguments: Namespace) -> cc.CameraSet:
    points = geometry.world_mesh(bpy.context.evaluated_depsgraph_get(), lambda obj: not obj.hide_render).vertices
    if not len(points):
        raise cc.CameraError("the scene has no camera and nothing to frame: give --cameras")
    viewport = cc.Viewport(*(arguments.size or _DEFAULT_SIZE))
    pose = cc.orientation.from_orbit_angles(
        (0, 0, 0), math.radians(30), math.radians(arguments.elevation), world_up="Z"
    )
    camera = cc.Camera(pose, cc.Perspective.from_fov(arguments.fov, viewport.aspect, 1, 2), viewport)
    if arguments.turntable:
        views = cc.framing.turntable_views(camera, points, arguments.turntable, math.radians(arguments.elevation), "Z")
    elif arguments.sphere:
        views = cc.framing.sphere_views(camera, points, arguments.sphere, "Z")
    else:
        return cc.CameraSet({"view": cc.fit(camera, points, 0.1)})
    return cc.CameraSet((f"view_{index:04d}", view) for index, view in enumerate(views))
