"""Pictures: loading them, simulating coded diffraction patterns, and rebuilding them."""
