"""The page on phase retrieval without masks."""
