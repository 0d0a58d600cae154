"""Simulated signals, noise and problems."""
