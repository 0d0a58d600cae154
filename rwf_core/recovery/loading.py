"""`load_measurements`: from a user's files to the A and y that `solve` takes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .. import checks
from ..checks import InputError
from ..files.formats import Source, name_of, open_files
from ..files.limits import Allowance, Limits
from ..instruments import INSTRUMENTS, all_parameters
from ..instruments.common.choices import Choices, ParameterNeeded
from ..instruments.common.given_files import GivenFiles
from ..instruments.common.instrument import Instrument, Measurements
from ..notes import Note

NO_EFFECT = "no-effect"  # the code of a note
MAX_FILES = 100

T = TypeVar("T")


def load_measurements(
    *files: Source | Sequence[Source],
    y: str | None = None,
    matrix: str | None = None,
    masks: str | None = None,
    support: str | None = None,
    bad_pixels: str | None = None,
    intensities: bool | None = None,
    centered: bool | None = None,
    stacking: str | None = None,
    focus_distance: float | None = None,
    positions: str | None = None,
    kind: str | None = None,
    **parameters: Any,
) -> Measurements:
    """Read a matrix or masks with their magnitudes, a single pattern, a scan, a spectrogram or a focal stack.

    Args:
        files: Paths, bytes or binary files, in any order: NumPy, MATLAB, HDF5, CXI, TIFF, PNG or text.
        y, matrix, masks, support, bad_pixels: The name of the array that plays this role, where the usual names
            and the shapes do not tell. `support` and `bad_pixels` also take "none".
        intensities: True if the measurements are squared magnitudes. None goes by their name.
        centered: True if the zero frequency is in the middle of each pattern.
        stacking: The axis that counts the masks, "first" or "last"; or "single" for one 2-D mask.
        focus_distance: For a near-field scan, from the focus to the sample, in meters.
        positions: What to do to a scan's positions: "mirror-x", "mirror-y", "mirror-both", "swap", or a swap and
            then a mirror, such as "swap-mirror-x".
        kind: The instrument, where the files do not tell. The result's `kind` says which one was taken.
        parameters: Whatever else an instrument must be told. `rwf-lab solve --help` lists them, as flags.
    """
    parameters |= {"stacking": stacking, "focus_distance": focus_distance, "positions": positions}
    given = Choices(y, matrix, masks, support, bad_pixels, intensities, centered, kind).given
    choices = _checked(Choices.of(**given, **parameters))
    sources = [each for given in files for each in (given if isinstance(given, list | tuple) else [given])]
    with opened([(name_of(source, place), source) for place, source in enumerate(sources, 1)]) as reader:
        return reader.load(choices)


def _checked(choices: Choices) -> Choices:
    checks.choice("kind", choices.kind, (None, *INSTRUMENTS))
    known = all_parameters()
    for name, value in choices.parameters:
        known[checks.choice("An argument's name", name, known)].check(value)
    return choices


@contextmanager
def opened(files: Sequence[tuple[str, Any]], limits: Limits | None = None) -> Iterator["OpenFiles"]:
    """`files` holds (name, source)."""
    if not 1 <= len(files) <= MAX_FILES:
        raise InputError(f"{len(files)} files were given. Give from 1 to {MAX_FILES}.")
    allowance = Allowance(limits)
    # A file may hold any bit pattern. Values that matter are checked, by name.
    with ExitStack() as stack, np.errstate(all="ignore"):
        yield OpenFiles(open_files(files, allowance, stack), allowance)


class OpenFiles(GivenFiles):
    def instrument(self, choices: Choices) -> Instrument:
        return self._whatever_the_names(self._instrument, choices)

    def load(self, choices: Choices) -> Measurements:
        return self._whatever_the_names(self._load, _checked(choices))

    def _whatever_the_names(self, attempt: Callable[[Choices], T], choices: Choices) -> T:
        """A file's name is a hint, and never a reason to refuse."""
        try:
            return attempt(choices)
        except InputError as error:
            if isinstance(error, ParameterNeeded) or not self.forget_file_names():
                raise
            return attempt(choices)

    def _instrument(self, choices: Choices) -> Instrument:
        if not choices.y:
            self.check_nothing_is_missing()
        if choices.kind:
            return INSTRUMENTS[choices.kind]
        claimant = next((each for each in INSTRUMENTS.values() if each.claims(self, choices)), None)
        return claimant or next(each for each in INSTRUMENTS.values() if each.role is self.pairing(choices).kind)

    def _load(self, choices: Choices) -> Measurements:
        instrument = self._instrument(choices)
        data = instrument.read(self, choices)
        if idle := [name for name in choices.given if name not in instrument.heeds()]:
            note = Note(f"This is {instrument.label}, so the choice of {' and '.join(idle)} had no effect.", NO_EFFECT)
            return replace(data, notes=(*data.notes, note))
        return data
