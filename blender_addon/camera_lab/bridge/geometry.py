"""The evaluated scene as arrays."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

import cam_core as cc
from cam_core._checks import Array

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]


class WorldMesh(NamedTuple):
    """Many objects as one mesh, in world space."""

    vertices: Array
    triangles: NDArray[np.intp]
    vertex_owner: NDArray[np.intp]  # indices into names
    names: list[str]


def mesh_instances(depsgraph: bpy.types.Depsgraph) -> Iterator[bpy.types.DepsgraphObjectInstance]:
    """Everything that has a surface. Each is valid only until the next is taken."""
    for instance in depsgraph.object_instances:
        # Curves, text and metaballs come a second time, as meshes.
        if instance.object.type == "MESH" and instance.show_self and instance.object.visible_camera:
            yield instance


def owner_of(instance: bpy.types.DepsgraphObjectInstance) -> bpy.types.Object:
    """The object that a click on this instance would select."""
    return (instance.parent or instance.object).original


@contextmanager
def mesh_of(obj: bpy.types.Object) -> Iterator[bpy.types.Mesh]:
    """The mesh of an evaluated object. In edit mode, Blender has to build it first."""
    if obj.mode != "EDIT" and not obj.data.is_editmode:
        yield obj.data
        return
    try:
        yield obj.to_mesh()
    finally:
        obj.to_mesh_clear()


def array_of(collection: Any, name: str, width: int, dtype: Any = np.float32) -> NDArray[Any]:
    values = np.empty(len(collection) * width, dtype=dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def positions_of(mesh: bpy.types.Mesh) -> Floats:
    # The attributes are plain memory; mesh.vertices and mesh.loops go element by element.
    attribute = mesh.attributes.get("position")
    return array_of(attribute.data, "vector", 3) if attribute else np.empty((0, 3), dtype=np.float32)


def corners_of(mesh: bpy.types.Mesh) -> tuple[Ints, Ints]:
    """Each face corner's vertex, and each triangle's three corners."""
    attribute = mesh.attributes.get(".corner_vert")
    vertices = array_of(attribute.data, "value", 1, np.int32) if attribute else np.empty(0, dtype=np.int32)
    return vertices, array_of(mesh.loop_triangles, "loops", 3, np.int32)


def without_noise(matrix: Any) -> Array:
    """An object's matrix, with exact zeros where float32 gives a right angle a cosine of 4e-8."""
    result = np.array(matrix, dtype=float)
    axes = result[:3, :3]
    axes[np.abs(axes) < 2e-7 * np.abs(axes).max(axis=0)] = 0
    return result


def world_mesh(depsgraph: bpy.types.Depsgraph, keep: Callable[[bpy.types.Object], bool] | None = None) -> WorldMesh:
    """The objects for which `keep` holds, with their modifiers and instances."""
    local: dict[int, tuple[Floats, Ints]] = {}
    parts: dict[str, list[tuple[Array, Ints]]] = {}
    for instance in mesh_instances(depsgraph):
        owner, key = owner_of(instance), instance.object.data.as_pointer()
        if keep and not keep(owner):
            continue
        if key not in local:
            with mesh_of(instance.object) as mesh:
                corner_vertices, triangle_corners = corners_of(mesh)
                local[key] = positions_of(mesh), corner_vertices[triangle_corners]
        (positions, triangles), matrix = local[key], instance.matrix_world
        # A negative scale turns the winding inside out, and Blender turns it back.
        part = cc.transforms.apply(matrix, positions), triangles[:, ::-1] if matrix.is_negative else triangles
        parts.setdefault(owner.name_full, []).append(part)
    names = sorted(parts)
    ordered = [(index, *part) for index, name in enumerate(names) for part in parts[name]]
    counts = [len(vertices) for _, vertices, _ in ordered]
    starts = np.cumsum([0, *counts])
    return WorldMesh(
        np.concatenate([np.empty((0, 3)), *(vertices for _, vertices, _ in ordered)]),
        np.concatenate([np.empty((0, 3), np.intp), *(part[2] + at for part, at in zip(ordered, starts, strict=False))]),
        np.repeat(np.array([index for index, _, _ in ordered], dtype=np.intp), counts),
        names,
    )
