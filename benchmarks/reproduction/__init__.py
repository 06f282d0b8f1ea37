"""The runs behind the shipped verdicts on the sources."""
