"""What the lessons on the experiment pages share."""

from urllib.parse import parse_qsl

from rwf_core.studies.sweeps.sweep import Sweep
from rwf_core.studies.sweeps.trials import Row, remaining, run_task

from ...shell.cache import shared
from ...sweeps.settings import Form
from ..judging import FixedControls
from ..lesson import Recipe


def recipe_of(form: Form) -> Recipe[list[Row]]:
    return Recipe(form.settings, lambda controls: _rows(form.read(controls)))


def rows_for(form: Form, query: str) -> list[Row]:
    return _rows(form.read(FixedControls(form.settings, dict(parse_qsl(query)))))


@shared
def _rows(sweep: Sweep) -> list[Row]:
    return [row for task in remaining(sweep) for row in run_task(sweep, task)]
