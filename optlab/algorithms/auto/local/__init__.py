"""The local part: searches that follow slopes."""
