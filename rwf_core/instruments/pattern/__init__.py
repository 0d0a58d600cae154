"""A single diffraction pattern, without masks."""
