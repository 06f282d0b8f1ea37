"""Live controls: the pictures that answer while a slider or a handle is held."""
