#version 330 core

uniform vec3 ink = vec3(1.0, 0.5, 0.1); // a uniform of your own becomes a field in the panel
out vec4 FragColor;

void main()
{
  FragColor = vec4(ink, 1.0);
}
