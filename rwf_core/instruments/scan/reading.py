"""From a user's files to a scan."""

from ...files.formats import blamed_on
from ..common.choices import Choices, Parameter
from ..common.given_files import GivenFiles
from ..common.instrument import Instrument, Measurements
from ..common.inventory import listed
from .cxi import is_scan, read_scan
from .geometry_checks import FOCUS_DISTANCE
from .orientation import ORIENTATIONS, reoriented

POSITIONS = Parameter(
    "positions",
    "Positions",
    "The stage and the camera often disagree on which way is left, or up. Then no fit predicts the frames.",
    {name: words.capitalize() for name, words in ORIENTATIONS.items()},
    not_given=("file", "As in the file"),
)
PARAMETERS = (FOCUS_DISTANCE, POSITIONS)


def claims(files: GivenFiles, choices: Choices) -> bool:
    is_overruled = any((choices.y, choices.matrix, choices.masks, choices.support))
    return not is_overruled and any(is_scan(each.by_path) for each in files.contents.values())


def read(instrument: Instrument, files: GivenFiles, choices: Choices) -> Measurements:
    name = max(files.contents, key=lambda name: is_scan(files.contents[name].by_path))
    with blamed_on(name):
        arrays = files.contents[name].by_path
        scan = read_scan(arrays, choices[FOCUS_DISTANCE], magnitudes=choices.intensities is False)
    A, notes = scan.A, list(scan.notes)
    if orientation := choices[POSITIONS]:
        A = reoriented(A, orientation)
        notes.append(f"The positions in the file were {ORIENTATIONS[orientation]}, as chosen.")
    if others := [other for other in files.contents if other != name]:
        notes.append(f"A scan is read from one file. Not used: {listed(others)}.")
    return Measurements(A, scan.y, instrument, A.object_shape, tuple(notes))
