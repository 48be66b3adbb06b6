"""Blender's glTF importer drops a camera's aspect ratio, as Blender's cameras have none. This keeps it."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import bpy

import cam_core as cc

from .read import read_camera
from .write import write


class glTF2ImportUserExtension:
    """The importer looks for this class, and these methods, by name in each enabled add-on."""

    def __init__(self) -> None:
        self.extensions: list[Any] = []
        self._cameras: list[tuple[bpy.types.Object, Any]] = []

    def gather_import_node_after_hook(self, vnode: Any, _node: Any, obj: bpy.types.Object, gltf: Any) -> None:
        if obj.type == "CAMERA":
            self._cameras.append((obj, gltf.data.cameras[gltf.data.nodes[vnode.camera_node_idx].camera]))

    def gather_import_scene_after_nodes_hook(self, _source: Any, scene: bpy.types.Scene, _gltf: Any) -> None:
        for obj, source in self._cameras:
            with suppress(cc.CameraError):  # then it stays as Blender imported it
                write(_as_in_file(read_camera(obj, scene), source, obj.data.ortho_scale), obj, scene, set_output=False)
        self._cameras.clear()


def _as_in_file(camera: cc.Camera, source: Any, ortho_scale: float) -> cc.Camera:
    optics = camera.optics
    if source.type == "perspective":
        aspect, far = (
            source.perspective.aspect_ratio or optics.aspect,
            optics.z_far if source.perspective.zfar else math.inf,
        )
        optics = cc.Perspective.from_fov(source.perspective.yfov, aspect, optics.z_near, far)
    else:
        x, y = abs(source.orthographic.xmag), abs(source.orthographic.ymag)
        unit = ortho_scale / (max(x, y) or 1)
        optics = cc.Orthographic.from_size(x * unit, y * unit, optics.z_near, optics.z_far)
    height = camera.viewport.height
    return replace(camera, optics=optics, viewport=cc.Viewport(round(height * optics.aspect), height))
