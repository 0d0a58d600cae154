"""The Step size page."""
