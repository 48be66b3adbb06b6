from importlib.util import find_spec

# The same tree is run with and without Blender; scripts/check.py covers both.
collect_ignore = [] if find_spec("bpy") else ["blender"]
