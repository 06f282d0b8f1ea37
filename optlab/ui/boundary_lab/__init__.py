"""The Boundary lab, a folder for each of its parts."""
