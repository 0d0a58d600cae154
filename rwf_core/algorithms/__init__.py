"""Every algorithm, declared once. Menus, help and the command line all read this table."""

from .altmin import ALTMIN
from .auto import AUTO
from .er import ER
from .hio import HIO
from .irwf import IRWF, MINIBATCH_IRWF
from .kaczmarz import BLOCK_KACZMARZ, KACZMARZ
from .lbfgs import LBFGS
from .median_rwf import MEDIAN_RWF
from .phaselift import PHASELIFT
from .phasemax import PHASEMAX
from .raar import RAAR
from .raf import RAF
from .rwf import RWF
from .shrinkwrap import SHRINKWRAP
from .sparta import SPARTA
from .taf import TAF
from .twf import ITWF, TWF
from .vamp import VAMP
from .wf import WF

ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        AUTO,
        RWF,
        IRWF,
        MINIBATCH_IRWF,
        KACZMARZ,
        BLOCK_KACZMARZ,
        WF,
        TWF,
        ITWF,
        ALTMIN,
        TAF,
        RAF,
        MEDIAN_RWF,
        VAMP,
        SPARTA,
        PHASELIFT,
        PHASEMAX,
        LBFGS,
        ER,
        HIO,
        RAAR,
        SHRINKWRAP,
    )
}
