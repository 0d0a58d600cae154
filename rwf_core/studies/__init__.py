"""What the pages compute."""
