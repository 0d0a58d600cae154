"""Any release of Streamlit may take away a private part. Streamlit itself uses them, so only the app's view changes."""

import builtins
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from rwf_ui.shell import private, server
from rwf_ui.shell.menu import PAGES
from tests.ui.visit import visit

PARTS = [
    "streamlit.runtime.scriptrunner",
    "get_script_run_ctx",
    "is_history_navigation",
    "session_state",
    "get_widget_states",
    "file_uploader_state_value",
    "streamlit.runtime",
    "exists",
    "streamlit.config",
    "global.appTest",
    "starlette.formparsers",
    "MultiPartParser",
]
SMALL = "n=8&size=16&trials=1&passes=2&example=matrix"


class Without:
    """An object, and all that it leads to, with one name missing. The browser seems to hold a widget."""

    def __init__(self, whole, part):
        self.__dict__.update(whole=whole, part=part)

    def __getattr__(self, name):
        if name == self.part:
            raise AttributeError(name)
        if name == "get_widget_states":
            box = SimpleNamespace(uploaded_file_info=[])
            return lambda: [Without(SimpleNamespace(id="", file_uploader_state_value=box, string_value=""), self.part)]
        value = getattr(self.whole, name)
        return value if isinstance(value, str | bool | list | type) else Without(value, self.part)

    def __call__(self, *arguments):
        value = self.whole(*("unknown.option" if each == self.part else each for each in arguments))
        return value if isinstance(value, bool) else Without(value, self.part)


def take_away(part, monkeypatch):
    def restricted(name, scope=None, *rest, whole=builtins.__import__, **named):
        if scope is not vars(private):
            return whole(name, scope, *rest, **named)
        if name == part:
            raise ModuleNotFoundError(name)
        return Without(whole(name, scope, *rest, **named), part)

    monkeypatch.setattr(builtins, "__import__", restricted)
    server.prepare_server.cache_clear()


@pytest.mark.parametrize("part", PARTS)
def test_a_page_opens_and_reads_its_link_without(part, monkeypatch):
    take_away(part, monkeypatch)
    assert "RWF recovered" in str([text.value for text in visit("convergence", "n=8&algorithms=rwf").markdown])


@pytest.mark.slow
@pytest.mark.parametrize("part", PARTS)
def test_every_page_opens_without(part, monkeypatch):
    take_away(part, monkeypatch)
    for name, page in PAGES.items():
        assert visit(name, SMALL).title[0].value == page.question


def test_a_test_of_a_page_is_not_taken_for_a_server():
    app = AppTest.from_string("import streamlit as st, rwf_ui.shell.private as p; st.text(p.is_served())").run()
    assert app.text[0].value == "False"
