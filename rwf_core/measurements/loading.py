"""`load_measurements`: from a user's files to the A and y that `solve` takes."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..checks import InputError
from .choices import Choices
from .cxi import is_scan, read_scan
from .detector import leave_out_bad_pixels, magnitudes
from .formats import Source, blamed_on, name_of, open_file
from .inventory import Candidate, candidates_in, listed
from .joining import with_files_joined
from .limits import Allowance, Limits
from .models import Model, masks_model, matrix_model
from .names import Role
from .orientation import ORIENTATIONS, reoriented
from .patterns import pattern_model
from .roles import Kind, pair_up
from .stored import Contents

MAX_FILES = 100
_MAX_BESIDE_PICTURES = 8  # each HDF5 file holds a process


@dataclass(frozen=True, eq=False)
class Measurements:
    """What the files held. `solve(data.A, data.y)` recovers the signal."""

    A: Any = field(repr=False)
    y: Array = field(repr=False)  # magnitudes, with NaN where a measurement is missing
    kind: Kind
    notes: tuple[str, ...]  # what was taken for what
    x: Array | None = field(default=None, repr=False)  # the true signal, if the files hold one
    constraint: str | None = None  # what the measurements suggest, for `solve`

    @property
    def is_picture(self) -> bool:
        return self.y.ndim == (2 if self.kind is Kind.PATTERN else 3)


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
) -> Measurements:
    """Read a matrix or masks with their magnitudes, a single diffraction pattern, or a ptychographic scan.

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
    """
    choices = Choices(y, matrix, masks, support, bad_pixels, intensities, centered, stacking, focus_distance, positions)
    sources = [each for given in files for each in (given if isinstance(given, list | tuple) else [given])]
    with opened([(name_of(source, place), source) for place, source in enumerate(sources, 1)]) as reader:
        return reader.load(choices)


@contextmanager
def opened(files: Sequence[tuple[str, Any]], limits: Limits | None = None) -> Iterator["OpenFiles"]:
    """`files` holds (name, source)."""
    if not 1 <= len(files) <= MAX_FILES:
        raise InputError(f"{len(files)} files were given. Give from 1 to {MAX_FILES}.")
    allowance, contents = Allowance(limits), {}
    # A file may hold any bit pattern. Values that matter are checked, by name.
    with ExitStack() as open_files, np.errstate(all="ignore"):
        for place, (name, source) in enumerate(files, 1):
            with blamed_on(name):
                contents[f"{name} ({place})" if name in contents else name] = open_file(source, allowance, open_files)
            if sum(not each.is_picture for each in contents.values()) > _MAX_BESIDE_PICTURES:
                raise InputError(f"More than {_MAX_BESIDE_PICTURES} files are not pictures. Save the arrays in one.")
        yield OpenFiles(contents, allowance)


class OpenFiles:
    def __init__(self, contents: dict[str, Contents], allowance: Allowance) -> None:
        self._contents = contents
        self.scan_file = next((name for name, each in contents.items() if is_scan(each.by_path)), None)
        self.candidates = candidates_in(list(with_files_joined(contents).items()), allowance)
        self._unread = [f"{name}: {why}" for name, each in contents.items() for why in each.unread.values()]

    def load(self, choices: Choices) -> Measurements:
        if self.scan_file and not any((choices.y, choices.matrix, choices.masks, choices.support)):
            return self._scan(self.scan_file, choices)
        if not self.candidates:
            raise InputError(
                " ".join(self._unread[:3])
                or f"{listed(self._contents)}: There is no array of numbers. Save the measurements as one."
            )
        try:
            return self._arrays(choices)
        except InputError as error:
            error.args = (" ".join([*self._unread[:3], str(error)]),)  # what was left unread may be what is lacking
            raise

    def _scan(self, name: str, choices: Choices) -> Measurements:
        with blamed_on(name):
            scan = read_scan(
                self._contents[name].by_path, choices.focus_distance, magnitudes=choices.intensities is False
            )
        A, notes = scan.A, list(scan.notes)
        if choices.positions:
            A = reoriented(A, choices.positions)
            notes.append(f"The positions in the file were {ORIENTATIONS[choices.positions]}, as chosen.")
        if others := [other for other in self._contents if other != name]:
            notes.append(f"A scan is read from one file. Not used: {listed(others)}.")
        if choices.centered is False or choices.bad_pixels or choices.stacking:
            notes.append("A scan's layout and bad pixels come from its file, so the choices about them had no effect.")
        return Measurements(A, scan.y, Kind.SCAN, tuple(notes))

    def _arrays(self, choices: Choices) -> Measurements:
        pairing = pair_up(self.candidates, choices)
        notes = [f"{name}: {note}" for name, each in self._contents.items() for note in each.notes]
        y = magnitudes(pairing, choices, notes)
        used = [pairing.operator, pairing.y, *leave_out_bad_pixels(y, pairing, self.candidates, choices, notes)]
        if np.isnan(y).all():
            raise InputError(f"{pairing.y} has no measurement left: all are NaN or marked as bad. Check the file.")
        is_column_major = pairing.y.stored.column_major
        if pairing.kind is Kind.PATTERN or pairing.operator is None:
            model = pattern_model(pairing.operator, y, choices, notes)
        elif pairing.kind is Kind.MASKS:
            model = masks_model(pairing.operator, y, is_column_major, choices, notes)
        else:
            model = matrix_model(pairing.operator, y, is_column_major, notes)
        if choices != choices.for_arrays():
            notes.append("This is not a scan, so a focus distance or a change of positions has no effect.")
        if choices.centered and pairing.kind is Kind.MATRIX:
            notes.append("Centering had no effect: a matrix has no patterns.")
        data = Measurements(model.A, model.y, pairing.kind, (), None, model.constraint)
        rest = [each for each in self.candidates if each not in used and not each.stored.is_fallback]
        truths = [(each, x) for each in rest if (x := _as_truth(each, model, pairing.kind)) is not None]
        if truths:
            truth, x = max(truths, key=lambda found: found[0].naming.strength if found[0].naming else 0)
            notes.append(f"{truth} was taken for the true signal. It only serves to report the error.")
            data, rest = replace(data, x=x), [each for each in rest if each is not truth]
        if rest := [each for each in rest if not (pairing.y.stored.is_fallback and each.file == pairing.y.file)]:
            notes.append(f"Not used: {listed(rest)}.")
        return replace(data, notes=(*notes, *self._unread[:3]))


def _as_truth(candidate: Candidate, model: Model, kind: Kind) -> Array | None:
    """A faulty one is no reason to refuse the measurements."""
    shape = model.signal_shape
    is_smaller = (
        kind is Kind.PATTERN and len(candidate.shape) == len(shape) and all(np.less_equal(candidate.shape, shape))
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
