"""Trace to scene to bytes: the Python half of assets/player/."""
