"""What the library and its studies cost in time and memory."""
