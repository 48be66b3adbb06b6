#version 330 core

in vec3 fcolor; // interpolated between the triangle's vertices
out vec4 FragColor;

void main()
{
  FragColor = vec4(fcolor, 1.0);
}
