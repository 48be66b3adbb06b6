in vec3 position;
uniform sampler2D seen;   // the subject's picture: the object in x, and the distance in y
uniform mat4 tints;       // columns: visible, occluded, back-facing, outside
uniform vec3 pixelSize;   // at distance d a texel of it is x + y d wide; z is the sign of depth
uniform bool inWindow;
out vec4 FragColor;

bool occluded(vec4 eye)
{
  vec4 clip = subjectProjection * eye;
  ivec2 size = textureSize(seen, 0);
  ivec2 first = ivec2(floor((clip.xy / clip.w * 0.5 + 0.5) * vec2(size) - 0.5));
  float slack = 2.0 * (pixelSize.x - pixelSize.y * eye.z);
  // On a plane, however steep, a point is never deeper than all four samples round it.
  for (int i = 0; i < 4; i++) {
    vec2 texel = texelFetch(seen, clamp(first + ivec2(i % 2, i / 2), ivec2(0), size - 1), 0).xy;
    if (texel.x == 0.0 || pixelSize.z * (-eye.z - texel.y) <= slack) {
      return false;
    }
  }
  return true;
}

void main()
{
  vec4 eye = subjectView * vec4(position, 1.0);
  vec3 ahead = subjectProjection[3][3] == 0.0 ? eye.xyz : vec3(0.0, 0.0, -1.0);
  vec3 outwards = cross(normalize(dFdx(eye.xyz)), normalize(dFdy(eye.xyz))) * (gl_FrontFacing ? 1.0 : -1.0);
  FragColor = tints[!inVolume(eye) ? 3 : dot(outwards, ahead) > 0.0 ? 2 : occluded(eye) ? 1 : 0];
  FragColor.rgb = inWindow ? forWindow(FragColor.rgb) : FragColor.rgb;
}
