"""Blender cameras and meshes, to and from cam_core values and arrays."""
