"""A ptychographic scan of the user's own."""

from dataclasses import replace
from functools import cache

import numpy as np

from ...arrays import Array
from ...notes import Note
from ...solving.options import Options
from ...solving.preparation import PreparedProblem
from ...solving.results import Progress, Result, Status
from ...solving.solver import solve
from ..common.choices import Choices
from ..common.faults import DETECTOR_FAULTS, mend
from ..common.fits import Arguments, Fits, Recovery
from ..common.given_files import GivenFiles
from ..common.instrument import Check, Example, Extras, Instrument, Measurements, Places, SampleFile, upright
from ..common.verdict import UNCHECKED, Trust, Verdict
from . import reading
from .checks import judge_scan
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
        return replace(data, y=mend(data.y, choices, notes), notes=tuple(notes))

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


def recover_scan(data: Measurements, fits: Fits, arguments: Arguments) -> Recovery:
    PreparedProblem(
        data.A, data.y, Options(**arguments), lambda: None, None
    )  # this refuses bad settings before the check takes its time
    report = fits.callback("Checking, with a tenth of the frames left out", 0.3, is_trial=True)
    latest: list[Progress] = []
    history: list[tuple[float, float]] = []

    def keep_and_report(progress: Progress) -> object:
        latest[:] = [progress]
        history.append((progress.residual, progress.seconds))
        return report(progress)

    verdict = judge_scan(data.A, data.y, seed=arguments["seed"], callback=keep_and_report)
    if verdict is None:
        (last,), (residuals, seconds) = latest, np.transpose([history[0], *history])
        trial = Result(last.x, Status.CANCELLED, last.passes, residuals, None, seconds, extras=last.extras)
        note = (
            "This is the check's trial fit, without a tenth of the frames. A fit to all of them will differ a little."
        )
        return Recovery(trial, UNCHECKED, arguments, fits.count, notes=(Note(note, "trial-fit"),))
    result = solve(data.A, data.y, **arguments, callback=fits.callback("Fitting all the frames", 1))
    return Recovery(result, _unless_unfinished(verdict, result), arguments, fits.count)


def _unless_unfinished(verdict: Verdict, result: Result) -> Verdict:
    """A scan's check vouches for the data and the geometry, and not for a fit that was cut short."""
    if verdict.trust is not Trust.YES or result.residuals[-1] <= 1.1 * (verdict.held_out or np.inf):
        return verdict
    shortfall = f"But this fit ended early, at a residual of {result.residuals[-1]:.2g}. Let it run longer."
    return replace(verdict, trust=Trust.DOUBTFUL, evidence=(*verdict.evidence, shortfall))
