"""What the five experiment pages share: run a sweep or open its file, draw it, and lead on from a point."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from rwf_core import InputError
from rwf_core.studies.convergence import check_interactive_size
from rwf_core.studies.sweeps import results_format
from rwf_core.studies.sweeps.cost import forecast_seconds
from rwf_core.studies.sweeps.summary import SETTINGS, mixed_recipes_note, values
from rwf_core.studies.sweeps.sweep import Sweep
from rwf_core.studies.sweeps.trials import Row, remaining, run_task

from ..plotting import charts
from ..plotting.style import Figure
from ..shell import jobs
from ..shell.controls import Controls
from ..shell.frame import plain_errors, stage_and_panel
from ..shell.menu import PAGES, link_to
from ..shell.text import duration, plain
from ..shell.viewport import is_narrow
from ..shell.waiting import compute
from .command_line import command_for
from .report import describe
from .settings import Form

MAX_FORECAST_SECONDS = 180
MAX_SECONDS = 600  # for a sweep that outruns its forecast
MAX_RUNS = 20_000
_REDRAW_SECONDS = 1.0


@dataclass(frozen=True)
class View:
    """How a page shows rows. Settings other than `axes(rows)` have one value in what the other two receive."""

    axes: Callable[[list[Row]], tuple[str, ...]]
    figure: Callable[[list[Row], bool], Figure]
    finding: Callable[[list[Row]], str]
    method: str


def show_experiment(form: Form, view: View) -> None:
    controls = Controls(form.settings)
    stage, panel = stage_and_panel()
    with panel:
        form.draw(controls, disabled=st.session_state.get(f"file-{form.experiment}") is not None)
        upload = st.file_uploader(
            "Open a result file",
            key=f"file-{form.experiment}",
            help=f"A CSV from here or from `rwf-lab sweep {form.experiment}`, also as a spreadsheet saves it.",
        )
    with stage.container(gap="xsmall"), plain_errors():
        controls.finish()
        above, chart, notice = st.container(), st.empty(), st.empty()
        if upload:
            with above:
                rows = _open(upload, form.experiment)
                shown = _narrowed(rows, view.axes(rows))
        else:
            sweep = form.read(controls)
            _decline_if_large(sweep)
            rows = shown = _run(sweep, view, chart, notice)
        with chart:
            _draw(view, shown, "sweep")
        _lead_on(shown)
        st.markdown(view.finding(shown))
        st.caption(f"{describe(shown)} {view.method}")
        charts.download("Download the data (CSV)", lambda: results_format.to_csv(rows), f"{form.experiment}.csv")
        if not upload:
            with st.expander("Run it from the command line"):
                st.code(command_for(sweep), "bash", wrap_lines=True)


def _decline_if_large(sweep: Sweep) -> None:
    reason, seconds = None, forecast_seconds(sweep)
    if seconds > MAX_FORECAST_SECONDS:
        reason = f"It would take about {duration(seconds)}, and the limit is {duration(MAX_FORECAST_SECONDS)}."
    if sweep.count_runs() > MAX_RUNS:
        reason = f"It has {sweep.count_runs():,} runs, and the limit is {MAX_RUNS:,}."
    try:
        check_interactive_size(sweep.model, max(sweep.n), max(sweep.ratios))
    except InputError as error:
        reason = plain(str(error))
    if reason:
        st.warning(f"**This sweep is too large for a shared server.** {reason}", icon=":material/hourglass_disabled:")
        st.markdown("Make it smaller, or run it with this command (`--jobs 4` uses four cores) and open its file here.")
        st.code(command_for(sweep), "bash", wrap_lines=True)
        st.stop()


def _run(sweep: Sweep, view: View, chart: Any, notice: Any) -> list[Row]:
    def work(job: jobs.Job) -> list[Row]:
        rows: list[Row] = []
        job.so_far, total, deadline = rows, sweep.count_runs(), time.monotonic() + MAX_SECONDS

        def checkpoint() -> None:
            if time.monotonic() > deadline:
                job.stop()
            job.checkpoint()

        try:
            for task in remaining(sweep):
                for row in run_task(sweep, task, checkpoint):
                    rows.append(row)
                    job.report(len(rows) / total, f"Trial {row.trial + 1} of {sweep.trials}")
        except jobs.Stopped:
            if not rows:
                raise
        return rows

    redraws, due = count(), 0.0

    def show_so_far(rows: list[Row]) -> None:
        nonlocal due
        if time.monotonic() > due:
            with chart:
                _draw(view, list(rows), f"sweep-{next(redraws)}")
            due = time.monotonic() + _REDRAW_SECONDS

    return compute(sweep, work, jobs.SWEEPS, stoppable=True, notice=notice, show_so_far=show_so_far)


def _draw(view: View, rows: list[Row], key: str) -> None:
    def remember(point: dict[str, Any]) -> None:
        if point.get("customdata"):
            st.session_state.point = (rows[0].sweep, *point["customdata"])

    page = PAGES[st.session_state.page]
    charts.show(view.figure(rows, is_narrow()), f"{page.label}: {page.question}", key, remember)


def _lead_on(rows: list[Row]) -> None:
    fingerprint, description, query = st.session_state.get("point", (None, "", ""))
    if fingerprint == rows[0].sweep:
        link_to("convergence", f"**Watch a typical run of {plain(description)}** →", dict(parse_qsl(query)))
    else:
        st.caption(":material/ads_click: Click a point to watch that setting on the Convergence page.")


def _open(upload: UploadedFile, experiment: str) -> list[Row]:
    everything, notes = compute(
        upload.file_id, lambda _: results_format.parse(upload.getvalue()), jobs.SWEEPS, private=True
    )
    rows = [row for row in everything if row.experiment == experiment]
    if not rows:
        other = everything[0].experiment
        raise InputError(f"The file holds a {other} sweep. Open it on the {PAGES[other.replace('-', '_')].label} page.")
    if len(rows) < len(everything):
        notes = [*notes, f"{len(everything) - len(rows)} rows belong to other experiments and are not shown."]
    message = f"Showing {len(rows):,} rows from {upload.name}. Remove the file to run live again."
    st.info(plain(" ".join([message, *notes])), icon=":material/description:")
    if note := mixed_recipes_note(rows):
        st.warning(plain(note), icon=":material/warning:")
    return rows


def _narrowed(rows: list[Row], axes: tuple[str, ...]) -> list[Row]:
    """A file may vary more settings than the figure has axes. Let the visitor pick one value of each."""
    with st.container(horizontal=True):
        for name in SETTINGS:
            if name not in axes and len(options := values(rows, name)) > 1:
                place = st.selectbox(
                    name, range(len(options)), format_func=[str(o) for o in options].__getitem__, width=160
                )
                rows = [row for row in rows if getattr(row, name) == options[place]]
    return rows
