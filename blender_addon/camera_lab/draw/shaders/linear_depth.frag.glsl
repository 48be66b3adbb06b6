in float eyeDistance;
uniform vec2 depthRange;
out vec4 FragColor;

void main()
{
  FragColor = vec4(vec3((eyeDistance - depthRange.x) / (depthRange.y - depthRange.x)), 1.0);
}
