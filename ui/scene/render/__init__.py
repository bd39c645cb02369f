"""From shapes in the world to pixels: the camera, the mesh and its painter."""
