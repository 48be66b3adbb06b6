"""The stages between a vertex and a pixel."""

from .clipping import Clipped, clip_lines, clip_triangles
from .culling import back_faces
from .diagnosis import Finding, diagnose
from .raster import Fragments, Frame, rasterize
from .tracing import Trace, trace
from .visibility import visible_points

__all__ = [
    "Clipped",
    "Finding",
    "Fragments",
    "Frame",
    "Trace",
    "back_faces",
    "clip_lines",
    "clip_triangles",
    "diagnose",
    "rasterize",
    "trace",
    "visible_points",
]
