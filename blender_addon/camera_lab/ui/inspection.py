"""Questions about the scene: where a point goes, why something is not seen, and what is."""

import itertools
import time
from dataclasses import dataclass, field
from typing import Any

import bmesh
import bpy
import numpy as np
from bpy.props import StringProperty

import cam_core as cc
from cam_core._checks import Array

from ..bridge.geometry import without_noise
from ..draw.style import DEPTH_BITS
from . import current
from .action import CameraAction, CameraEdit

_QUICK = 0.3  # seconds; a slower diagnosis waits to be asked for


def model_matrix(context: Any, obj: bpy.types.Object) -> Array:
    """TG, into the panel's world."""
    return current.from_blender(context) @ without_noise(obj.matrix_world)


def traced_point(context: Any) -> tuple[Any, Array] | None:
    """The point in its own space, and the matrix from there to the panel's world."""
    if context.scene.camera_lab.trace_source == "CURSOR":
        return cc.transforms.apply(current.from_blender(context), context.scene.cursor.location), np.eye(4)
    if context.mode != "EDIT_MESH":
        return None
    vertex = bmesh.from_edit_mesh(context.edit_object.data).select_history.active
    return (
        (vertex.co.copy(), model_matrix(context, context.edit_object))
        if isinstance(vertex, bmesh.types.BMVert)
        else None
    )


@dataclass
class Diagnosis:
    """The latest answer. It is worked out from a timer, since a panel must be quick to draw."""

    findings: list[cc.pipeline.Finding] = field(default_factory=list)
    subject: str = ""
    camera: cc.Camera | None = None  # None once the scene has changed
    is_wanted: bool = False
    is_quick: bool = True

    def update(self, context: Any) -> None:
        start, camera = time.monotonic(), current.camera(context)
        mesh, is_selection = current.scene_mesh(context, prefer_selection=True)
        bits = DEPTH_BITS.get(context.scene.camera_lab.visibility, 24)
        self.findings = cc.diagnose(camera, mesh.vertices, mesh.triangles, depth_bits=bits)
        self.subject = "the selection" if is_selection else "the whole scene"
        self.camera, self.is_wanted, self.is_quick = camera, False, time.monotonic() - start < _QUICK


diagnosis = Diagnosis()


class Diagnose(CameraAction):
    """Check the selection, or the whole scene, against the camera"""

    bl_idname, bl_label, bl_options = "camera_lab.diagnose", "Diagnose", set()

    def act(self, context: Any) -> None:
        diagnosis.update(context)


class Remedy(CameraEdit):
    """Change the camera as the finding suggests"""

    bl_idname, bl_label = "camera_lab.remedy", "Apply Remedy"
    code: StringProperty(name="Finding", description="The finding's code, such as near", options={"HIDDEN"})

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        diagnosis.update(context)
        fixed = next((each.fixed for each in diagnosis.findings if each.code == self.code), None)
        if fixed is None:
            raise cc.CameraError(f"no finding {self.code!r} has a remedy now")
        return fixed


class SelectVisible(CameraAction):
    """Select the objects that the camera sees; in Edit Mode, the vertices"""

    bl_idname, bl_label = "camera_lab.select_visible", "Select What It Sees"

    def act(self, context: Any) -> None:
        camera, (mesh, _) = current.camera(context), current.scene_mesh(context, prefer_selection=False)
        if context.mode == "EDIT_MESH":
            bpy.ops.mesh.select_mode(type="VERT")
            bpy.ops.mesh.select_all(action="DESELECT")
            for obj in context.objects_in_mode_unique_data:
                edited = bmesh.from_edit_mesh(obj.data)
                points = cc.transforms.apply(model_matrix(context, obj), [vertex.co[:] for vertex in edited.verts])
                seen = cc.pipeline.visible_points(camera, points, mesh.vertices, mesh.triangles)
                for vertex in itertools.compress(edited.verts, seen):
                    vertex.select = not vertex.hide
                edited.select_flush_mode()
                bmesh.update_edit_mesh(obj.data, loop_triangles=False, destructive=False)
            return
        drawn = np.unique(cc.rasterize(camera, mesh.vertices, mesh.triangles).triangle)
        names = {mesh.names[owner] for owner in np.unique(mesh.vertex_owner[mesh.triangles[drawn[drawn >= 0], 0]])}
        for obj in context.view_layer.objects:
            obj.select_set(obj.name_full in names)


CLASSES = (Diagnose, Remedy, SelectVisible)
