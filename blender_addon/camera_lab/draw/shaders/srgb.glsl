vec3 decode(vec3 c)
{
  return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), step(0.04045, c));
}

vec3 encode(vec3 c)
{
  return mix(c * 12.92, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

// A window's overlay buffer is linear, and Blender shows it with a plain gamma of 2.2.
vec3 forWindow(vec3 c)
{
  return pow(c, vec3(2.2));
}
