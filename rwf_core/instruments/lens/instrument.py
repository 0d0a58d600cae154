"""Pictures of a star, or of a bead, through a lens of the user's own."""

from functools import cache

import numpy as np

from ...arrays import Array
from ...files.writing import npz_bytes
from ...seeds import Stream, generator
from ...solving.results import Result
from ..common.choices import Choices
from ..common.fits import Arguments, Fits, Recovery
from ..common.given_files import GivenFiles
from ..common.instrument import Check, Example, Extras, Instrument, Measurements, SampleFile, upright
from . import reading, simulation
from .checks import recover_lens
from .focal_stack import FocalStack
from .model import LensModel
from .report import modes_csv
from .wavefront import coefficients_of


def _stack() -> bytes:
    fault = 1e-9 * np.array([0, 0, 0, 0, 40, -25, 0, 35, 0, 0, 60])
    step = 0.4 * simulation.PER_WAVE
    light = 2e5 * simulation.star(fault, step * np.arange(-2, 3), 64) + 20
    counts = generator(0, Stream.NOISE).poisson(light).astype(np.uint16)
    return npz_bytes({"intensities": counts, "focus_step": step, **simulation.OPTICS})


_SAMPLE = SampleFile("star.npz", "A star in five planes through focus, with the numbers of its optics", cache(_stack))


class Lens(Instrument):
    name, label = "lens", "a stack through focus"
    operator_types = (FocalStack,)
    samples = (_SAMPLE,)
    examples = {"star": Example("A star through focus", "a star through a faulty telescope", _SAMPLE)}
    parameters = reading.PARAMETERS
    choices = ("intensities", "y", "bad_pixels")
    causes = (
        "Check the focus step, the pixel, the aperture, the wavelength and the obstruction, and that there is one star."
    )

    def claims(self, files: GivenFiles, choices: Choices) -> bool:
        return reading.claims(files, choices)

    def read(self, files: GivenFiles, choices: Choices) -> Measurements:
        return reading.read(self, files, choices)

    def recover(self, data: Measurements, fits: Fits, arguments: Arguments, standard: Check) -> Recovery:
        return recover_lens(data, fits, arguments)

    def shown(self, data: Measurements, x: Array, extras: Extras) -> Array:
        """The pupil without its tilts."""
        tilts = (extras["zernike"] if extras else coefficients_of(data.A, x, 11))[:3]
        return upright(x * np.exp(-1j * np.angle(data.A.pupil(tilts))))

    def frame_and_fit(self, data: Measurements, result: Result, frame: int) -> tuple[Array, Array] | None:
        if not (result.extras and (data.y[frame] > 0).any()):
            return None
        model = LensModel(data.A, data.y**2, [frame])
        return data.y[frame], np.sqrt(model.unit * model.predict(model.resumed(result.extras))[0])

    def other_pictures(self, data: Measurements, result: Result) -> dict[str, Array]:
        return {"Wavefront (nm)": 1e9 * result.extras["wavefront"]} if result.extras else {}

    def other_files(self, data: Measurements, result: Result) -> dict[str, bytes]:
        return {".modes.csv": modes_csv(result.extras)} if result.extras else {}
