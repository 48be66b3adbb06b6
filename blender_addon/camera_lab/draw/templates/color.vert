#version 330 core

in vec3 vertex;
in vec3 normal;
in vec3 color;
uniform mat4 PM, VM, TG;
uniform mat3 normalMatrix; // to eye space
uniform float ambient = 0.3;
out vec3 fcolor;

void main()
{
  float facing = abs(normalize(normalMatrix * normal).z);
  fcolor = color * mix(facing, 1.0, ambient);
  gl_Position = PM * VM * TG * vec4(vertex, 1.0);
}
