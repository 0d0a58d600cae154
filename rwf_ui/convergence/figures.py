"""The error curves, animated together with the estimate or with its wrong signs."""

from bisect import bisect_right

import numpy as np

from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import Entry, Standings
from rwf_core.studies.snapshots import Snapshot

from ..plotting.player import animate
from ..plotting.stacked import with_controls_under_first_panel
from ..plotting.style import (
    ALARM,
    GRAY,
    MAIN_HEIGHT,
    Box,
    Figure,
    Part,
    axis,
    boxes,
    compact,
    curve,
    dots,
    figure,
    label,
    line,
    log_axis,
    panel_axes,
    tint,
    words,
)
from ..shell.text import duration
from .error_panel import error_curve, noise_line
from .signal_panel import SignalPanel, View
from .support_panel import support_view

_MOST_FRAMES = 24


def convergence_figure(standings: Standings, view: str, by: str, follow: str, narrow: bool = False) -> Figure:
    """`view` is "signal", "support" or "signs" (those of the algorithm `follow`); `by` is "passes" or "seconds"."""
    entries = standings.entries
    left, right = boxes(2, narrow)
    if view == "support" and standings.contest.sparsity:
        still, axes, beside = support_view(standings, right)
    else:
        still, axes, beside = (
            _signs_view(standings, follow, right) if view == "signs" else _signal_view(standings, right)
        )

    times, curves = [], []
    for entry in entries:
        clock = entry.result.seconds if by == "seconds" else np.arange(entry.errors.size)
        kept, name = [snapshot.passes for snapshot in entry.snapshots], entry.algorithm
        still.append(error_curve(clock, entry.errors, None, {"color": tint(name, 0.22), "width": 1.5}, name))
        curves.append(error_curve(clock[kept], entry.errors[kept], label(name), line(name), name))
        times.append(clock[kept].tolist())

    moments = sorted({time for clock in times for time in clock})
    moments = [moments[i] for i in np.unique(np.linspace(0, len(moments) - 1, _MOST_FRAMES).round().astype(int))]
    end = moments[-1] * 1.03 or 1
    levels = [level for entry in entries for level in (entry.errors.min(), entry.errors.max())]
    if standings.noise_floor:
        levels.append(standings.noise_floor)
        still.append(noise_line(standings.noise_floor, end))
    horizontal = axis("Seconds" if by == "seconds" else "Passes over the data", range=[0, end])
    axes |= panel_axes(1, left, horizontal, log_axis("Relative error", levels))

    def at(moment: float) -> list[Part]:
        counts = [max(1, bisect_right(clock, moment)) for clock in times]
        so_far = [
            whole | {"x": whole["x"][:count], "y": whole["y"][:count], "hoverinfo": "skip"}
            for whole, count in zip(curves, counts, strict=True)
        ]
        return so_far + beside([entry.snapshots[count - 1] for entry, count in zip(entries, counts, strict=True)])

    labels = [duration(moment) if by == "seconds" else str(moment) for moment in moments]
    drawing = figure(still, 680 if narrow else MAIN_HEIGHT, **axes)
    drawing = animate(drawing, list(map(at, moments)), labels, "Pass " * (by == "passes"))
    return with_controls_under_first_panel(drawing) if narrow else drawing


def _signal_view(standings: Standings, box: Box) -> View:
    panel, names = SignalPanel(standings, box), [entry.algorithm for entry in standings.entries]
    drawn: dict[int, list[Part]] = {}  # snapshots that look alike share their entries

    def estimates(snapshots: list[Snapshot]) -> list[Part]:
        shown, traces = list(zip(names, snapshots, strict=True)), []
        for name, snapshot in shown:
            if (key := id(snapshot.entries)) not in drawn:
                drawn[key] = panel.estimate(name, snapshot)
            traces += drawn[key]
        return [*traces, panel.note(shown)]

    return panel.still, panel.axes, estimates


def _signs_view(standings: Standings, follow: str, box: Box) -> View:
    place = next((place for place, entry in enumerate(standings.entries) if entry.algorithm == follow), 0)
    followed: Entry = standings.entries[place]
    first = followed.snapshots[0].signs
    reach = 1.1 * float(np.concatenate([first.right[:, 0], first.wrong[:, 0]]).max()) or 1.0
    is_real = MODELS[standings.contest.model].is_real
    fault = "wrong signs" if is_real else "phases over 90° off"
    guessed = "Guess aᵢ·z times the true sign" if is_real else "Guess aᵢ*z along the true phase"
    axes = panel_axes(2, box, axis("True magnitude", range=[0, reach]), axis(guessed, range=[-0.7 * reach, reach]))
    still = [curve([0, reach], [0, 0], None, {"color": GRAY, "width": 1}, 2, hoverinfo="skip")]
    right = dots((), (), None, {"color": tint(followed.algorithm, 0.5), "size": 4}, 2, hoverinfo="skip")
    wrong = dots((), (), None, {"color": ALARM, "size": 7, "symbol": "x"}, 2, hoverinfo="skip")

    def signs(snapshots: list[Snapshot]) -> list[Part]:
        shown = snapshots[place].signs
        count = f"{label(followed.algorithm)}: {shown.wrong_count} of {standings.m} {fault}"
        return [
            right | dict(zip("xy", compact(shown.right.T, 3), strict=True)),
            wrong | dict(zip("xy", compact(shown.wrong.T, 3), strict=True)),
            words(count, reach / 2, -0.62 * reach, {"size": 15, "color": ALARM}, 2),
        ]

    return still, axes, signs
