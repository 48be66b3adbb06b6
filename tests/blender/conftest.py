import bpy
import pytest


@pytest.fixture
def scene():
    """An empty scene in a new file."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


@pytest.fixture
def obj(scene):
    """Blender's default camera, at the origin, as the scene's camera."""
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    return scene.camera
