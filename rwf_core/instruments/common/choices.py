"""What a user can say about files of measurements, where the files do not."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any, NamedTuple, Self

from ... import checks
from ...checks import InputError

NONE = "none"  # in place of an array's name: there is no such array
ARRAY_CHOICES = ("y", "matrix", "masks", "support", "bad_pixels")


class Length(NamedTuple):
    """The unit in which a page takes a length. The library and the command take meters."""

    symbol: str
    name: str
    meters: float


@dataclass(frozen=True)
class Parameter:
    """An instrument's own setting: an argument of `load_measurements`, a flag and a control. None means not given."""

    name: str
    label: str
    help: str
    options: Mapping[str, str] = field(default_factory=dict)  # name -> label; without any, it is a number
    is_whole: bool = False
    length: Length | None = None
    link: str = ""  # its name in a page's link, if that is another
    not_given: tuple[str, str] = ("auto", "Automatic")  # among its options on a page
    is_folded: bool = False  # under "More settings"

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def check(self, value: Any) -> None:
        if self.options:
            checks.choice(self.name, value, (None, *self.options))
        elif self.is_whole:
            checks.integer(self.name, value, 0)
        elif not isinstance(value, Real) or isinstance(value, bool) or math.isnan(value):
            raise InputError(
                f"{self.name} = {value!r} is not allowed. Give a number{' of meters' * bool(self.length)}."
            )


class ParameterNeeded(InputError):
    """The files are an instrument's, but lack what it must be told. `estimates` holds what they suggest, by name."""

    def __init__(
        self, reason: str, question: str, *parameters: Parameter, estimates: Mapping[str, float] | None = None
    ) -> None:
        self.reason, self.question, self.parameters, self.estimates = reason, question, parameters, estimates or {}
        super().__init__(" ".join([reason, question, *map(self._request, parameters)]))

    def _request(self, parameter: Parameter) -> str:
        estimate = self.estimates.get(parameter.name)
        hint = "" if estimate is None else f" The data suggest about {estimate:.2g}, but a measured value is better."
        meaning = parameter.help[0].lower() + parameter.help[1:]
        return f"Give {parameter.name}{', in meters' * bool(parameter.length)} ({meaning.rstrip('.')}).{hint}"


@dataclass(frozen=True)
class Choices:
    """See `load_measurements` for the meaning of each. None leaves it to the files."""

    y: str | None = None
    matrix: str | None = None
    masks: str | None = None
    support: str | None = None
    bad_pixels: str | None = None
    intensities: bool | None = None
    centered: bool | None = None
    kind: str | None = None
    parameters: tuple[tuple[str, Any], ...] = ()

    @classmethod
    def of(cls, **given: Any) -> Self:
        general = {each.name: given.pop(each.name, None) for each in fields(cls)[:-1]}
        return cls(**general, parameters=tuple(each for each in given.items() if each[1] is not None))

    def __post_init__(self) -> None:
        for name in ARRAY_CHOICES:
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} is a {type(value).__name__}. Give the name of an array in the files.")
        if sum(name is not None for name in (self.matrix, self.masks, self.support)) > 1:
            raise InputError("More than one of matrix, masks and support was chosen. Choose one.")
        for name in ("intensities", "centered"):
            if getattr(self, name) is not None:
                checks.flag(name, getattr(self, name))

    def __getitem__(self, parameter: Parameter) -> Any:
        return self.given.get(parameter.name)

    @property
    def given(self) -> dict[str, Any]:
        general = {each.name: getattr(self, each.name) for each in fields(self)[:-1]}
        return {name: value for name, value in general.items() if value is not None} | dict(self.parameters)

    def only(self, names: Collection[str]) -> Self:
        return self.of(**{name: value for name, value in self.given.items() if name in names})
