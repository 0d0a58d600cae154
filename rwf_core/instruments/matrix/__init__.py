"""Magnitudes through a matrix."""
