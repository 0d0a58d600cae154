"""Computed sounds, for examples."""

import numpy as np

from ...arrays import Array
from ...seeds import Stream, generator

RATE = 16_000


def _times(seconds: float) -> Array:
    return np.arange(round(seconds * RATE)) / RATE


def melody(semitones: tuple[int, ...] = (0, 4, 7, 12, 11, 7, 9, 5), beat: float = 0.25) -> Array:
    """Plucked notes above middle C, whose higher partials die sooner."""
    t = _times(beat * (len(semitones) + 1))
    x = np.zeros(t.size)
    for place, semitone in enumerate(semitones):
        age, pitch = np.maximum(t - place * beat, 0), 261.63 * 2 ** (semitone / 12)
        partials = sum(np.sin(2 * np.pi * k * pitch * age) * np.exp(-(4 + 1.5 * k) * age) / k for k in range(1, 9))
        x += partials * np.minimum(age / 0.005, 1)
    return _finished(x)


def drums() -> Array:
    """A bass drum and a snare in turn, with a cymbal on each half beat."""
    t = _times(2)
    noise = generator(0, Stream.SIGNAL).standard_normal(t.size)
    bass, snare, cymbal = t % 1, (t + 0.5) % 1, t % 0.25
    x = np.sin(2 * np.pi * (70 * bass + 4 * (1 - np.exp(-30 * bass)))) * np.exp(-12 * bass)
    x += (0.4 * noise + 0.5 * np.sin(2 * np.pi * 190 * snare)) * np.exp(-25 * snare)
    return _finished(x + 0.12 * np.gradient(noise) * np.exp(-70 * cymbal))


def vowel() -> Array:
    """A sung "ah" that slides up a fifth, with vibrato."""
    t = _times(0.8)
    pitch = 150 * 1.5 ** (t / t[-1]) * (1 + 0.02 * np.sin(2 * np.pi * 6 * t))
    turns, x = np.cumsum(pitch) / RATE, np.zeros(t.size)
    for k in range(1, 25):
        resonance = sum(1 / np.hypot(1, (k * pitch - formant) / 80) for formant in (750, 1200, 2600))
        x += resonance / k * np.sin(2 * np.pi * k * turns)
    return _finished(x * np.sin(np.pi * t / t[-1]).clip(0) ** 0.5)


def _finished(x: Array) -> Array:
    fade = np.minimum(np.arange(x.size)[::-1] / (0.02 * RATE), 1)
    return 0.7 * fade * x / np.abs(x).max()
