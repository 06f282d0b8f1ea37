"""From an exercise as it is pasted to its objective, its constraints and its constants."""
