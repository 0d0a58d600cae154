"""Run a page without a browser."""

import json
from urllib.parse import parse_qsl

from streamlit.testing.v1 import AppTest

from rwf_ui.shell.menu import PAGES
from tests.support import ROOT


def visit(page, link=""):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=200).switch_page(PAGES[page].script)
    app.query_params.update(dict(parse_qsl(link)) if isinstance(link, str) else link)
    app.run()
    assert not app.exception, (link, app.exception[0].message, app.exception[0].stack_trace)
    return app


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def words(elements):
    """The text as a reader sees it, without the escapes that keep it inert."""
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


def control(app, kind, label):
    return next(widget for widget in app.get(kind) if widget.label == label)


def results(app):
    """The Convergence page's table: algorithm -> [outcome, passes, time, error]."""
    table = next(text.value for text in app.markdown if text.value.startswith("| Algorithm"))
    return {cells[0]: cells[1:] for cells in (line.strip("| ").split(" | ") for line in table.splitlines()[2:])}
