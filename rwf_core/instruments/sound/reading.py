"""From a user's files to a spectrogram. They may hold its settings too, under the names that librosa gives them."""

import re
from dataclasses import dataclass, field

import numpy as np

from ... import checks
from ...arrays import Array
from ...checks import InputError
from ...files.audio import MAX_RATE, MIN_RATE
from ...files.formats import blamed_on
from ...files.names import Role
from ..common.appearance import could_be_magnitudes
from ..common.choices import Choices, Parameter, ParameterNeeded
from ..common.given_files import GivenFiles
from ..common.instrument import Instrument, Measurements
from ..common.inventory import Candidate, find, listed
from ..common.roles import ChoiceNeeded
from .spectrogram import MAX_WINDOW, MIN_WINDOW, Spectrogram

HOP = Parameter("hop", "Hop", "The samples from one frame to the next: librosa's hop_length.", is_whole=True)
RATE = Parameter("sample_rate", "Sample rate", "Samples per second, such as 22050.", is_whole=True)
WINDOW = Parameter(
    "window",
    "Window",
    "The samples in a spectrogram's window: librosa's n_fft. Without it, the number of frequencies tells.",
    is_whole=True,
    is_folded=True,
)
LENGTH = Parameter(
    "length",
    "Length",
    "The samples in a sound. Without it, the most that its spectrogram allows.",
    is_whole=True,
    is_folded=True,
)
PARAMETERS = (HOP, RATE, WINDOW, LENGTH)

_STORED_AS = {
    HOP.name: ("hop", "hoplength", "hopsize"),
    RATE.name: ("sr", "fs", "rate", "samplerate", "samplingrate"),
    WINDOW.name: ("nfft", "window", "nperseg", "fftsize"),
    LENGTH.name: ("length", "nsamples"),
}
_SPECTROGRAM_WORDS = {"spectrogram", "stft", "melspectrogram"}
_TRUTH_WORDS = {"audio", "sound", "waveform", "wav"}
_FEWEST_USUAL_BINS = 65
_BASS_HEAVY = 4  # the mean of the lowest quarter of the frequencies over that of the highest; for a pattern, about 1


@dataclass(frozen=True, eq=False)
class SoundMeasurements(Measurements):
    rate: int = field(kw_only=True)


def claims(files: GivenFiles, choices: Choices) -> bool:
    tables = _tables(files)
    if any((choices.matrix, choices.masks, choices.support)):
        return False
    if any(each.role in (Role.MATRIX, Role.MASKS, Role.SUPPORT) and each.naming[1] > 1 for each in files.candidates):  # type: ignore[index]
        return False
    if choices[HOP] is not None or (tables and _stored(files, HOP) is not None):
        return True
    if any(_words(each) & _SPECTROGRAM_WORDS for each in tables):
        return True
    return len(files.candidates) == len(tables) == 1 and _looks_like_one(tables[0])


def read(instrument: Instrument, files: GivenFiles, choices: Choices) -> Measurements:
    table, notes = _spectrogram_among(files, choices), files.notes()
    y = _magnitudes(table, choices, notes)
    told = {}
    for parameter in PARAMETERS:
        if (value := choices[parameter]) is None and (value := _stored(files, parameter)) is not None:
            notes.append(f"The {parameter.label.lower()} in the file is {value:g}.")
        told[parameter.name] = value
    if needed := [each for each in (HOP, RATE) if told[each.name] is None]:
        question = f"What {'is' if len(needed) == 1 else 'are'} its {' and '.join(n.label.lower() for n in needed)}?"
        raise ParameterNeeded(f"{table} was taken for the spectrogram of a sound.", question, *needed)
    y, window = _oriented(y, told[WINDOW.name], notes)
    hop = checks.integer(HOP.name, told[HOP.name], 1, window)
    rate = checks.integer(RATE.name, told[RATE.name], MIN_RATE, MAX_RATE)

    shortest = (y.shape[1] - 1) * hop + window % 2
    truth = next((each for each in files.candidates if _is_truth(each, shortest, hop)), None)
    if (length := told[LENGTH.name]) is None:
        length = truth.size if truth else shortest + min(hop - 1, window // 2)
    A = Spectrogram(checks.integer(LENGTH.name, length, max(shortest, 1), shortest + hop - 1), window, hop)
    notes.append(
        f"With a Hann window of {window:,} samples and a hop of {hop:,}, that is {A.length / rate:.3g} s of sound, "
        f"and {np.count_nonzero(~np.isnan(y)) / A.length:.2g} measurements for each sample."
    )
    truth = truth if truth and truth.size == A.length else None
    if truth:
        notes.append(f"{truth} was taken for the true sound. It only serves to report the error, between the frames.")
    if rest := [each for each in files.candidates if each not in (table, truth) and not each.stored.is_fallback]:
        notes.append(f"Not used: {listed(rest)}.")
    x = truth.values.astype(float) if truth else None
    return SoundMeasurements(A, y, instrument, (A.length,), (*notes, *files.unread), x, rate=rate)


def _tables(files: GivenFiles) -> list[Candidate]:
    return [each for each in files.candidates if len(each.shape) == 2 and not each.stored.is_fallback]


def _words(candidate: Candidate) -> set[str]:
    return set(re.findall("[a-z]+", candidate.label.lower()))


def _has_usual_bins(count: int) -> bool:
    return count >= _FEWEST_USUAL_BINS and (count - 1).bit_count() == 1


def _looks_like_one(table: Candidate) -> bool:
    """A diffraction pattern is about as bright at one edge as at the other."""
    rows, columns = table.shape
    if table.stored.is_picture or _has_usual_bins(rows) == _has_usual_bins(columns) or not could_be_magnitudes(table):
        return False
    levels = np.nansum(table.values, axis=int(_has_usual_bins(rows)), dtype=float)
    return bool(levels[: levels.size // 4].sum() > _BASS_HEAVY * levels[-(levels.size // 4) :].sum())


def _stored(files: GivenFiles, parameter: Parameter) -> float | None:
    for name, contents in files.contents.items():
        for each in contents.arrays:
            spelled = re.sub("[^a-z]", "", re.split(r"[/.]", each.name)[-1].lower())
            if spelled in _STORED_AS[parameter.name] and set(each.shape) <= {1} and each.kind in "iuf":
                with blamed_on(name):
                    return np.asarray(each).item()
    return None


def _spectrogram_among(files: GivenFiles, choices: Choices) -> Candidate:
    tables = [find(files.candidates, "y", choices.y)] if choices.y else _tables(files)
    named = [each for each in tables if _words(each) & _SPECTROGRAM_WORDS]
    tables = named or [each for each in tables if each.role in (Role.MAGNITUDES, Role.INTENSITIES)] or tables
    if len(tables) > 1:
        raise ChoiceNeeded(f"The spectrogram could be any of {listed(tables)}. Choose by name.")
    if not tables or len(tables[0].shape) != 2:
        raise InputError(
            f"A spectrogram is one array of frequencies by frames, but there is only: "
            f"{listed(tables or files.candidates) or 'no array'}. Save one channel's abs(librosa.stft(x))."
        )
    return tables[0]


def _magnitudes(table: Candidate, choices: Choices, notes: list[str]) -> Array:
    words = _words(table)
    if words & {"mel", "melspectrogram", "melspec"}:
        raise InputError(f"{table} is named as a mel spectrogram, which has merged its frequencies. Save the STFT's.")
    if table.stored.kind == "c":
        raise InputError(f"{table} is complex, so it still has its phases. Save its absolute values.")
    if "db" in words or not could_be_magnitudes(table):
        if not np.nan_to_num(table.values).any():
            raise InputError(f"{table} holds only zeros or NaN, so there is nothing to recover. Check the file.")
        raise InputError(f"{table} looks like decibels or logarithms. Save the magnitudes, such as 10 ** (dB / 20).")
    y = table.values.astype(float)
    y[np.isinf(y)] = np.nan
    is_named_power = table.role is Role.INTENSITIES or "power" in words
    if is_named_power if choices.intensities is None else choices.intensities:
        notes.append(f"{table} was taken for a power spectrogram. Its square roots are the magnitudes.")
        return np.sqrt(np.maximum(y, 0))
    notes.append(f"{table} was taken for the magnitudes of a spectrogram.")
    return y


def _oriented(y: Array, window: float | None, notes: list[str]) -> tuple[Array, int]:
    """Frequencies by frames, and the window."""
    if window is None:
        is_turned = _has_usual_bins(y.shape[1]) and not _has_usual_bins(y.shape[0])
        window = 2 * (y.shape[is_turned] - 1)
    size = checks.integer(WINDOW.name, window, MIN_WINDOW, MAX_WINDOW)
    if size // 2 + 1 not in y.shape:
        raise InputError(
            f"window = {size} gives {size // 2 + 1} frequencies, but the spectrogram is {y.shape[0]}×{y.shape[1]}. "
            "Give its n_fft. A mel or a cropped spectrogram cannot be read."
        )
    if len(y) != size // 2 + 1:
        notes.append("Its rows were taken for the frames.")
    return np.ascontiguousarray(y if len(y) == size // 2 + 1 else y.T), size


def _is_truth(candidate: Candidate, shortest: int, hop: int) -> bool:
    is_named = candidate.role is Role.TRUTH or candidate.label == "y" or _words(candidate) & _TRUTH_WORDS
    fits = len(candidate.shape) == 1 and shortest <= candidate.size < shortest + hop and candidate.stored.kind != "c"
    return bool(is_named and fits and np.isfinite(candidate.values).all() and candidate.values.any())
