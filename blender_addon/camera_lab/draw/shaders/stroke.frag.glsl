void main()
{
  // across.xy is the offset from the stroke's spine in pixels, and across.z its half width.
  float cover = clamp(across.z + 0.5 - length(across.xy), 0.0, 1.0);
  FragColor = vec4(inWindow ? forWindow(tone.rgb) : tone.rgb, tone.a * cover * opacity);
}
