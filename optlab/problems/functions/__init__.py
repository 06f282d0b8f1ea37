"""Test functions without constraints."""

from importlib import import_module

# Problems are listed in the order in which they are imported.
for _module in ("classic", "valleys", "two_dimensional", "multimodal", "hartmann_shekel"):
    import_module(f"{__name__}.{_module}")
