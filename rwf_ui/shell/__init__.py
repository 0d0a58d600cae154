"""What every page uses: menu, frame, controls and link, jobs and the cache."""
