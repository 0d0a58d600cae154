"""Drop a sound's phases, recover them, and listen."""
