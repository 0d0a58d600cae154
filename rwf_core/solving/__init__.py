"""`solve`: preparing a problem, the one loop, stopping and results."""
