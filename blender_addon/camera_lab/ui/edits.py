"""One-click changes to the camera."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty

import cam_core as cc
from cam_core.pose import choose_up

from ..bridge import animation, output
from ..bridge.write import new_camera, write
from . import current, parameters
from .action import Action, CameraAction, CameraEdit


def _selection() -> Any:
    return BoolProperty(
        name="Selection", description="Use the selected objects, if any; otherwise all that is visible", default=True
    )


def _margin(default: float) -> Any:
    return FloatProperty(
        name="Margin",
        description="Room to leave, as a part of the size",
        default=default,
        min=0,
        soft_max=1,
        subtype="FACTOR",
    )


def _points(context: Any, prefer_selection: bool) -> Any:
    points = current.scene_mesh(context, prefer_selection=prefer_selection)[0].vertices
    if not len(points):
        raise cc.CameraError("there is no visible geometry: add or unhide some")
    return points


def _view_camera(context: Any, viewport: cc.Viewport) -> cc.Camera | None:
    """The 3D viewport's own view, in the panel's world."""
    view = getattr(context.space_data, "region_3d", None)
    if view is None:
        return None
    camera = cc.formats.from_matrices(view.view_matrix, view.window_matrix, viewport, view.view_distance or 1)
    up = choose_up(*camera.pose.axes[1:], (0, 0, 1), tolerance=1e-5)
    camera = replace(camera, pose=cc.Pose(camera.pose.obs, camera.pose.vrp, up))
    space, optics = context.space_data, camera.optics
    if not camera.is_perspective:  # there Blender's eye is at the view's centre
        camera = cc.navigation.travel(
            camera, -((np.array(camera.pose.vrp) - view.view_location) @ camera.pose.direction)
        )
    camera = replace(camera, optics=optics.with_depth_range(space.clip_start, space.clip_end))
    return cc.framing.with_aspect(camera, viewport.aspect).change_world("Z", context.scene.camera_lab.world_up)


class AddCamera(Action):
    """Add a camera that shows the current view, and make it the scene's camera"""

    bl_idname, bl_label = "camera_lab.add_camera", "Add Camera"

    def act(self, context: Any) -> None:
        scene, size = context.scene, output.of_scene(context.scene)
        scene.camera = obj = new_camera("Camera", scene.collection)
        if context.mode == "OBJECT":
            context.view_layer.update()
            context.view_layer.objects.active = obj
            obj.select_set(True)
        if camera := _view_camera(context, cc.Viewport(size.width, size.height)):
            write(camera, obj, scene, scene.camera_lab.world_up)


class Fit(CameraEdit):
    """Frame the selection or the scene, keeping the view direction"""

    bl_idname, bl_label = "camera_lab.fit", "Fit Camera"
    method: EnumProperty(
        name="Method",
        items=[
            ("TIGHT", "Tight", "The closest view that shows every vertex, with the same FOV"),
            ("BOX", "Box", "Frame the bounding box, as in graphics courses"),
            ("SPHERE", "Sphere", "Frame the bounding sphere from twice its radius, which gives 60 degrees"),
        ],
    )
    use_selection: _selection()
    margin: _margin(0.05)

    def draw(self, context: Any) -> None:
        self.layout.use_property_split = True
        for name in ("method", "use_selection", "margin")[: 3 if self.method == "TIGHT" else 2]:
            self.layout.prop(self, name)

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        points = _points(context, self.use_selection)
        if self.method == "SPHERE":
            return cc.framing.fit_sphere(camera, *cc.framing.bounding_sphere(points))
        return cc.framing.fit_box(camera, points) if self.method == "BOX" else cc.fit(camera, points, self.margin)


class FitDepth(CameraEdit):
    """Move zNear and zFar as close together as the geometry allows"""

    bl_idname, bl_label = "camera_lab.fit_depth", "Fit Near and Far"
    use_selection: _selection()
    margin: _margin(0.02)

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        return cc.framing.fit_depth(camera, _points(context, self.use_selection), self.margin)


class Undistort(CameraEdit):
    """Grow the window until its aspect is the viewport's"""

    bl_idname, bl_label = "camera_lab.undistort", "Remove Distortion"

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        return cc.framing.undistort(camera)


class SetProjection(CameraEdit):
    """Switch the optics, so that things at the VRP keep their size"""

    bl_idname, bl_label = "camera_lab.set_projection", "Set Projection"
    projection: EnumProperty(
        name="Projection", items=[("PERSPECTIVE", "Perspective", ""), ("ORTHOGRAPHIC", "Orthographic", "")]
    )

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        return (
            camera
            if camera.is_perspective == (self.projection == "PERSPECTIVE")
            else cc.framing.switch_projection(camera)
        )


class ToggleInfiniteFar(CameraEdit):
    """Put the far plane at infinity, or bring it back"""

    bl_idname, bl_label = "camera_lab.toggle_infinite_far", "Infinite Far Plane"

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        optics = camera.optics
        far = math.inf if optics.z_far < math.inf else 3 * max(camera.pose.distance, optics.z_near)
        return replace(camera, optics=replace(optics, z_far=far))


class Aim(CameraEdit):
    """Turn the camera to a point, which becomes the VRP"""

    bl_idname, bl_label = "camera_lab.aim", "Aim Camera"
    target: EnumProperty(name="At", items=[("CURSOR", "3D Cursor", ""), ("SELECTION", "Selection", "")])

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        points = [context.scene.cursor.location]
        if self.target == "SELECTION":
            mesh, is_selection = current.scene_mesh(context, prefer_selection=True)
            if is_selection:
                return cc.navigation.aim(camera, cc.framing.bounding_sphere(mesh.vertices)[0])
            points = [
                obj.matrix_world.translation
                for obj in context.selected_objects
                if obj != current.camera_object(context)
            ]
            if not points:
                raise cc.CameraError("nothing else is selected: select what to aim at")
        return cc.navigation.aim(camera, cc.transforms.apply(current.from_blender(context), np.mean(points, axis=0)))


class FromView(CameraEdit):
    """Give the camera the position and the optics of this viewport"""

    bl_idname, bl_label = "camera_lab.from_view", "Camera from View"

    def edit(self, context: Any, camera: cc.Camera) -> cc.Camera:
        result = _view_camera(context, camera.viewport)
        if result is None or context.space_data.region_3d.view_perspective == "CAMERA":
            raise cc.CameraError("there is no view to take: use this in a 3D viewport that is not in camera view")
        return result


class ApplyViewport(CameraAction):
    """Make this the scene's camera, and give the scene its viewport and pixel aspect, so that F12 shows it"""

    bl_idname, bl_label = "camera_lab.apply_viewport", "Apply to Scene"

    def act(self, context: Any) -> list[str]:
        obj = current.camera_object(context)
        notes = write(current.camera(context, "Z"), obj, context.scene, tell_overriders=False)
        context.scene.camera = obj
        return notes


class InsertKeys(CameraAction):
    """Key the camera's pose and optics at the current frame"""

    bl_idname, bl_label = "camera_lab.insert_keys", "Key Camera"

    def act(self, context: Any) -> list[str]:
        notes = current.commit(context, current.camera(context), is_final=False)
        animation.insert_keys(current.camera_object(context), context.scene.frame_current)
        return notes


class Revert(Action):
    """Show the last good values again"""

    bl_idname, bl_label, bl_options = "camera_lab.revert", "Revert", {"INTERNAL"}

    def act(self, context: Any) -> None:
        parameters.discard_draft()


CLASSES = (
    AddCamera,
    Fit,
    FitDepth,
    Undistort,
    SetProjection,
    ToggleInfiniteFar,
    Aim,
    FromView,
    ApplyViewport,
    InsertKeys,
    Revert,
)
