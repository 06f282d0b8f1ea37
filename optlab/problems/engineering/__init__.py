"""Designs, trusses and a spacecraft's trajectory."""
