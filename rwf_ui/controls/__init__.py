"""Each page's table of settings, and the machinery that keeps them in the link."""
