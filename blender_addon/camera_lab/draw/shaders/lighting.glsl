uniform mat4 lights; // directions in its first three columns; fixed, so a surface looks alike in every view

// Brightness, as a factor on an sRGB colour.
float shade(vec3 normal)
{
  vec3 facing = normalize(normal) * mat3(lights);
  float light = 0.2 + 0.08 * facing.z + dot(max(facing, 0.0), vec3(0.62, 0.36, 0.16));
  return sqrt(min(light, 1.0));
}
