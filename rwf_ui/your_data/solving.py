"""The second half of the page: solve, give the verdict, and offer the result."""

from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import Any

import streamlit as st

from rwf_core.instruments.common.choices import Choices
from rwf_core.instruments.common.fits import Recovery
from rwf_core.instruments.common.instrument import Measurements
from rwf_core.instruments.common.verdict import Trust, Verdict
from rwf_core.notes import Note
from rwf_core.recovery.recovering import FitSettings
from rwf_core.recovery.saving import EXTENSIONS, result_file

from ..plotting import charts
from ..shell.viewport import is_narrow
from ..shell.waiting import compute
from . import report
from .figures import live_figure
from .pictures import picture_png
from .reading import Source
from .recording import Live, Recording, queue_for, record

_VERDICT_LOOKS = {
    Trust.YES: (st.success, "verified"),
    Trust.DOUBTFUL: (st.warning, "warning"),
    Trust.NO: (st.error, "dangerous"),
    Trust.UNKNOWN: (st.warning, "help"),
}


def solve_with_progress(
    source: Source, choices: Choices, data: Measurements, settings: FitSettings, notice: Any, chart: Any
) -> Recording:
    redraws, shown = count(), None

    def show_so_far(live: Live) -> None:
        nonlocal shown
        if live is not shown:
            with chart:
                figure = live_figure(data, shown := live, settings.algorithm, is_narrow())
                charts.show(figure, "The estimate so far, beside its residual", f"live-{next(redraws)}")

    return compute(
        ("your_data", source.id, choices, settings),
        partial(record, data, settings),
        queue_for(data),
        private=not source.example,
        stoppable=True,
        notice=notice,
        show_so_far=show_so_far,
    )


def show_verdict(verdict: Verdict, is_brief: bool) -> None:
    """A brief one gives the evidence without the advice, which would answer a lesson's task."""
    box, icon = _VERDICT_LOOKS[verdict.trust]
    causes = [each for each in verdict.evidence if isinstance(each, Note) and each.is_fault]
    figures = [each for each in verdict.evidence if each not in causes]
    parts: list[Sequence[str]] = [figures[:2]] if is_brief else [causes, figures]
    text = "\n\n".join(" ".join(map(report.with_page_advice, part)) for part in parts if part)
    box(f"**{verdict.trust.headline}** {text}", icon=f":material/{icon}:")


def show_downloads(source: Source, choices: Choices, data: Measurements, recovery: Recovery) -> None:
    result, names = recovery.result, [name for name, _ in source.files]
    with st.container(horizontal=True):
        for extension in EXTENSIONS:
            help = "The signal alone." if extension == ".csv" else "The signal x, the residual and the verdict."
            charts.download(
                f"Result ({extension})", partial(result_file, recovery, extension), f"result{extension}", help
            )
        if result.x.ndim == 2:
            charts.download("Picture", partial(picture_png, data, result.x, result.extras), "result.png")
        for extension, contents in data.instrument.other_files(data, result).items():
            charts.download(f"Result ({extension})", partial(bytes, contents), f"result{extension}")
        used = choices.only(data.instrument.heeds())
        help = "Python that gives this result again from your files."
        charts.download("Script", partial(report.script, names, used, recovery), "recover.py", help)
        if source.example:
            (name, contents), *_ = source.files
            charts.download("Example file", lambda: contents, name, "The measurements that the script reads.")
