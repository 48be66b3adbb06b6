#version 330 core

// This line draws one square over the whole viewport, behind the scene, in place of the meshes.
#pragma camera_lab background

in vec3 vertex; // x and y from -1 to 1
uniform mat4 rayDirectionMatrix;
out vec3 ray;

void main()
{
  gl_Position = vec4(vertex, 1.0);
  ray = (rayDirectionMatrix * gl_Position).xyz;
}
