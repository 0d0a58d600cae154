"""A stored spectrogram of the user's own."""

from functools import cache

import numpy as np

from ...files.audio import sound_bytes
from ...files.writing import npz_bytes
from ...solving.results import Result
from ..common.choices import Choices
from ..common.fits import Arguments, Fits, Recovery
from ..common.given_files import GivenFiles
from ..common.instrument import Check, Example, Instrument, Measurements, SampleFile
from . import reading, synthesis
from .checks import recover_sound
from .spectrogram import Spectrogram, magnitudes

_PEAK = 0.9  # of the WAV file. A stored spectrogram may have any scale.


def _spectrogram() -> bytes:
    x = synthesis.vowel()
    y = magnitudes(A := Spectrogram(x.size), x).astype(np.float32)
    return npz_bytes({"spectrogram": y, "hop_length": A.hop, "sr": synthesis.RATE})


_SAMPLE = SampleFile("spectrogram.npz", "A sound's spectrogram, with its hop and sample rate", cache(_spectrogram))


class Sound(Instrument):
    name, label = "sound", "a spectrogram"
    operator_types = (Spectrogram,)
    samples = (_SAMPLE,)
    examples = {"sound": Example("A spectrogram", "the spectrogram of a sung vowel", _SAMPLE, 100)}
    parameters = reading.PARAMETERS
    choices = ("y", "intensities", "algorithm")
    max_passes = usual_passes = 200
    scale_hint = ", as for an STFT that is scaled otherwise than librosa's"

    def claims(self, files: GivenFiles, choices: Choices) -> bool:
        return reading.claims(files, choices)

    def read(self, files: GivenFiles, choices: Choices) -> Measurements:
        return reading.read(self, files, choices)

    def recover(self, data: Measurements, fits: Fits, arguments: Arguments, standard: Check) -> Recovery:
        return recover_sound(data, fits, arguments)

    def frame_and_fit(self, data: Measurements, result: Result, frame: int) -> tuple[np.ndarray, np.ndarray]:
        """With the low frequencies at the bottom."""
        return data.y[::-1], magnitudes(data.A, result.x)[::-1]

    def other_files(self, data: Measurements, result: Result) -> dict[str, bytes]:
        if not isinstance(data, reading.SoundMeasurements):
            return {}
        peak = np.abs(result.x).max()
        is_at_recording_level = _PEAK / 100 < peak <= 1
        return {".wav": sound_bytes(result.x if is_at_recording_level else result.x * (_PEAK / (peak or 1)), data.rate)}
