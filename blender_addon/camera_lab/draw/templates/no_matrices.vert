#version 330 core

// With no matrices, the mesh's own coordinates are clip coordinates.
// That is the camera glOrtho(-1, 1, -1, 1, 1, -1) at the origin, whatever the panel says.
in vec3 vertex;

void main()
{
  gl_Position = vec4(vertex, 1.0);
}
