"""Every way of measuring, declared once. `load_measurements`, `recover`, the command and the page read this table."""

from .common.choices import Parameter
from .common.instrument import Example, Instrument, SampleFile
from .lens.instrument import Lens
from .masks.instrument import Masks
from .matrix.instrument import Matrix
from .pattern.instrument import Pattern
from .scan.instrument import Scan
from .sound.instrument import Sound

# The first that claims a user's files reads them.
INSTRUMENTS: dict[str, Instrument] = {
    each.name: each for each in (Scan(), Sound(), Matrix(), Masks(), Pattern(), Lens())
}


def all_parameters() -> dict[str, Parameter]:
    return {parameter.name: parameter for each in INSTRUMENTS.values() for parameter in each.parameters}


def all_examples() -> dict[str, Example]:
    return {name: example for each in INSTRUMENTS.values() for name, example in each.examples.items()}


def all_samples() -> dict[str, SampleFile]:
    return {sample.name: sample for each in INSTRUMENTS.values() for sample in each.samples}
