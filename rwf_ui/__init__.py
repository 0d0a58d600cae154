"""What the pages share, and the command line. Nothing here is public."""
