"""The clipboard, and File > Import and Export."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntVectorProperty, StringProperty
from bpy_extras.io_utils import ExportHelper, ImportHelper

import cam_core as cc
from cam_core import _text as text
from cam_core._checks import Array
from cam_core.formats.files import load_some

from ..bridge import camera_sets
from ..bridge.read import read_camera
from ..bridge.write import write
from . import current, inspection
from .action import Action, CameraAction, CameraEdit
from .settings import WORLDS, items

_LANGUAGES = {
    "glm": ("C++ with GLM", "glm::lookAt with glm::perspective, frustum or ortho"),
    "opengl": ("Classic OpenGL", "gluLookAt with gluPerspective, glFrustum or glOrtho"),
    "threejs": ("three.js", "A PerspectiveCamera or an OrthographicCamera"),
    "python": ("Python with cam_core", "A cam_core.Camera"),
    "glsl": ("GLSL Matrices", "VM and PM as constants"),
}
_FORMATS = {
    "native": ("Camera Lab", "JSON that holds any camera exactly"),
    "opencv": ("OpenCV", "K, R and t, as JSON that cv2.FileStorage reads"),
    "nerf": ("NeRF", "transforms.json, for nerfstudio and instant-ngp"),
    "colmap": ("COLMAP Text", "A folder with a sparse model"),
    "colmap-bin": ("COLMAP Binary", "A folder with a sparse model"),
}
MATRICES = {
    "VM": ("VM", "The view matrix: eye from world"),
    "PM": ("PM", "The projection matrix: clip from eye"),
    "TG": ("TG", "The active object's model matrix: world from model"),
}


def matrix_named(context: Any, name: str) -> Array:
    if name != "TG":
        return current.camera(context).view_matrix if name == "VM" else current.camera(context).projection_matrix
    if context.active_object is None:
        raise cc.CameraError("there is no active object: click one")
    return inspection.model_matrix(context, context.active_object)


class CopyMatrix(CameraAction):
    """Copy the matrix as four rows of numbers"""

    bl_idname, bl_label, bl_options = "camera_lab.copy_matrix", "Copy Matrix", set()
    matrix: EnumProperty(name="Matrix", items=items(MATRICES))

    def act(self, context: Any) -> None:
        rows = matrix_named(context, self.matrix)
        context.window_manager.clipboard = "".join("\t".join(text.numbers(row, 9)) + "\n" for row in rows)
        self.report({"INFO"}, f"Copied {self.matrix}")


class CopyCode(CameraAction):
    """Copy the camera as source code, in the panel's world"""

    bl_idname, bl_label, bl_options = "camera_lab.copy_code", "Copy as Code", set()
    language: EnumProperty(name="Language", items=items(_LANGUAGES))

    def act(self, context: Any) -> None:
        name = current.camera_object(context).name
        context.window_manager.clipboard = cc.formats.to_code(current.camera(context), self.language, name)
        self.report({"INFO"}, f"Copied the camera: {_LANGUAGES[self.language][0]}")


class Paste(CameraEdit):
    """Set the camera from GLM, GLU or GL calls, or from notes such as OBS=(30,15,0), in the clipboard"""

    bl_idname, bl_label = "camera_lab.paste", "Paste Camera"
    text: StringProperty(description="Used in place of the clipboard", options={"HIDDEN", "SKIP_SAVE"})

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        return cc.formats.from_code(self.text or context.window_manager.clipboard, camera)


class ImportCameras(Action, ImportHelper):
    """Add the cameras of a Camera Lab, OpenCV, NeRF or COLMAP file"""

    bl_idname, bl_label, bl_options = "camera_lab.import_cameras", "Import Cameras", {"UNDO"}
    filter_glob: StringProperty(default="*.json;*.txt;*.bin", options={"HIDDEN"})
    as_animation: BoolProperty(
        name="Animation", description="One camera with a key for each, in place of an object for each"
    )
    world_up: EnumProperty(name="World", description="Of the file's numbers, if it does not say", items=items(WORLDS))
    size: IntVectorProperty(
        name="Image Size", description="For a file that gives none and has no images beside it", size=2, min=0
    )

    def act(self, context: Any) -> list[str]:
        path, scene = Path(bpy.path.abspath(self.filepath)), context.scene
        found = load_some(path, tuple(self.size) if all(self.size) else None)
        cameras = cc.CameraSet(found, found.world_up or self.world_up).in_world("Z")
        add = camera_sets.add_animation if self.as_animation else camera_sets.add_objects
        objects, notes = add(cameras, scene, path.stem)
        if scene.camera is None:
            write(read_camera(objects[0], scene), objects[0], scene, tell_overriders=False)
        if context.mode == "OBJECT":
            for obj in context.selected_objects:
                obj.select_set(False)
            for obj in objects:
                obj.select_set(True)
            context.view_layer.objects.active = objects[0]
        self.report({"INFO"}, f"Imported {len(cameras)} cameras")
        return notes


class ExportCameras(Action, ExportHelper):
    """Write the selected cameras, or a camera's animation"""

    bl_idname, bl_label, bl_options = "camera_lab.export_cameras", "Export Cameras", set()
    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})
    format: EnumProperty(name="Format", items=items(_FORMATS))
    as_animation: BoolProperty(
        name="Animation", description="The panel's camera at each frame, in place of the selected cameras"
    )
    world_up: EnumProperty(name="World", description="Of the numbers to write", items=items(WORLDS))

    @property
    def filename_ext(self) -> str:
        return "" if self.format.startswith("colmap") else ".json"

    def act(self, context: Any) -> None:
        scene, main = context.scene, current.camera_object(context)
        if main is None and not any(obj.type == "CAMERA" for obj in context.selected_objects):
            raise cc.CameraError("there is no camera to export: select one")
        objects = sorted(
            (obj for obj in context.selected_objects if obj.type == "CAMERA"), key=lambda obj: obj.name
        ) or [main]
        if self.as_animation:
            cameras = camera_sets.read_animation(main or objects[0], scene, self.world_up)
        else:
            cameras = cc.CameraSet(
                {obj.name_full: read_camera(obj, scene, self.world_up) for obj in objects}, self.world_up
            )
        cc.save(bpy.path.abspath(self.filepath), cameras, self.format)
        self.report({"INFO"}, f"Exported {len(cameras)} cameras")


def import_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ImportCameras.bl_idname, text="Cameras (Camera Lab, OpenCV, NeRF, COLMAP)")


def export_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ExportCameras.bl_idname, text="Cameras (Camera Lab, OpenCV, NeRF, COLMAP)")


CLASSES = (CopyMatrix, CopyCode, Paste, ImportCameras, ExportCameras)
