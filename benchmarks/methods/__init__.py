"""How well the methods solve problems."""
