"""The style, the player and the chart helpers that the pages share."""
