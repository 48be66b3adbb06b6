// The camera that is being looked at, as opposed to the one that is looking.
uniform mat4 subjectView;
uniform mat4 subjectProjection;
uniform vec2 subjectDepths;

bool inVolume(vec4 eye)
{
  vec4 clip = subjectProjection * eye;
  // Distances keep their precision where clip z does not.
  return max(abs(clip.x), abs(clip.y)) <= clip.w * 1.00001 && -eye.z >= subjectDepths.x && -eye.z <= subjectDepths.y;
}
