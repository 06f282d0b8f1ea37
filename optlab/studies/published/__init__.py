"""The sources' published figures, and their reproduction."""
