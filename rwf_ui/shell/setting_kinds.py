"""Kinds of setting. Each knows how to read itself from a link, write itself back, and draw its widget."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import streamlit as st


class OutOfRange(ValueError):
    def __init__(self, nearest: float, allowed: str) -> None:
        super().__init__(allowed)
        self.nearest = nearest


@dataclass(frozen=True)
class Setting(ABC):
    """`name` appears in links, so it must never change. `default` may be a function of the other settings."""

    name: str
    label: str
    default: Any
    help: str
    _: KW_ONLY
    resets: tuple[str, ...] = ()  # settings that go back to their defaults when this one changes

    @abstractmethod
    def parse(self, text: str) -> Any:
        """Raises ValueError, saying what is allowed."""

    def encode(self, value: Any) -> str:
        return str(value)

    def from_widget(self, value: Any) -> Any:
        return value

    def accepts(self, value: Any) -> bool:
        """An emptied box only counts where the setting is optional."""
        return value is not None or self.default is None

    @abstractmethod
    def draw(self, value: Any, **common: Any) -> None: ...


@dataclass(frozen=True)
class Number(Setting):
    """A whole number if `low` is an int. A default of None makes it optional."""

    low: float
    high: float
    _: KW_ONLY
    step: float | None = None
    slider: bool = False
    stops: tuple[float, ...] = ()  # a slider over these values; a link may give others
    zero_means: str = ""  # if given, 0 stands for endless and comes last
    limit: str = ""

    def parse(self, text: str) -> float | None:
        if text == "default" and self.default is None:
            return None
        is_whole = isinstance(self.low, int)
        allowed = f"a {'whole ' * is_whole}number from {self.low:.10g} to {self.high:.10g}"
        try:
            value = float(text)
        except ValueError:
            raise ValueError(allowed) from None
        if value < self.low or value > self.high:
            raise OutOfRange(self.low if value < self.low else self.high, f"{allowed}. {self.limit}".strip(". "))
        if math.isnan(value) or (is_whole and not value.is_integer()):
            raise ValueError(allowed)
        return int(value) if is_whole else value

    def encode(self, value: float | None) -> str:
        return "default" if value is None else repr(value).removesuffix(".0")

    def from_widget(self, value: float | None) -> float | None:
        return None if value is None else self.parse(f"{value:.12g}")

    def draw(self, value: Any, **common: Any) -> None:
        kind: Any = type(self.low)
        if self.stops:
            stops = sorted(
                {*map(kind, self.stops), kind(value)}, key=lambda v: v or (math.inf if self.zero_means else 0)
            )
            st.select_slider(
                options=stops,
                value=kind(value),
                format_func=lambda v: (not v and self.zero_means) or f"{v:.7g}",
                **common,
            )
            return
        common |= {"min_value": self.low, "max_value": self.high, "step": self.step}
        common["format"] = "%d" if kind is int else "%g"
        if self.slider:
            st.slider(value=kind(value), **common)
        elif self.default is None:
            # Only a box that was created empty can be emptied again, so the value goes in by its key.
            if common["key"] not in st.session_state:
                st.session_state[common["key"]] = value
            st.number_input(value=None, placeholder="default", **common)
        else:
            st.number_input(value=kind(value), **common)


@dataclass(frozen=True)
class Choice(Setting):
    options: Mapping[str, str]  # name in the link -> label
    _: KW_ONLY
    style: str = "menu"  # or "buttons" or "radio"

    def parse(self, text: str) -> Any:
        if text not in self.options:
            raise ValueError(f"one of {', '.join(self.options)}")
        return text

    def draw(self, value: Any, **common: Any) -> None:
        names = list(self.options)
        common |= {"options": names, "format_func": self.options.__getitem__}
        if self.style == "buttons":
            st.segmented_control(default=value, required=True, **common)
        elif self.style == "radio":
            st.radio(index=names.index(value), **common)
        else:
            st.selectbox(index=names.index(value), filter_mode=None, **common)


@dataclass(frozen=True)
class Choices(Choice):
    def parse(self, text: str) -> tuple[str, ...]:
        names = dict.fromkeys(name.strip() for name in text.split(",") if name.strip())
        return tuple(Choice.parse(self, name) for name in names)

    def encode(self, value: tuple[str, ...]) -> str:
        return ",".join(value)

    def from_widget(self, value: list[str]) -> tuple[str, ...]:
        return tuple(value)

    def draw(self, value: Any, **common: Any) -> None:
        label_of = self.options.__getitem__
        st.multiselect(options=list(self.options), default=list(value), format_func=label_of, wrap=True, **common)


@dataclass(frozen=True)
class Switch(Setting):
    def parse(self, text: str) -> bool:
        if text not in ("true", "false"):
            raise ValueError("true or false")
        return text == "true"

    def encode(self, value: bool) -> str:
        return str(value).lower()

    def draw(self, value: Any, **common: Any) -> None:
        st.toggle(value=value, **common)


@dataclass(frozen=True)
class Text(Setting):
    """Kept as typed; whoever uses it reports its faults."""

    def parse(self, text: str) -> str:
        if len(text) > 400:
            raise ValueError("at most 400 characters")
        return text

    def draw(self, value: Any, **common: Any) -> None:
        st.text_input(value=value, **common)
