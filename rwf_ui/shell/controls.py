"""Keep a page's settings, its widgets and its link in agreement.

Streamlit's own `bind="query-params"` would write display labels into links, which must outlive any
rewording, and would drop a value past a limit without a word.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from ..plotting import sliders
from .frame import COURSE_PARAMETERS, is_control_shown, place_of_control
from .private import went_back
from .setting_kinds import OutOfRange, Setting
from .text import plain
from .visits import held_generations, keep_link

_NO_WIDGET = object()


@dataclass
class _State:
    url: dict[str, str] | None = None  # as last read or written
    chosen: dict[str, Any] = field(default_factory=dict)
    # Counts and no flag, because a replaced run may still be writing the link when the next edit arrives.
    edits: int = 0
    edits_in_link: int = 0
    ignored: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    generations: Counter[str] = field(default_factory=Counter)
    before_drag: dict[str, Any] = field(default_factory=dict)
    held: set[str] = field(default_factory=set)  # widgets from before a reconnection, which may be ahead of the link

    @property
    def is_edited(self) -> bool:
        return self.edits != self.edits_in_link


class Controls:
    """Draw some settings, call `finish`, and read any of them as `controls[name]`."""

    def __init__(self, settings: Iterable[Setting]) -> None:
        self._settings = {setting.name: setting for setting in settings}
        self._prefix = f"{st.session_state.get('page')}."
        if "link" not in st.session_state:
            st.session_state.link = self._first_state()
        self._state: _State = st.session_state.link
        self._drawn: set[str] = set()
        self._missed_edits: dict[str, Any] = {}
        self._is_finished = False
        url, released = st.query_params.to_dict(), sliders.take_release()
        # After an edit the browser's address may lag behind. Otherwise a new one is a link or the Back button.
        if self._state.url is None or not (self._state.is_edited or released or url == self._state.url):
            self._read(url)
        if released:
            self._follow_slider(released)

    def __getitem__(self, name: str) -> Any:
        if name in self._state.chosen:
            return self._state.chosen[name]
        return self._default(self._settings[name])

    def optional(self, name: str) -> Any:
        """The value, or None where the choice is to have none."""
        return None if self[name] in ("none", "own") else self[name]

    def before_drag(self, name: str) -> Any:
        """The value before a figure's slider changed it. With this among its stops, the slider keeps them all."""
        return self._state.before_drag.get(name, self[name])

    def changed_from(self, link: dict[str, str]) -> list[Setting]:
        """The settings whose values are not those that `link` gives them."""
        return [
            setting
            for name, setting in self._settings.items()
            if self[name] != (setting.parse(link[name]) if name in link else self._default(setting))
        ]

    def set(self, **values: Any) -> None:
        """Change settings as the visitor would. Call it from a callback."""
        self._end_drag()
        self._choose(values)

    def reset(self, *names: str) -> None:
        """Like `set`, to the defaults."""
        for name in names:
            self._state.chosen.pop(name, None)
        self.set()

    def draw(self, *names: str, disabled: bool = False, **changes: Any) -> None:
        """`changes` alter the declaration for this run, such as a slider's stops."""
        for name in filter(is_control_shown, names):
            setting = replace(self._settings[name], **changes) if changes else self._settings[name]
            value = self[name]
            self._drawn.add(name)
            # A value that came from elsewhere needs a new widget; the old one would keep its own.
            if name not in self._state.held and self._shown(setting, value) != value:
                self._state.generations[name] += 1
            key = self._key(name)
            common = {"label": setting.label, "help": setting.help, "key": key, "disabled": disabled}
            with place_of_control(name):
                setting.draw(value, on_change=self._edited, args=(setting, key), **common)
            if name in self._state.held and (shown := self._shown(setting, value)) != value:
                self._missed_edits[name] = shown
        if self._is_finished:
            self._catch_up()

    def side_by_side(self, *names: str) -> None:
        if not (names := tuple(filter(is_control_shown, names))):
            return
        columns = st.container(key=f"pair-{names[0]}").columns(len(names), gap="xsmall", wrap=False)
        for column, name in zip(columns, names, strict=True):
            with column:
                self.draw(name)

    def finish(self) -> None:
        """Write the link and report its faults. A link past a limit ends the page here."""
        state = self._state
        self._catch_up()
        self._is_finished = True
        if (edits := state.edits) != state.edits_in_link:
            url = {
                name: setting.encode(self[name])
                for name, setting in self._settings.items()
                if name in self._drawn or name in state.chosen
            }
            url |= {name: text for name, text in st.query_params.to_dict().items() if name in COURSE_PARAMETERS}
            st.query_params.from_dict(url)
            state.url, state.edits_in_link = url, edits
        if not state.refused and "lesson" not in st.query_params:
            keep_link(
                {name: setting.encode(self[name]) for name, setting in self._settings.items() if name in state.chosen}
            )
        with st.empty():
            if state.refused:
                with st.container():
                    st.error(plain(" ".join(state.refused)), icon=":material/error:")
                    st.button("Use the nearest allowed values", on_click=self.set)
                st.stop()
            if state.ignored:
                st.warning(plain(" ".join(state.ignored)), icon=":material/link_off:")

    def _choose(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            self._state.chosen[name] = value
            for dependent in self._settings[name].resets:
                self._state.chosen.pop(dependent, None)
        self._state.edits += 1
        self._state.ignored, self._state.refused = [], []

    def _default(self, setting: Setting) -> Any:
        return setting.default(self) if callable(setting.default) else setting.default

    def _key(self, name: str) -> str:
        return f"{self._prefix}{name}.{self._state.generations[name]}"

    def _shown(self, setting: Setting, otherwise: Any) -> Any:
        shown = st.session_state.get(self._key(setting.name), _NO_WIDGET)
        return otherwise if shown is _NO_WIDGET else setting.from_widget(shown)

    def _first_state(self) -> _State:
        generations = Counter(held_generations(self._prefix))
        if went_back():
            return _State(generations=generations + Counter(generations.keys()))
        return _State(generations=generations, held=set(generations))

    def _catch_up(self) -> None:
        """Make the edits whose callbacks a reconnection skipped, and start the page again."""
        state = self._state
        state.held -= self._drawn
        if edits := {name: v for name, v in self._missed_edits.items() if self._settings[name].accepts(v)}:
            state.generations.update(state.held)
            state.held.clear()
            self.set(**edits)
            st.rerun()

    def _edited(self, setting: Setting, key: str) -> None:
        value = setting.from_widget(st.session_state[key])
        if setting.accepts(value):
            self.set(**{setting.name: value})

    def _follow_slider(self, released: dict[str, str]) -> None:
        for name, text in released.items():
            with suppress(KeyError, ValueError):
                value = self._settings[name].parse(text)
                self._state.before_drag.setdefault(name, self[name])
                if value != self[name]:
                    self._choose({name: value})

    def _end_drag(self) -> None:
        self._state.before_drag.clear()
        sliders.unsteady()

    def _read(self, url: dict[str, str]) -> None:
        state = self._state
        self._end_drag()
        state.url, state.chosen, state.ignored, state.refused = url, {}, [], []
        for name, setting in self._settings.items():
            if name not in url:
                continue
            fault = f"The link has {name} = {url[name][:30]!r}, but it must be"
            try:
                state.chosen[name] = setting.parse(url[name])
            except OutOfRange as error:
                state.chosen[name] = error.nearest
                state.refused.append(f"{fault} {error}.")
            except ValueError as error:
                state.ignored.append(f"{fault} {error}. The default is used.")
