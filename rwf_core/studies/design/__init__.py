"""Design an algorithm from one family of updates, and score it against the published ones."""
