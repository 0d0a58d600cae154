"""What the five experiment pages share: run a sweep or open its file, draw it, and lead on from a point."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from typing import Any
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.typing import UploadedFile

from rwf_core import InputError
from rwf_core.algorithms import ALGORITHMS
from rwf_core.studies.convergence import check_interactive_size, peak_bytes
from rwf_core.studies.sweeps import results_format
from rwf_core.studies.sweeps.cost import forecast_seconds
from rwf_core.studies.sweeps.summary import SETTINGS, mixed_recipes_note, values
from rwf_core.studies.sweeps.sweep import Sweep
from rwf_core.studies.sweeps.trials import Row, remaining, run_task

from ..plotting import charts
from ..plotting.style import Figure
from ..shell import jobs
from ..shell.controls import Controls
from ..shell.frame import end_of_figure, plain_errors, stage_and_panel
from ..shell.menu import PAGES, link_to
from ..shell.text import duration, plain
from ..shell.uploads import has_upload, upload
from ..shell.viewport import is_narrow
from ..shell.waiting import compute
from .command_line import command_for, page_of
from .report import describe
from .settings import Form

MAX_FORECAST_SECONDS = 180
MAX_SECONDS = 600  # for a sweep that outruns its forecast
MAX_RUNS = 20_000
_REDRAW_SECONDS = 1.0


@dataclass(frozen=True)
class View:
    """How a page shows rows. Settings other than `axes(rows)` have one value in what the other functions receive."""

    axes: Callable[[list[Row]], tuple[str, ...]]
    figure: Callable[[list[Row], bool], Figure]
    finding: Callable[[list[Row]], str]
    beside_paper: Callable[[list[Row]], Iterable[str]]  # where the rows differ from the paper, and why
    method: str
    table: Callable[[list[Row]], str] | None = None


def show_experiment(
    form: Form, views: View | dict[str, View], on_result: Callable[[Controls, list[Row]], None] = lambda *_: None
) -> None:
    """A page of several experiments has a view for each. `on_result` receives the rows about to be drawn."""
    views = views if isinstance(views, dict) else {form.experiment: views}
    controls = Controls(form.settings)
    stage, panel = stage_and_panel()
    with panel:
        form.draw(controls, disabled=has_upload(form.experiment))
        help = f"A CSV from here or from `rwf-lab sweep {form.experiment}`, also as a spreadsheet saves it."
        file = upload("Open a result file", form.experiment, help)
    with stage.container(gap="xsmall"), plain_errors():
        controls.finish()
        above, chart, notice = st.container(gap="xsmall"), st.empty(), st.empty()
        with above:
            stored = None if file else form.announce_stored(controls)
            if file:
                rows = _open(file, form.experiment)
                shown = _narrowed(rows, views[rows[0].experiment].axes(rows))
        if stored:
            sweep, rows, shown = stored
        elif not file:
            sweep = form.read(controls)
            _decline_if_large(sweep)
            rows = shown = _run(sweep, views[sweep.experiment], chart, notice)
        view = views[shown[0].experiment]
        on_result(controls, shown)
        with chart:
            _draw(view, shown, "sweep")
        end_of_figure()
        _lead_on(shown)
        _explain(view, shown)
        charts.download("Download the data (CSV)", lambda: results_format.to_csv(rows), f"{rows[0].experiment}.csv")
        if not file:
            title = "The command that made these results" if stored else "Run it from the command line"
            with st.expander(title, expanded=bool(stored)):
                st.code(command_for(sweep), "bash", wrap_lines=True)


def _explain(view: View, rows: list[Row]) -> None:
    st.markdown(view.finding(rows))
    if points := [f"- {point}" for point in view.beside_paper(rows)]:
        st.markdown("\n".join(["**Compared with the paper**", *points]))
    if view.table:
        st.markdown(view.table(rows))
    st.caption(f"{describe(rows)} {view.method}")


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
        largest = peak_bytes(sweep.model, max(sweep.n), max(sweep.ratios), algorithms=sweep.algorithms)
        job.reserve(largest, "Lower n or m/n.")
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


def _open(file: UploadedFile, experiment: str) -> list[Row]:
    everything, notes = compute(
        file.file_id, lambda _: results_format.parse(file.getvalue()), jobs.SWEEPS, private=True
    )
    ours = [name for name in values(everything, "experiment") if page_of(name) == page_of(experiment)]
    if not (rows := [row for row in everything if row.experiment in ours[:1]]):
        other = everything[0].experiment
        raise InputError(f"The file holds a {other} sweep. Open it on the {PAGES[page_of(other)].label} page.")
    if len(rows) < len(everything):
        notes = [*notes, f"{len(everything) - len(rows)} rows belong to other experiments and are not shown."]
    message = f"Showing {len(rows):,} rows from {file.name}. Remove the file to go back."
    st.info(plain(" ".join([message, *notes])), icon=":material/description:")
    if note := mixed_recipes_note(rows):
        st.warning(plain(note), icon=":material/warning:")
    return rows


def _narrowed(rows: list[Row], axes: tuple[str, ...]) -> list[Row]:
    """A file may vary more settings than the figure has axes. Let the visitor pick one value of each."""
    with st.container(horizontal=True):
        for name in SETTINGS:
            # An algorithm without a step size stays in view, whichever step is picked.
            varying = [row for row in rows if ALGORITHMS[row.algorithm].steps] if name == "step" else rows
            if name not in axes and len(options := values(varying, name)) > 1:
                place = st.selectbox(
                    name, range(len(options)), format_func=[str(o) for o in options].__getitem__, width=160
                )
                dropped = {id(row) for row in varying if getattr(row, name) != options[place]}
                rows = [row for row in rows if id(row) not in dropped]
    return rows
