"""Phase retrieval: recover a signal x from the magnitudes |Ax| alone.

The names in `__all__` are the public interface. The submodules are internal and may change.
"""

from .checks import InputError
from .imaging.loading import load_image
from .imaging.reconstruction import reconstruct_image
from .imaging.shot import measure_image
from .measurements.loading import load_measurements
from .metrics import relative_error
from .operators import CodedDiffraction
from .operators.oversampled_fourier import OversampledFourier
from .operators.ptychography import Ptychography
from .problems.simulation import simulate
from .solving.solver import solve
from .studies.losses import expected_loss

__all__ = [
    "CodedDiffraction",
    "InputError",
    "OversampledFourier",
    "Ptychography",
    "expected_loss",
    "load_image",
    "load_measurements",
    "measure_image",
    "reconstruct_image",
    "relative_error",
    "simulate",
    "solve",
]
