"""Coded diffraction: one pattern behind each of several masks."""
