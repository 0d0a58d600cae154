"""What each page says about a result. Every sentence is computed from it."""
