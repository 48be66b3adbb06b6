"""What a scene stores: `scene.camera_lab`. A stored enum is its number, so items keep their order."""

from collections.abc import Mapping
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    BoolVectorProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    IntVectorProperty,
    PointerProperty,
    StringProperty,
)

from ..draw import style
from . import shaders
from .parameters import Parameters

VERSION = 1

WORLDS = {
    "Z": ("Z Up", "Blender's own coordinates"),
    "Y": ("Y Up", "OpenGL's usual world: (x, y, z) there is (x, -z, y) in Blender"),
}
_POSE_FORMS = {
    "LOOK_AT": ("Look At", "OBS, VRP and up, as in gluLookAt"),
    "ANGLES": ("Angles", "A position with yaw, pitch and roll"),
    "ORBIT": ("Orbit", "Angles and a distance about the VRP"),
}
_OPTICS_FORMS = {
    "FOV": ("FOV", "An angle and an aspect, as in gluPerspective"),
    "WINDOW": ("Window", "Left, right, bottom and top, as in glFrustum"),
}
_CAMERAS = {
    "ACTIVE": ("Active", "The camera in this panel"),
    "SELECTED": ("Selected", "The selected cameras"),
    "ALL": ("All", "Every visible camera"),
}
_TRACED = {
    "CURSOR": ("3D Cursor", "Follow the 3D cursor"),
    "VERTEX": ("Vertex", "Follow the active vertex in Edit Mode"),
}


def items(table: Mapping[str, tuple[str, str]]) -> list[tuple[str, str, str]]:
    return [(key, label, description) for key, (label, description) in table.items()]


def _switch(name: str, description: str, default: bool = False, **more: Any) -> Any:
    return BoolProperty(name=name, description=description, default=default, options=set(), **more)


def _choice(name: str, table: Mapping[str, tuple[str, str]]) -> Any:
    return EnumProperty(name=name, items=items(table), options=set())


def _shader(stage: str) -> Any:
    def trust_this_one(settings: Any, _context: Any) -> None:
        shaders.trust(settings, (f"{stage}_shader",))

    description = "A text with OpenGL 3.3 GLSL; leave it empty for the default"
    return PointerProperty(type=bpy.types.Text, name=stage.title(), description=description, update=trust_this_one)


class Uniform(bpy.types.PropertyGroup):
    """A uniform of the user's shaders."""

    scalar: StringProperty()
    count: IntProperty()
    is_edited: BoolProperty()  # until then, the shader's initial value applies
    floats: FloatVectorProperty(name="Value", size=4, update=shaders.mark_edited)
    ints: IntVectorProperty(name="Value", size=4, update=shaders.mark_edited)
    bools: BoolVectorProperty(name="Value", size=4, update=shaders.mark_edited)

    @property
    def value_name(self) -> str:
        return {"float": "floats", "bool": "bools"}.get(self.scalar, "ints")

    def numbers(self) -> tuple[float, ...]:
        return tuple(getattr(self, self.value_name)[: self.count])


class Settings(bpy.types.PropertyGroup):
    version: IntProperty(options={"HIDDEN"})
    camera: PointerProperty(type=Parameters)

    world_up: _choice("World", WORLDS)
    pose_form: _choice("Pose", _POSE_FORMS)
    optics_form: _choice("Optics", _OPTICS_FORMS)
    trace_source: _choice("Trace", _TRACED)

    show_frustum: _switch("Frustum", "Draw the view volume in the viewport", True)
    frustum_cameras: _choice("Cameras", _CAMERAS)
    show_labels: _switch("Labels", "Name the points, axes and planes", True)
    show_gizmos: _switch("Gizmos", "Drag OBS, VRP, near, far and the window of a selected camera", True)
    show_tint: _switch("Tint the Scene", "Colour each surface by what the pipeline does with it")
    show_projector: _switch("Projector", "Draw the line along which the traced point is projected")
    show_preview: _switch("Preview", "Show what an OpenGL program would draw, in a corner of the viewport")
    preview_size: FloatProperty(
        name="Size",
        description="The preview's share of the viewport",
        default=0.33,
        min=0.1,
        max=1,
        subtype="FACTOR",
        options=set(),
    )

    use_morph: _switch("Morph", "Carry the scene through the pipeline's spaces, in the viewport and in renders")
    stage: FloatProperty(name="Stage", description="0 world, 1 eye, 2 clip, 3 NDC, 4 device", min=0, max=4, step=2)
    use_figure: _switch(
        "Render as Figure", "Render the scene and the frustum from outside, beside the camera's picture"
    )

    mode: _choice("Show", style.MODES)
    culling: _choice("Culling", style.CULLING)
    visibility: _choice("Visibility", style.VISIBILITY)
    use_perspective_correction: _switch(
        "Perspective-Correct", "Interpolate in the world; off, it is affine on the screen", True
    )
    use_antialiasing: _switch("Anti-Aliasing", "Average several samples in each pixel; off, one at its centre")
    samples: IntProperty(
        name="Samples",
        description="For anti-aliasing and depth of field; the preview takes up to 16",
        default=32,
        min=2,
        soft_max=256,
        max=4096,
    )
    exposure: FloatProperty(
        name="Exposure", description="Brightness, in stops", min=-20, max=20, soft_min=-4, soft_max=4
    )
    stereo: _choice("Stereo", style.STEREO)
    eye_separation: FloatProperty(
        name="Separation",
        description="Between the eyes, as a part of the distance to VRP, where they converge",
        default=1 / 30,
        min=0,
        soft_max=0.2,
        precision=3,
        step=0.2,
    )

    use_shaders: _switch("Shaders", "Draw with your own shaders", update=shaders.trust_if_on)
    vertex_shader: _shader("vertex")
    fragment_shader: _shader("fragment")
    uniforms: CollectionProperty(type=Uniform)


def stamp_version(*_: Any) -> None:
    """Before saving, so that a later release knows what it is reading."""
    for scene in bpy.data.scenes:
        if scene.library is None and scene.is_property_set("camera_lab") and scene.camera_lab.version < VERSION:
            scene.camera_lab.version = VERSION
