"""Constrained problems small enough to work by hand."""

from importlib import import_module

# Problems are listed in the order in which they are imported.
for _module in ("es_penalty", "consensus_demos"):
    import_module(f"{__name__}.{_module}")
