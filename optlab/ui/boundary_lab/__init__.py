"""The Boundary lab page, a module for each of its parts."""
