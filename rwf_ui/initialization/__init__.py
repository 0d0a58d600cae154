"""The Initialization page."""
