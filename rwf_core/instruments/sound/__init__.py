"""A sound, measured by its spectrogram."""
