"""Methods in which masses attract one another."""
