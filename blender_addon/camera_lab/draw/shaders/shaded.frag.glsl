in vec3 normal;
in vec3 color;
out vec4 FragColor;

void main()
{
  FragColor = vec4(color * shade(gl_FrontFacing ? normal : -normal), 1.0);
}
