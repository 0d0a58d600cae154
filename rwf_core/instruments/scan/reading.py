"""From a user's files to a scan."""

from ...files.cxi import is_cxi
from ...files.formats import blamed_on
from ..common.choices import Choices, Parameter
from ..common.given_files import GivenFiles
from ..common.instrument import Instrument, Measurements
from ..common.inventory import listed
from .cxi import read_scan
from .frames import GEOMETRY, StoredScan
from .geometry_checks import FOCUS_DISTANCE
from .orientation import ORIENTATIONS, reoriented
from .plain_arrays import POSITION_UNIT, is_plain_scan, read_plain_scan

POSITIONS = Parameter(
    "positions",
    "Positions",
    "The stage and the camera often disagree on which way is left, or up. Then no fit predicts the frames.",
    {name: words.capitalize() for name, words in ORIENTATIONS.items()},
    not_given=("file", "As in the file"),
)
PARAMETERS = (FOCUS_DISTANCE, POSITIONS, *GEOMETRY, POSITION_UNIT)
CHOICES = ("intensities", "centered", "y", "bad_pixels")


def claims(files: GivenFiles, choices: Choices) -> bool:
    if any((choices.matrix, choices.masks, choices.support)):
        return False
    return bool(_cxi_file(files, choices)) or is_plain_scan(files, choices)


def read(instrument: Instrument, files: GivenFiles, choices: Choices) -> Measurements:
    name = _cxi_file(files, choices)
    scan = _from_cxi(name, files, choices) if name else read_plain_scan(files, choices)
    A, notes = scan.A, list(scan.notes)
    if orientation := choices[POSITIONS]:
        A = reoriented(A, orientation)
        notes.append(f"The positions in the file were {ORIENTATIONS[orientation]}, as chosen.")
    return Measurements(A, scan.y, instrument, A.object_shape, tuple(notes))


def _cxi_file(files: GivenFiles, choices: Choices) -> str | None:
    """To choose an array by name is to read the file as plain arrays."""
    return next((name for name, each in files.contents.items() if is_cxi(each.by_path) and not choices.y), None)


def _from_cxi(name: str, files: GivenFiles, choices: Choices) -> StoredScan:
    with blamed_on(name):
        scan = read_scan(files.contents[name].by_path, choices[FOCUS_DISTANCE], choices)
    others = [other for other, each in files.contents.items() if other != name and not each.is_part]
    return StoredScan(scan.A, scan.y, (*scan.notes, *[f"Not used: {listed(others)}."] * bool(others)))
