"""The panels that show numbers and findings."""

import math
from typing import Any

import cam_core as cc
from cam_core.pipeline.tracing import SPACES

from . import current, exchange, inspection
from .inspection import diagnosis
from .layout import CameraPanel, paragraph, table

_REMEDIES = {
    "behind": "Bring It in Front",
    "near": "Move zNear",
    "far": "Move zFar",
    "outside": "Fit",
    "tiny": "Fit",
    "back_faces": "Look from Behind",
    "aspect": "Remove Distortion",
    "z_fighting": "Fit Near and Far",
}


def _cells(values: Any) -> list[str]:
    """As many digits as a quarter of the sidebar holds."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)

    def cell(value: float) -> str:
        if math.isnan(value):
            return "\N{EN DASH}"
        if abs(value) <= 2e-7 * largest:
            return "0"
        return f"{value:.0e}" if not 1e-3 <= abs(value) < 1e5 else f"{round(value, 3):.{4 if abs(value) < 1e4 else 5}g}"

    return [cell(value) for value in values]


class CAMERA_LAB_PT_matrices(CameraPanel):
    bl_label, bl_options = "Matrices", {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        labels = {"VM": "VM (view)", "PM": "PM (projection)"}
        if context.active_object:
            labels["TG"] = f"TG ({context.active_object.name})"
        for name, label in labels.items():
            column = self.layout.column(align=True)
            header = column.row()
            header.label(text=label, translate=False)
            header.operator("camera_lab.copy_matrix", text="", icon="COPYDOWN", emboss=False).matrix = name
            table(column.box(), map(_cells, exchange.matrix_named(context, name)))


class CAMERA_LAB_PT_trace(CameraPanel):
    bl_label, bl_options = "Trace a Point", {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout, settings = self.layout, context.scene.camera_lab
        layout.row().prop(settings, "trace_source", expand=True)
        layout.prop(settings, "show_projector", text="Draw Its Projector")
        traced = inspection.traced_point(context)
        if traced is None:
            paragraph(layout, context, "Click a vertex in Edit Mode", "INFO")
            return
        result, column = cc.trace(current.camera(context), *traced), layout.column(align=True)
        for space, label in SPACES.items():
            if space != "model" or settings.trace_source == "VERTEX":
                column.label(text=label)
                table(column.box(), [_cells(getattr(result, space))])
        paragraph(layout, context, result.verdict, "CHECKMARK" if result.inside else "ERROR")


class CAMERA_LAB_PT_diagnosis(CameraPanel):
    bl_label, bl_options = "Why Can't I See It?", {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout = self.layout
        diagnosis.is_wanted = diagnosis.camera != current.camera(context)
        if not diagnosis.is_quick and diagnosis.is_wanted:
            layout.operator("camera_lab.diagnose", icon="FILE_REFRESH")
        elif diagnosis.subject and not diagnosis.findings:
            paragraph(layout, context, f"Nothing is wrong with {diagnosis.subject}", "CHECKMARK")
        elif diagnosis.subject:
            paragraph(layout, context, f"For {diagnosis.subject}:")
            for finding in diagnosis.findings:
                box = layout.box()
                paragraph(box, context, finding)
                if finding.fixed:
                    box.operator("camera_lab.remedy", text=_REMEDIES[finding.code]).code = finding.code
        layout.operator("camera_lab.select_visible", icon="RESTRICT_SELECT_OFF")


CLASSES = (CAMERA_LAB_PT_matrices, CAMERA_LAB_PT_trace, CAMERA_LAB_PT_diagnosis)
