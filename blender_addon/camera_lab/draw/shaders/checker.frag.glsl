in vec2 uv;
in vec3 color;
out vec4 FragColor;

void main()
{
  // The offset keeps a face whose UV is constant off the edge between two squares.
  vec2 square = floor(uv * 8.0 + 1e-4);
  FragColor = vec4(mod(square.x + square.y, 2.0) < 1.0 ? 0.25 * color : mix(color, vec3(1.0), 0.6), 1.0);
}
