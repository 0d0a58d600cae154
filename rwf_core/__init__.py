"""Phase retrieval: recover a signal x from the magnitudes |Ax| alone.

The names in `__all__` are the public interface. The submodules are internal and may change.
"""

from .checks import InputError
from .imaging.loading import load_image
from .imaging.reconstruction import reconstruct_image
from .imaging.shot import measure_image
from .instruments.lens.focal_stack import FocalStack
from .instruments.masks.coded_diffraction import CodedDiffraction
from .instruments.pattern.oversampled_fourier import OversampledFourier
from .instruments.scan.ptychography import Ptychography
from .instruments.sound.spectrogram import Spectrogram
from .metrics import relative_error
from .problems.simulation import simulate
from .recovery.loading import load_measurements
from .recovery.recovering import recover
from .solving.solver import solve
from .studies.losses import expected_loss

__all__ = [
    "CodedDiffraction",
    "FocalStack",
    "InputError",
    "OversampledFourier",
    "Ptychography",
    "Spectrogram",
    "expected_loss",
    "load_image",
    "load_measurements",
    "measure_image",
    "reconstruct_image",
    "recover",
    "relative_error",
    "simulate",
    "solve",
]
