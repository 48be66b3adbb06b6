in vec3 position;
in vec3 normal;
in vec3 color;
uniform vec4 rejected; // the colour that clipped geometry fades to, and how far it has
uniform float flatness;
out vec4 FragColor;

void main()
{
  vec4 eye = subjectView * vec4(position, 1.0);
  vec3 lit = color * shade(normal);
  if (!inVolume(eye)) {
    if (rejected.a >= 1.0) {
      discard;
    }
    lit = mix(lit, rejected.rgb, rejected.a);
  }
  FragColor = vec4(lit, 1.0);
  // As the scene flattens, the subject's own depth takes over, so the flat image is the subject's picture.
  vec4 clip = subjectProjection * eye;
  gl_FragDepth = flatness > 0.0 ? mix(gl_FragCoord.z, 0.5 + 0.499 * clip.z / clip.w, flatness) : gl_FragCoord.z;
}
