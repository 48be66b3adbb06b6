"""GPU resources and drawing. The viewport and the render engine both draw through this package."""
