"""How fast the pages answer in a browser."""
