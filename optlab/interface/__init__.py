"""What the arguments of `minimize` turn into: a problem, workers, and things that watch the run."""
