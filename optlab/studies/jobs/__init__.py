"""Studies that a page starts, and the queue in which they wait."""
