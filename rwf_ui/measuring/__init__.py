"""The page on what one magnitude tells."""
