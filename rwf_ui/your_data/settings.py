"""The Your data page's settings."""

import math
from collections.abc import Iterator

import streamlit as st

from rwf_core import InputError, tables
from rwf_core.algorithms import ALGORITHMS
from rwf_core.instruments import INSTRUMENTS, all_examples, all_parameters
from rwf_core.instruments.common.choices import NONE, Choices, Parameter
from rwf_core.instruments.common.instrument import Example, Instrument
from rwf_core.instruments.common.inventory import sized
from rwf_core.recovery.recovering import FitSettings

from ..shell.common_settings import Labels
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Number, Setting, Text

_AUTOMATIC = {"auto": "Automatic"}
_ROLES = {"y": "Measurements", "matrix": "Matrix", "masks": "Masks", "support": "Support", "bad_pixels": "Bad pixels"}

_GENERAL = (
    Choice(
        "values",
        "The measurements are",
        "auto",
        "A detector counts intensities, the squares of the magnitudes. Automatic goes by the array's name.",
        _AUTOMATIC | {"magnitudes": "Magnitudes", "intensities": "Intensities"},
    ),
    Choice(
        "centered",
        "Zero frequency",
        "auto",
        "A camera records it in the middle of a pattern, and an FFT puts it in the corner. "
        "Automatic takes the corner for masks, and looks at a single pattern.",
        _AUTOMATIC | {"true": "In the middle (centered)", "false": "In the corner"},
    ),
    Choice(
        "constraint",
        "The signal is",
        "auto",
        "Knowing that it is real, or never negative, makes fewer measurements enough.",
        _AUTOMATIC | {"none": "Unconstrained", "real": "Real", "nonnegative": "Real and non-negative"},
    ),
    Choice(
        "algorithm",
        "Algorithm",
        "auto",
        "Auto chooses a recipe to suit the data. Median RWF withstands wild values.",
        Labels(ALGORITHMS, lambda each: not each.needs_sparsity),
    ),
    Number("passes", "Most passes", None, "For each fit. Empty suits the data.", 1, 50_000),
    Number("seed", "Seed", 0, "For the starts, and for which measurements are left out.", 0, 999_999_999),
    Number("frame", "Frame shown", 1, "Which pattern is shown beside its prediction.", 1, 10**6, slider=True),
)


def declared_settings() -> Iterator[Setting]:
    """The general settings, and those of every instrument."""
    own = [_control(parameter) for parameter in all_parameters().values()]
    resets = ("values", "centered", "algorithm", "constraint", "frame", *(each.name for each in own))
    examples = {name: example.label for name, example in all_examples().items()}
    first, kinds = next(iter(examples)), {name: each.label.capitalize() for name, each in INSTRUMENTS.items()}
    yield Choice(
        "example", "Simulated example", first, "Shown while nothing is uploaded.", examples, resets=(*resets, "kind")
    )
    yield Choice(
        "kind", "The files hold", "auto", "Automatic goes by what the files say.", _AUTOMATIC | kinds, resets=resets
    )
    yield from (*_GENERAL, *own)


def control_name(parameter: Parameter) -> str:
    return parameter.link or parameter.name


def control_label(parameter: Parameter) -> str:
    return f"{parameter.label} ({parameter.length.symbol})" if parameter.length else parameter.label


def _control(parameter: Parameter) -> Setting:
    name, label, not_given = control_name(parameter), control_label(parameter), parameter.not_given
    if parameter.options:
        return Choice(name, label, not_given[0], parameter.help, dict([not_given, *parameter.options.items()]))
    return Text(name, label, "", parameter.help)


SETTINGS = tuple(declared_settings())
FIRST_EXAMPLE = SETTINGS[0].default


def forget_choices(controls: Controls) -> None:
    """What was said of one set of files must not be applied to the next."""
    controls.set(example=FIRST_EXAMPLE)


def read_choices(controls: Controls, upload_id: str, example: Example | None) -> tuple[Choices, dict[str, InputError]]:
    """The choices, and by name the parameters that could not be read."""
    given = {role: st.session_state.get(f"role.{role}.{upload_id}") for role in _ROLES}
    given["intensities"] = {"intensities": True, "magnitudes": False}.get(controls["values"])
    given["centered"] = {"true": True, "false": False}.get(controls["centered"])
    given["kind"] = None if example or controls["kind"] == "auto" else controls["kind"]
    faults = {}
    # What was typed for an upload of another kind must not change how an example is read.
    owner = next((each for each in INSTRUMENTS.values() if example in each.examples.values()), None)
    for name, parameter in all_parameters().items():
        try:
            value = _value(parameter, controls[control_name(parameter)])
            given[name] = value if not owner or name in owner.heeds() else None
        except InputError as error:
            faults[name] = error
    return Choices.of(**(example.choices.given if example else {}) | Choices.of(**given).given), faults


def _value(parameter: Parameter, typed: str) -> str | float | None:
    if parameter.options:
        return typed if typed in parameter.options else None
    length = parameter.length
    if not (text := typed.strip().removesuffix(length.symbol if length else "")):
        return None
    try:
        value = tables.number(text, "," if "," in text else ".")
    except ValueError:
        value = math.nan
    if math.isnan(value) or (parameter.is_whole and not (value.is_integer() and value >= 0)):
        wanted = f"number of {length.name}" if length else "whole number" if parameter.is_whole else "number"
        raise InputError(f"The {parameter.label.lower()} is {typed[:30]!r}. Give a {wanted}.")
    return int(value) if parameter.is_whole else float(f"{value * (length.meters if length else 1):.12g}")


def read_fit_settings(controls: Controls, instrument: Instrument, example: Example | None) -> FitSettings:
    chosen = {name: controls[name] for name in ("algorithm", "constraint") if name in instrument.choices}
    passes = controls["passes"] or (example.passes if example else None)
    return FitSettings(
        **{name: v for name, v in chosen.items() if v != "auto"}, max_passes=passes, seed=controls["seed"]
    )


def draw_roles(arrays: dict[str, tuple[int, ...]], upload_id: str, is_open: bool) -> None:
    """Names of arrays belong to the upload, so they stay out of the link."""

    def keep_one_model(chosen: str) -> None:
        for role in {"matrix", "masks", "support"} - {chosen}:
            st.session_state[f"role.{role}.{upload_id}"] = None

    ranks = {"matrix": (2, 3), "masks": (2, 3), "support": (1, 2)}
    with st.expander("Which array is which", expanded=is_open):
        for role, label in _ROLES.items():
            labels = {
                name: f"{name} ({sized(shape)})"
                for name, shape in arrays.items()
                if len(shape) in ranks.get(role, (1, 2, 3))
            }
            labels |= {NONE: "None"} if role in ("support", "bad_pixels") else {}
            st.selectbox(
                label,
                labels,
                index=None,
                format_func=labels.__getitem__,
                placeholder="Automatic",
                key=f"role.{role}.{upload_id}",
                on_change=keep_one_model if role in ranks else None,
                args=(role,),
            )
