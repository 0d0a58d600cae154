"""Boards: figures that are handled and redrawn in the browser, and whose state is some of the page's settings.

Both ways, a value travels as its text in a link. So what a browser sends is checked exactly as a link is.
"""

import re
import secrets
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from .controls import Controls
from .setting_kinds import Setting

_SHARED = Path(__file__).with_suffix("")
_IMPORT = re.compile(r'^import \{[^}]*\} from "(\.[^"]+)"\n', re.MULTILINE)
_LONGEST_TEXT = 1000  # no board's setting needs half of this


def show_board(path: Path, controls: Controls, settings: Sequence[Setting], **data: Any) -> None:
    """`path` with .html, .css and .js names the board's files. `data` goes to its script, beside the settings."""
    key = f"board-{path.name}"
    memory = st.session_state.setdefault(f"{key}-memory", {"session": secrets.token_hex(4), "received": None})

    def receive() -> None:
        match st.session_state[key].get("edit"):
            case {"number": int(number), "texts": dict(texts)}:
                memory["received"] = number
                values = read_edit(texts, settings)
                controls.set(**{name: value for name, value in values.items() if value != controls[name]})

    texts = {setting.name: setting.encode(controls[setting.name]) for setting in settings}
    board = st.components.v2.component(path.name, **_sources(path))
    board(key=key, data={"texts": texts, **memory, **data}, on_edit_change=receive)


def read_edit(texts: Mapping[str, object], settings: Iterable[Setting]) -> dict[str, Any]:
    """The values that a link could have given too. The board takes the server's word for the others."""
    values = {}
    for setting in settings:
        if isinstance(text := texts.get(setting.name), str) and len(text) <= _LONGEST_TEXT:
            with suppress(ValueError):
                values[setting.name] = setting.parse(text)
    return values


@cache
def _sources(path: Path) -> dict[str, Any]:
    return {
        "html": path.with_suffix(".html").read_text("utf-8"),
        "css": "".join(each.with_suffix(".css").read_text("utf-8") for each in (_SHARED, path)),
        "js": _joined(path.with_suffix(".js"), set()),
    }


def _joined(script: Path, seen: set[Path]) -> str:
    """A component is one module, so each import gives way to the file that it names. They share one scope."""
    if (script := script.resolve()) in seen:
        return ""
    seen.add(script)
    return _IMPORT.sub(lambda found: _joined(script.parent / found[1], seen), script.read_text("utf-8"))
