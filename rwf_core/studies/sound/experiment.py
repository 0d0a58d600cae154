"""A sound whose phases are dropped. A solver sees only the operator and the magnitudes."""

import math

import numpy as np

from ...arrays import Array
from ...checks import InputError
from ...files.audio import Sound
from ...instruments.sound.likeness import spectral_error
from ...instruments.sound.spectrogram import MIN_WINDOW, Spectrogram, magnitudes
from ...solving.options import Options
from ...solving.run import Run

ALGORITHM_NAMES = ("auto", "altmin", "rwf", "raar", "hio")  # the others are made for random measurements
USUAL_WINDOW_MS = 32  # long enough to part a voice's harmonics, and shorter than a syllable


def window_for(rate: int, milliseconds: float = USUAL_WINDOW_MS) -> int:
    """The largest power of two that is no longer."""
    return max(MIN_WINDOW, 2 ** math.floor(math.log2(rate * milliseconds / 1000)))


class Experiment:
    def __init__(self, sound: Sound, window: int, hop: int) -> None:
        self.sound, count = sound, sound.samples.size
        Spectrogram(1, window, hop)  # refuses a bad window or hop
        if count < window:
            raise InputError(
                f"The sound has {count:,} samples, fewer than one window of {window:,}. "
                "Give a longer sound, or a shorter window."
            )
        if not sound.samples.any():
            raise InputError("The sound is silent, so it has no phases to recover. Check the file, or the microphone.")
        # With a long hop, the last samples would lie under a window's edge, or under none.
        self._padding = -count % hop if 3 * hop > window else 0
        self.A = Spectrogram(count + self._padding, window, hop)
        # At a peak of 1, single precision holds a file of floats at any level.
        self._peak = float(np.abs(sound.samples).max())
        self.y = magnitudes(self.A, np.pad(sound.samples / self._peak, (0, self._padding)))

    @property
    def ratio(self) -> float:
        """m/n."""
        return self.y.size / self.A.length

    def start(self, algorithm: str, max_passes: int, seed: int = 0) -> Run:
        return Run(self.A, self.y, Options(algorithm, max_passes=max_passes, seed=seed))

    def samples_of(self, x: Array) -> Array:
        """An estimate at the sound's own length and level."""
        return x[: self.sound.samples.size] * self._peak

    def error(self, samples: Array) -> float:
        """Against the original, between the frames."""
        z, x = ((each / self._peak).astype(np.float32, copy=False) for each in (samples, self.sound.samples))
        return spectral_error(z, x, self.A.window, self.A.hop)
