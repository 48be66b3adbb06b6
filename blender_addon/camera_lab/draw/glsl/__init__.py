"""Translates OpenGL 3.3 shaders into what GPUShaderCreateInfo takes. It needs no GPU and no bpy."""
