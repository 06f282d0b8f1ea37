"""The Problems page: the gallery and the editor."""
