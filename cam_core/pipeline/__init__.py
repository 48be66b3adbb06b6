"""The stages between a vertex and a pixel."""

from .clipping import Clipped, clip_lines, clip_triangles
from .culling import back_faces
from .diagnosis import Finding, diagnose
from .morph import STAGES, morph_matrix, stage_matrices, stage_placements
from .raster import Fragments, Frame, rasterize
from .tracing import Trace, trace
from .visibility import visible_points

__all__ = [
    "STAGES",
    "Clipped",
    "Finding",
    "Fragments",
    "Frame",
    "Trace",
    "back_faces",
    "clip_lines",
    "clip_triangles",
    "diagnose",
    "morph_matrix",
    "rasterize",
    "stage_matrices",
    "stage_placements",
    "trace",
    "visible_points",
]
