"""One method with and without its operators."""
