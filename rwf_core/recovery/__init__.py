"""`load_measurements` and `recover`: choose an instrument, fit, test the fit, save."""
