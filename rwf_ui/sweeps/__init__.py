"""What the five experiment pages share."""
