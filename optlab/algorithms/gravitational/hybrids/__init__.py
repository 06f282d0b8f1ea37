"""A global stage followed by a stage that refines its answer."""
