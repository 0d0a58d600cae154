"""Users' files of measurements: reading them, and judging what is recovered from them."""
