in vec3 normal;
out vec4 FragColor;

void main()
{
  FragColor = vec4(normalize(normal) * 0.5 + 0.5, 1.0);
}
