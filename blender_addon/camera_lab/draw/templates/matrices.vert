#version 330 core

in vec3 vertex;
uniform mat4 PM, VM, TG;

void main()
{
  // model -> world -> eye -> clip
  gl_Position = PM * VM * TG * vec4(vertex, 1.0);
}
