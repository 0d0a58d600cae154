"""Spectrograms of half a second of sound. The error is that of the magnitudes between the frames."""

import numpy as np
from scipy.signal import ShortTimeFFT, get_window

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.files.writing import npz_bytes
from rwf_core.instruments.common.fits import Recovery
from rwf_core.instruments.sound.likeness import spectral_error
from rwf_core.studies.sound.samples import SAMPLES, load_sample

from . import Kinds, Problem, between

DRAWS = 8
_LENGTH, _WINDOW, _HOP = 8000, 512, 128


def _excerpt(rng: np.random.Generator) -> Array:
    x = load_sample(str(rng.choice([*SAMPLES, "speech", "speech"]))).samples
    return x[rng.integers(x.size - _LENGTH) :][:_LENGTH].astype(float)


def _spectrogram(x: Array, hop: int = _HOP, window: Array | None = None) -> Array:
    window = get_window("hann", _WINDOW) if window is None else window
    return np.abs(ShortTimeFFT(window, hop, 1).stft(np.pad(x, (0, _WINDOW)), 0, 1 + x.size // hop))


def _problem(x: Array, y: Array, hop: int = _HOP, unseen: str = "") -> Problem:
    def error(found: Recovery) -> float:
        return spectral_error(np.pad(found.x, (0, x.size))[: x.size], x, _WINDOW, hop)

    return Problem(rwf.load_measurements(npz_bytes({"spectrogram": y, "hop": hop, "sr": 16_000})), error, unseen)


def _clean(rng: np.random.Generator, hops: tuple[int, ...]) -> Problem:
    x, hop = _excerpt(rng), int(rng.choice(hops))
    return _problem(x, _spectrogram(x, hop), hop)


def _noisy(rng: np.random.Generator) -> Problem:
    y = _spectrogram(x := _excerpt(rng))
    return _problem(x, y * np.exp(between(rng, 0.02, 0.6) * rng.standard_normal(y.shape)))


def _wrong_hop(rng: np.random.Generator) -> Problem:
    """A steady tone that is stretched in time is another steady tone, so the data may not show it."""
    x = _excerpt(rng)
    return _problem(x, _spectrogram(x, int(rng.choice([64, 100, 160, 200, 256]))), unseen="hop")


def _with_gaps(rng: np.random.Generator) -> Problem:
    y = _spectrogram(x := _excerpt(rng))
    first, size = rng.integers(40), rng.integers(2, 20)
    match rng.integers(3):
        case 0:
            y[rng.random(y.shape) < rng.uniform(0.02, 0.5)] = np.nan
        case 1:
            y[:, first : first + size] = np.nan
        case _:
            y[first // 4 : first // 4 + size] = np.nan
    return _problem(x, y)


def _wrong_model(rng: np.random.Generator) -> Problem:
    """Powers or compressed magnitudes, or another window."""
    x = _excerpt(rng)
    if rng.integers(2):
        return _problem(x, _spectrogram(x) ** rng.choice([2, 0.5, 0.3]))
    windows = get_window("hamming", _WINDOW), np.ones(_WINDOW), np.pad(get_window("hann", 320), 96)
    return _problem(x, _spectrogram(x, window=windows[rng.integers(len(windows))]))


KINDS: Kinds = {
    "sound": lambda rng: _clean(rng, (64, 100, 128)),
    "noisy": _noisy,
    "too few": lambda rng: _clean(rng, (192, 256, 320, 400)),
    "wrong geometry": _wrong_hop,
    "missing entries": _with_gaps,
    "wrong model": _wrong_model,
}
