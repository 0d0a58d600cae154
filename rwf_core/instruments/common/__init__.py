"""What every instrument is made of, and what several share."""
