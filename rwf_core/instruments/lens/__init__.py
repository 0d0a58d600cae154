"""A lens, from pictures of a point through focus."""
