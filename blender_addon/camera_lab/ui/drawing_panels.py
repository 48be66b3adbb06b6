"""The panels that choose what is drawn."""

from typing import Any

import bpy

from ..draw import outside, style
from . import current, shaders
from .layout import CameraPanel, fields, paragraph, split
from .viewport import live


class SwitchedPanel(CameraPanel):
    """A closed panel with a checkbox in its header."""

    bl_options = {"DEFAULT_CLOSED"}
    switch = ""

    def draw_header(self, context: Any) -> None:
        self.layout.prop(context.scene.camera_lab, self.switch, text="")


class CAMERA_LAB_PT_overlay(SwitchedPanel):
    bl_label, switch = "Frustum", "show_frustum"

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.scene.camera_lab
        column = layout.column()
        column.active = settings.show_frustum
        column.row().prop(settings, "frustum_cameras", expand=True)
        fields(column, settings, "show_labels", "show_gizmos")
        layout.prop(settings, "show_tint")


class CAMERA_LAB_PT_morph(SwitchedPanel):
    bl_label, switch = "Morph through the Spaces", "use_morph"

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.scene.camera_lab
        layout.active = settings.use_morph
        layout.prop(settings, "stage", slider=True)
        layout.label(text=outside.stage_name(settings.stage))


def _draw_switches(layout: Any, context: Any) -> None:
    settings, obj = context.scene.camera_lab, current.camera_object(context)
    split(layout)
    for name in ("mode", "culling", "visibility", "exposure", "stereo"):
        layout.prop(settings, name)
    if settings.stereo != "NONE":
        layout.prop(settings, "eye_separation")
    switches = layout.column(align=True)
    switches.use_property_split = False
    fields(switches, settings, "use_perspective_correction", "use_antialiasing")
    if obj:
        switches.prop(obj.data.dof, "use_dof")
    if obj and obj.data.dof.use_dof:
        column = layout.column(align=True)
        column.prop(
            obj.data.dof, *(("focus_object",) if obj.data.dof.focus_object else ("focus_distance",)), text="Focus"
        )
        column.prop(obj.data.dof, "aperture_fstop")
    if settings.use_antialiasing or (obj and obj.data.dof.use_dof):
        layout.prop(settings, "samples")


def _draw_render_options(layout: Any, context: Any) -> None:
    scene, layout = context.scene, layout.column()
    layout.use_property_split = False
    if scene.render.engine != style.ENGINE:
        layout.operator("camera_lab.use_engine", icon="RENDER_STILL")
        return
    layout.prop(scene.camera_lab, "use_figure")
    layout.prop(scene.render, "film_transparent", text="Transparent Background")
    if any(getattr(scene.view_settings, name) != value for name, value in style.PLAIN_VIEW.items()):
        layout.operator("camera_lab.use_engine", text="Turn Tone Mapping Off", icon="ERROR")


class CAMERA_LAB_PT_preview(SwitchedPanel):
    bl_label, switch = "OpenGL Preview", "show_preview"

    def draw(self, context: Any) -> None:
        split(self.layout).prop(context.scene.camera_lab, "preview_size")
        _draw_switches(self.layout, context)
        self.layout.separator()
        _draw_render_options(self.layout, context)


class CAMERA_LAB_PT_shaders(SwitchedPanel):
    bl_label, switch = "Your Own Shaders", "use_shaders"

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.scene.camera_lab
        layout.operator_menu_enum("camera_lab.new_shaders", "template", icon="ADD")
        fields(split(layout.column()), settings, "vertex_shader", "fragment_shader")
        if not settings.use_shaders:
            return
        if not shaders.is_trusted(settings):
            paragraph(layout, context, "These shaders came with the file, and are not running", "INFO")
        if not shaders.is_trusted(settings) or not settings.show_preview:
            layout.operator("camera_lab.run_shaders", icon="PLAY")
        elif live.shader_error:
            box = layout.box()
            box.alert = True
            paragraph(box, context, live.shader_error, "ERROR")
        in_use = shaders.fields(settings)
        for uniform in settings.uniforms:
            if uniform.name in in_use:
                column = layout.column(align=True)
                column.label(text=uniform.name, translate=False)
                row = column.row(align=True)
                for index in range(uniform.count):
                    row.prop(uniform, uniform.value_name, index=index, text="")


class CAMERA_LAB_PT_render(bpy.types.Panel):
    bl_label = "Camera Lab"
    bl_space_type, bl_region_type, bl_context = "PROPERTIES", "WINDOW", "render"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.engine == style.ENGINE

    def draw(self, context: Any) -> None:
        _draw_switches(self.layout, context)
        _draw_render_options(self.layout, context)


CLASSES = (
    CAMERA_LAB_PT_overlay,
    CAMERA_LAB_PT_preview,
    CAMERA_LAB_PT_morph,
    CAMERA_LAB_PT_shaders,
    CAMERA_LAB_PT_render,
)
