"""What to show of a run, for how long and from where, all worked out from its trace."""
