"""How a way of measuring is declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...files.names import Role
from ...notes import Note
from ...operators import abilities, as_operator
from ...solving.options import Options
from ...solving.results import Result
from .choices import Choices, Parameter
from .fits import Arguments, Fits, Recovery
from .given_files import GivenFiles

SHARE = 10  # one measurement in this many is left out of a trial fit
_ENOUGH = 60  # with fewer left out, chance would decide, so further tenths take their turn
_MOST_TURNS = 5

Extras = Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Measurements:
    """What the files held. `recover(data)` finds the signal and tests it; `solve(data.A, data.y)` only finds it."""

    A: Any = field(repr=False)
    y: Array = field(repr=False)  # magnitudes, with NaN where a measurement is missing
    instrument: "Instrument" = field(repr=False)
    signal_shape: tuple[int, ...]
    notes: tuple[str, ...] = ()  # what was taken for what; each becomes a `Note`
    x: Array | None = field(default=None, repr=False)  # the true signal, if the files hold one
    constraint: str | None = None  # what the measurements suggest, for `solve`

    def __post_init__(self) -> None:
        notes = tuple(note if isinstance(note, Note) else Note(note, "reading") for note in self.notes)
        object.__setattr__(self, "notes", notes)

    @property
    def kind(self) -> str:
        return self.instrument.name

    @property
    def is_picture(self) -> bool:
        return len(self.signal_shape) == 2


class SampleFile(NamedTuple):
    """A small simulated file, which also shows the format."""

    name: str
    holds: str
    make: Callable[[], bytes]


class Example(NamedTuple):
    label: str
    description: str
    file: SampleFile
    passes: int | None = None  # enough for this one, so that the page opens quickly
    choices: Choices = Choices()  # what must be said of the file


class Places(NamedTuple):
    """Where on the sample each frame was taken, in meters down and across."""

    given: Array
    refined: Array


class Alternative(NamedTuple):
    """One of several answers between which the evidence does not decide."""

    label: str
    picture: Array
    is_shown: bool  # it is the result
    choice: tuple[Parameter, int]  # what to say in order to go on with it


Check = Callable[[Measurements, Fits, Arguments], Recovery]


class Instrument:
    """The defaults suit any operator that `solve` takes. Its `auto` recipe is among the operator's `recipes`."""

    name = "operator"  # the `kind` of its measurements
    label = "an operator"
    operator_types: tuple[type, ...] = ()  # by which `recover(A, y)` knows it
    samples: tuple[SampleFile, ...] = ()
    examples: Mapping[str, Example] = {}  # by their names in a link

    # Reading.
    role: Role | None = None  # it reads files that nobody claims, if this kind of array made their measurements
    parameters: tuple[Parameter, ...] = ()
    choices: tuple[str, ...] = ("intensities", "constraint", "algorithm")  # the general ones that apply

    def claims(self, files: GivenFiles, choices: Choices) -> bool:
        """Are these files its own, going by what they or the user say?"""
        return False

    def read(self, files: GivenFiles, choices: Choices) -> Measurements:
        """It raises `ParameterNeeded` for what the files cannot tell."""
        raise NotImplementedError

    def heeds(self) -> set[str]:
        return {"kind", *self.choices, *(each.name for each in self.parameters)}

    # Checks.
    max_passes = Options.max_passes
    usual_passes = 40  # only for a progress bar
    causes = "Check that the measurements belong to this operator, and whether they are magnitudes or intensities."
    fewer_unknowns = ""  # advice for when measurements are scarce
    scale_hint = ""  # why a result may differ from the truth by a factor
    is_oversampled = False  # neighbors predict each other through a wrong signal, and fits end in minima of their own
    turns_under_noise = 1
    on_faith: tuple[Note, ...] = ()  # what no test of the data can see, for the verdict to name

    def recover(self, data: Measurements, fits: Fits, arguments: Arguments, standard: Check) -> Recovery:
        """`standard` fits, tries a second start and predicts what is left out, with the methods that follow."""
        return standard(data, fits, arguments)

    def forecast(self, data: Measurements, arguments: Arguments) -> float | None:
        """About how many seconds `recover` may take on this machine, if that can be told."""
        return None

    def left_out(self, data: Measurements, rng: np.random.Generator, is_noisy: bool) -> list[Array]:
        """Disjoint tenths of the measurements, as masks of y's shape."""
        order = rng.permutation(np.flatnonzero(~np.isnan(data.y)))
        size = order.size // SHARE
        count = min(_MOST_TURNS, max(self.turns_under_noise if is_noisy else 1, -(-_ENOUGH // max(size, 1))))
        turns = [np.zeros(data.y.shape, bool) for _ in range(count)]
        for turn, left_out in enumerate(turns):
            left_out.flat[order[turn * size : (turn + 1) * size]] = True
        return turns

    def guesses(self, data: Measurements, known: Array, kept: Array) -> list[Array]:
        """What can be said of the magnitudes without the signal, at any scale. `known` is zero where not `kept`."""
        return []

    def magnitudes(self, data: Measurements, x: Array) -> Array:
        """|A x|, in the shape of y."""
        A = as_operator(data.A)
        return np.abs(A.forward(x.ravel()) / A.gain).reshape(data.y.shape)

    def unknowns(self, data: Measurements, result: Result) -> int:
        """Real numbers: a complex value counts twice."""
        return result.x.size * (2 if np.iscomplexobj(result.x) else 1)

    def distance(self, data: Measurements, z: Array, x: Array) -> float:
        """‖z − x‖ for flat signals, up to whatever these measurements cannot tell apart."""
        return abilities.distance(as_operator(data.A), z, x)

    def doubt(self, data: Measurements, result: Result) -> str:
        """A reason not to trust a result that has passed the tests, if there is one."""
        return ""

    # Pictures.
    def shown(self, data: Measurements, x: Array, extras: Extras) -> Array:
        """What a picture of the result shows."""
        return upright(x)

    def pixel_size(self, data: Measurements) -> Array | None:
        """The height and width in meters of a pixel of what is shown."""
        return None

    def frame_and_fit(self, data: Measurements, result: Result, frame: int) -> tuple[Array, Array] | None:
        """One pattern's measured and predicted magnitudes, as a camera shows them."""
        measured, fit = (each[frame] if each.ndim == 3 else each for each in (data.y, self.magnitudes(data, result.x)))
        if measured.ndim != 2:
            return None
        return (
            (measured, fit) if getattr(data.A, "centered", True) else (np.fft.fftshift(measured), np.fft.fftshift(fit))
        )

    def other_pictures(self, data: Measurements, result: Result) -> dict[str, Array]:
        """What was found along with the signal, by its name."""
        return {}

    def alternatives(self, data: Measurements, extras: Extras) -> list[Alternative]:
        return []

    def places(self, data: Measurements, result: Result) -> Places | None:
        return None

    def other_files(self, data: Measurements, result: Result) -> dict[str, bytes]:
        """What goes beside a saved result, by its extension."""
        return {}


def upright(x: Array) -> Array:
    """x without its arbitrary global phase or sign."""
    total = x.sum()
    return x * (abs(total) / total) if total else x
