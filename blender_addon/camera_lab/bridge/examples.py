"""Small scenes from graphics courses. Their numbers, and their meshes' own vertices, are Y-up."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import bmesh
import bpy
from mathutils import Matrix

import cam_core as cc

from .surface import Colour
from .write import new_camera, write

_WHITE, _ORANGE = (0.85, 0.85, 0.9), (0.9, 0.25, 0.02)
_RED, _GREEN, _BLUE = (0.8, 0.02, 0.02), (0.02, 0.6, 0.04), (0.02, 0.08, 0.8)


class Example(NamedTuple):
    label: str
    description: str
    camera: cc.Camera
    populate: Callable[[bpy.types.Scene], None]


def build(key: str) -> bpy.types.Scene:
    """A new scene; nothing that exists is touched."""
    example = EXAMPLES[key]
    scene = bpy.data.scenes.new(example.label)
    write(example.camera, new_camera(f"{example.label} Camera", scene.collection), scene, "Y")
    scene.camera.data.display_size = example.camera.pose.distance / 12
    example.populate(scene)
    return scene


def _material(name: str, colour: Colour) -> bpy.types.Material:
    material = bpy.data.materials.new(name)
    material.diffuse_color = (*colour, 1)
    for node in material.node_tree.nodes if material.node_tree else ():
        if node.type == "BSDF_PRINCIPLED":
            node.inputs["Base Color"].default_value = (*colour, 1)
    return material


def _add(scene: bpy.types.Scene, name: str, colour: Colour, shape: Any, place: Matrix, **sizes: Any) -> bpy.types.Mesh:
    builder, mesh = bmesh.new(), bpy.data.meshes.new(name)
    shape(builder, matrix=place, **sizes)
    for face in builder.faces:
        face.smooth = len(builder.faces) > 12 and len(face.verts) <= 4
    builder.to_mesh(mesh)
    builder.free()
    mesh.materials.append(_material(name, colour))
    obj = bpy.data.objects.new(name, mesh)
    obj.rotation_euler.x = math.pi / 2
    scene.collection.objects.link(obj)
    return mesh


def _ball(scene: bpy.types.Scene, name: str, colour: Colour, centre: tuple[float, ...], radius: float) -> None:
    place = Matrix.Translation(centre) @ Matrix.Rotation(math.pi / 2, 4, "X")
    _add(scene, name, colour, bmesh.ops.create_uvsphere, place, u_segments=48, v_segments=24, radius=radius)


def _snowman(scene: bpy.types.Scene) -> None:
    _ball(scene, "Body", _WHITE, (0, 10, 0), 10)
    _ball(scene, "Head", _WHITE, (0, 25, 0), 5)
    along_x = Matrix.Translation((5, 25, 0)) @ Matrix.Rotation(math.pi / 2, 4, "Y")
    _add(scene, "Nose", _ORANGE, bmesh.ops.create_cone, along_x, cap_ends=True, segments=32, radius1=2, depth=5)


def _cube(scene: bpy.types.Scene) -> None:
    mesh = _add(scene, "Cube", _BLUE, bmesh.ops.create_cube, Matrix.Translation((1, 1, 1)), size=2)
    for name, colour in (("Red", _RED), ("Green", _GREEN)):
        mesh.materials.append(_material(name, colour))
    for face in mesh.polygons:
        face.material_index = 1 if face.normal.x > 0.5 else 2 if face.normal.z > 0.5 else 0


def _z_fighting(scene: bpy.types.Scene) -> None:
    for name, colour, centre, size in (("Wall", _BLUE, (0, 2, 0), 2), ("Poster", _ORANGE, (0, 2, 0.02), 1.2)):
        _add(scene, name, colour, bmesh.ops.create_grid, Matrix.Translation(centre), size=size)


def _depth_of_field(scene: bpy.types.Scene) -> None:
    for index, colour in enumerate((_RED, _ORANGE, _WHITE, _GREEN, _BLUE)):
        _ball(scene, f"Ball {index + 1}", colour, (0.5 * (index - 2), 0.3, -0.9 * (index - 2)), 0.3)
    dof = scene.camera.data.dof
    dof.use_dof, dof.focus_distance, dof.aperture_fstop = True, 4.8, 0.15


def _camera(pose: cc.Pose, fov_y: float, near: float, far: float, width: int, height: int) -> cc.Camera:
    return cc.Camera(pose, cc.Perspective.from_fov(fov_y, width / height, near, far), cc.Viewport(width, height))


EXAMPLES = {
    "SNOWMAN": Example(
        "Snowman",
        "Two spheres and a cone, framed by their bounding box",
        _camera(cc.Pose((30, 15, 0), (0, 15, 0)), 2 * math.atan(15 / 20), 20, 40, 600, 600),
        _snowman,
    ),
    "CUBE": Example(
        "Cube",
        "A cube whose front edge lies on the near plane",
        _camera(cc.Pose((3, 1, 3), (2, 1, 2)), 2 * math.atan(2**-0.5), 2**0.5, 3 * 2**0.5, 800, 400),
        _cube,
    ),
    "Z_FIGHTING": Example(
        "Z-Fighting",
        "A poster that fights with its wall until zNear is raised",
        _camera(cc.Pose((5, 3.5, 7), (0, 2, 0)), math.radians(35), 0.02, 14, 640, 480),
        _z_fighting,
    ),
    "DEPTH_OF_FIELD": Example(
        "Depth of Field",
        "A row of balls, with the middle one in focus",
        _camera(cc.Pose((0, 1, 5), (0, 0.3, 0)), math.radians(30), 1, 9, 800, 450),
        _depth_of_field,
    ),
}
