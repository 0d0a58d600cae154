"""A ptychographic scan of the user's own."""

from dataclasses import replace
from functools import cache

import numpy as np

from ...arrays import Array
from ...solving.results import Result
from ..common.choices import Choices
from ..common.faults import DETECTOR_FAULTS, mend
from ..common.fits import Arguments, Fits, Recovery
from ..common.given_files import GivenFiles
from ..common.instrument import Check, Example, Extras, Instrument, Measurements, Places, SampleFile, upright
from . import reading
from .checks import recover_scan
from .cxi import cxi_bytes
from .frames import is_in_pixels
from .orientation import reoriented
from .ptychography import Ptychography
from .simulation import simulate_scan


def _scan() -> bytes:
    scan = simulate_scan()
    return cxi_bytes(scan.A, scan.y)


def _mirrored_scan() -> bytes:
    scan = simulate_scan()
    return cxi_bytes(reoriented(scan.A, "mirror-x"), scan.y)


_SAMPLE = SampleFile("scan.cxi", "A ptychographic scan: frames, positions and geometry", cache(_scan))
_MIRRORED = SampleFile("mirrored.cxi", "A scan whose positions are mirrored", cache(_mirrored_scan))


class Scan(Instrument):
    name, label = "scan", "a scan"
    operator_types = (Ptychography,)
    samples = (_SAMPLE,)
    examples = {
        "scan": Example("A scan", "a ptychographic scan", _SAMPLE, 20),
        "mirrored": Example("A scan with a fault", "a scan whose file has a fault to mend", _MIRRORED, 20),
    }
    parameters = (*reading.PARAMETERS, DETECTOR_FAULTS)
    choices = reading.CHOICES
    usual_passes = 60

    def claims(self, files: GivenFiles, choices: Choices) -> bool:
        return reading.claims(files, choices)

    def read(self, files: GivenFiles, choices: Choices) -> Measurements:
        data = reading.read(self, files, choices)
        notes = list(data.notes)
        return replace(data, y=mend(data.y, choices, notes, fits_background=True), notes=tuple(notes))

    def recover(self, data: Measurements, fits: Fits, arguments: Arguments, standard: Check) -> Recovery:
        return recover_scan(data, fits, arguments)

    def shown(self, data: Measurements, x: Array, extras: Extras) -> Array:
        return data.A.view(x, extras)[0] if extras else x

    def pixel_size(self, data: Measurements) -> Array | None:
        return None if is_in_pixels(data.A) else data.A.pixel_size

    # A run that made no pass has no extras, and so no probe.
    def frame_and_fit(self, data: Measurements, result: Result, frame: int) -> tuple[Array, Array] | None:
        return (data.y[frame], data.A.predict(result.x, result.extras, frame)) if result.extras else None

    def other_pictures(self, data: Measurements, result: Result) -> dict[str, Array]:
        return {"probe": upright(result.extras["probe"])} if result.extras else {}

    def places(self, data: Measurements, result: Result) -> Places:
        given = data.A.positions - data.A.positions.mean(axis=0)
        refined = result.extras["positions"] * data.A.pixel_size if result.extras else given
        refined = refined - refined.mean(axis=0)
        # Before the focus the image is inverted.
        return Places(given * np.where((given * refined).sum(axis=0) < 0, -1, 1), refined)
