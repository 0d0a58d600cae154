"""An instrument that is read from two arrays: the measurements, and what made them."""

from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...checks import InputError
from ...files.names import Y_ROLES, Role
from ...files.stored import Stored
from .choices import ARRAY_CHOICES, Choices
from .detector import leave_out_bad_pixels, magnitudes
from .given_files import GivenFiles
from .instrument import Instrument, Measurements
from .inventory import Candidate, listed
from .roles import ChoiceNeeded, Pairing


class PairedInstrument(Instrument, ABC):
    choices: tuple[str, ...] = (*ARRAY_CHOICES, *Instrument.choices)

    @abstractmethod
    def assemble(self, pairing: Pairing, y: Array, choices: Choices, notes: list[str]) -> Measurements:
        """`y` holds the magnitudes, in the shape that was stored."""

    def read(self, files: GivenFiles, choices: Choices) -> Measurements:
        pairing = files.pairing(choices)
        if pairing.kind is not self.role:
            raise ChoiceNeeded(
                f"These arrays do not look like {self.label}: {listed(files.candidates)}. Choose by name."
            )
        notes = files.notes()
        choices = _as_declared(pairing.y.stored, choices, notes)
        y = magnitudes(pairing, choices, notes)
        darks = [each for each in files.candidates if each.role is Role.DARK and each.file == pairing.y.file]
        if darks := [each for each in darks if each.shape == y.shape and choices.intensities]:
            y = np.sqrt(np.maximum(y**2 - darks[0].values, 0))
            notes.append("The dark frame was subtracted.")
        used = [
            pairing.operator,
            pairing.y,
            *darks,
            *leave_out_bad_pixels(y, pairing, files.candidates, choices, notes),
        ]
        if np.isnan(y).all():
            raise InputError(f"{pairing.y} has no measurement left: all are NaN or marked as bad. Check the file.")
        data = self.assemble(pairing, y, choices, notes)
        rest = [each for each in files.candidates if each not in used and not each.stored.is_fallback]
        truths = [(each, x) for each in rest if (x := _as_truth(each, data.signal_shape, pairing.kind)) is not None]
        if truths:
            truth, x = max(truths, key=lambda found: found[0].naming.strength if found[0].naming else 0)
            notes.append(f"{truth} was taken for the true signal. It only serves to report the error.")
            data, rest = replace(data, x=x), [each for each in rest if each is not truth]
        if rest := [each for each in rest if not (pairing.y.stored.is_fallback and each.file == pairing.y.file)]:
            notes.append(f"Not used: {listed(rest)}.")
        return replace(data, notes=(*notes, *files.unread))


def _as_declared(y: Stored, choices: Choices, notes: list[str]) -> Choices:
    """What the format says stands in for what the user has not said."""
    if choices.intensities is None and y.role in Y_ROLES:
        choices = replace(choices, intensities=y.role is Role.INTENSITIES)
    if choices.centered is None and y.is_centered is not None:
        notes.append(f"The file says that the zero frequency is in the {'middle' if y.is_centered else 'corner'}.")
        choices = replace(choices, centered=y.is_centered)
    return choices


def _as_truth(candidate: Candidate, shape: tuple[int, ...], kind: Role) -> Array | None:
    """A faulty one is no reason to refuse the measurements."""
    is_smaller = (
        kind is Role.SUPPORT and len(candidate.shape) == len(shape) and all(np.less_equal(candidate.shape, shape))
    )
    is_flat = min(len(candidate.shape), len(shape)) == 1 and candidate.size == np.prod(shape)
    if candidate.role is not Role.TRUTH or not (candidate.shape == shape or is_smaller or is_flat):
        return None
    x = candidate.values.astype(complex if candidate.stored.kind == "c" else float)
    if not np.isfinite(x).all() or not x.any():
        return None
    if is_smaller:
        return np.pad(x, [(0, side - own) for side, own in zip(shape, x.shape, strict=True)])
    return x.reshape(shape, order="F" if candidate.stored.column_major else "C")
