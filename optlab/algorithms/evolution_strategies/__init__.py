"""Evolution strategies, with one objective or an archive of several."""
