"""The arrays that go with a picture, each sampled at the pixel centres."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

import cam_core as cc

from ..bridge.geometry import WorldMesh
from ..draw import picture
from ..draw.meshes import Instance
from ..draw.resources import Resources
from .shots import Shot

Arrays = dict[str, Any]


def on_gpu(
    wanted: Collection[str], shot: Shot, resources: Resources, instances: Sequence[Instance], numbers: Mapping[str, int]
) -> Arrays:
    """With the shot's own vertex shader and switches."""
    size, result = (shot.camera.viewport.width, shot.camera.viewport.height), {}
    if "depth" in wanted or "mask" in wanted:
        data = picture.draw_data(resources, instances, shot.camera, shot.style, size, objects=True).read()
        renumbered = np.zeros(1 + max((each.number for each in instances), default=0), dtype=np.int32)
        renumbered[[each.number for each in instances]] = [numbers.get(each.owner, -1) for each in instances]
        result["mask"] = renumbered[data[..., 0].astype(np.intp)]
        result["depth"] = np.where(data[..., 0] > 0, data[..., 1], np.float32(np.inf))
    if "normals" in wanted:
        data = picture.draw_data(resources, instances, shot.camera, shot.style, size, objects=False).read()
        result["normals"] = _in_world(data[..., :3], shot)
    return result


def on_cpu(wanted: Collection[str], shot: Shot, mesh: WorldMesh, numbers: Mapping[str, int]) -> Arrays:
    """For Blender's own engines, whose passes are filtered or need the compositor. Normals are the faces'."""
    if not {"depth", "mask", "normals"} & set(wanted):
        return {}
    frame = cc.rasterize(shot.camera, mesh.vertices, mesh.triangles)
    drawn = frame.triangle >= 0
    corners = mesh.triangles[frame.triangle[drawn]]
    a, b, c = mesh.vertices[corners.T]
    across = np.cross(b - a, c - a)
    normals, mask = np.zeros((*drawn.shape, 3)), np.zeros(drawn.shape, dtype=np.int32)
    normals[drawn] = across / np.maximum(np.linalg.norm(across, axis=1, keepdims=True), 1e-300)
    mask[drawn] = np.array([numbers.get(name, -1) for name in mesh.names])[mesh.vertex_owner[corners[:, 0]]]
    return {"depth": frame.depth.astype(np.float32), "mask": mask, "normals": _in_world(normals, shot)}


def visibility(shot: Shot, mesh: WorldMesh, numbers: Mapping[str, int]) -> Arrays:
    """For each object's number, whether each of its vertices is seen."""
    seen = cc.pipeline.visible_points(shot.camera, mesh.vertices, mesh.vertices, mesh.triangles)
    parts = np.split(seen, np.searchsorted(mesh.vertex_owner, np.arange(1, len(mesh.names))))
    return {str(numbers.get(name, -1)): part for name, part in zip(mesh.names, parts, strict=False)}


def _in_world(normals: Any, shot: Shot) -> Any:
    return cc.transforms.apply(cc.transforms.world_change("Z", shot.world_up), normals).astype(np.float32)
