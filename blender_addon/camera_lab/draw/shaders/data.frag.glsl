in vec3 normal;
in float eyeDistance;
uniform bool wantObject;
out vec4 data;

void main()
{
  vec3 inBlender = normalize(normal) * mat3(lab_world);
  data = wantObject ? vec4(lab_object, eyeDistance, 0.0, 0.0) : vec4(inBlender, eyeDistance);
}
