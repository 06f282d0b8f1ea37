"""From one line of text to a tree, and from a tree to LaTeX."""
