"""Ptychography: overlapping frames of one probe."""
