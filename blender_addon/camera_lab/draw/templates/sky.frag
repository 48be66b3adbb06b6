#version 330 core

in vec3 ray;
uniform vec3 worldUp;
uniform vec3 zenithColor = vec3(0.15, 0.35, 0.8);
uniform vec3 horizonColor = vec3(0.85, 0.9, 0.95);
uniform vec3 groundColor = vec3(0.35, 0.3, 0.25);
out vec4 FragColor;

void main()
{
  float height = dot(normalize(ray), worldUp);
  FragColor = vec4(mix(horizonColor, height > 0.0 ? zenithColor : groundColor, sqrt(abs(height))), 1.0);
}
