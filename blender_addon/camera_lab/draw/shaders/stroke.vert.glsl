void main()
{
  gl_Position = position;
  tone = color;
  across = edge;
}
