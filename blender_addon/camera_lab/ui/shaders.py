"""The user's shaders in the interface: which may run, their fields, and their templates."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty

import cam_core as cc

from ..draw import picture, style

_TEMPLATES = Path(__file__).parents[1] / "draw" / "templates"

# Texts that the user has turned on since the file was opened. A shader can hang a GPU, so no others run live.
_trusted: set[int] = set()


def trust(settings: Any, names: tuple[str, ...] = ("vertex_shader", "fragment_shader")) -> None:
    """Lets the texts in these fields run."""
    _trusted.update(text.session_uid for name in names if (text := getattr(settings, name)))
    sync_fields(settings)


def trust_if_on(settings: Any, _context: Any) -> None:
    if settings.use_shaders:
        trust(settings)


def forget_trust() -> None:
    _trusted.clear()


def is_trusted(settings: Any) -> bool:
    return all(text.session_uid in _trusted for text in (settings.vertex_shader, settings.fragment_shader) if text)


def mark_edited(uniform: Any, _context: Any) -> None:
    uniform.is_edited = True


def fields(settings: Any) -> dict[str, Any]:
    vertex, fragment = style.shader_sources(settings)
    try:
        return picture.fields_of(style.Style(vertex_shader=vertex, fragment_shader=fragment))
    except cc.CameraError:
        return {}  # the preview reports it


def sync_fields(settings: Any) -> None:
    """Gives each uniform a field. One that the text has lost keeps its value, in case it comes back."""
    for name, field in fields(settings).items():
        uniform = settings.uniforms.get(name) or settings.uniforms.add()
        if (uniform.name, uniform.scalar, uniform.count) != (name, field.scalar, len(field.default)):
            uniform.name, uniform.scalar, uniform.count, uniform.is_edited = (
                name,
                field.scalar,
                len(field.default),
                False,
            )
        if not uniform.is_edited:
            convert = {"floats": float, "bools": bool}.get(
                uniform.value_name, lambda value: int(max(-2e9, min(value, 2e9)))
            )
            setattr(uniform, uniform.value_name, [convert(value) for value in (*field.default, 0, 0, 0)[:4]])
            uniform.is_edited = False


class RunShaders(bpy.types.Operator):
    """Run this file's shaders in the preview. A shader from someone else could stall your graphics card"""

    bl_idname = "camera_lab.run_shaders"
    bl_label = "Run Shaders"

    def execute(self, context: Any) -> set[Any]:
        trust(context.scene.camera_lab)
        context.scene.camera_lab.show_preview = True
        return {"FINISHED"}


class NewShaders(bpy.types.Operator):
    """Add shaders to start from as new texts, and use them. Edit them in the Text Editor"""

    bl_idname = "camera_lab.new_shaders"
    bl_label = "New from Template"
    bl_options = {"REGISTER", "UNDO"}

    template: EnumProperty(
        name="Template",
        items=[
            ("NO_MATRICES", "No Matrices", "The vertices are taken as clip coordinates"),
            ("MATRICES", "PM * VM * TG", "The whole vertex transform"),
            ("COLOR", "Colour Varying", "A colour passed from the vertex shader to the fragment shader"),
            ("SKY", "Sky", "A background from the ray-direction matrix"),
        ],
    )

    def execute(self, context: Any) -> set[Any]:
        settings = context.scene.camera_lab
        for name, suffix in (("vertex_shader", "vert"), ("fragment_shader", "frag")):
            path, text = _TEMPLATES / f"{self.template.lower()}.{suffix}", None
            if path.exists():
                text = bpy.data.texts.new(path.name)
                text.from_string(path.read_text())
                text.cursor_set(0)
            setattr(settings, name, text)
        settings.use_shaders = settings.show_preview = True
        return {"FINISHED"}


CLASSES = (RunShaders, NewShaders)
