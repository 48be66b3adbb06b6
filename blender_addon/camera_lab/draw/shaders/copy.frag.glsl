void main()
{
  ivec2 size = textureSize(image, 0);
  vec4 c = texelFetch(image, min(ivec2(uv * vec2(size)), size - 1), 0);
  if (conversion == 1) { // sRGB with straight alpha, to linear and premultiplied
    c.rgb = decode(c.rgb) * c.a;
  }
  if (conversion == 3) {
    c.rgb = forWindow(c.rgb);
  }
  c *= gain;
  if (conversion == 2) { // the reverse of 1
    c.a = min(c.a, 1.0);
    c.rgb = c.a > 0.0 ? encode(c.rgb / c.a) : vec3(0.0);
  }
  FragColor = c;
}
