"""The error curves, animated together with the estimate or with its wrong signs."""

from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from rwf_core.arrays import Array
from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import Entry, Snapshot, Standings

from ..plotting.player import animate
from ..plotting.style import (
    ALARM,
    FAINT,
    GRAY,
    LOG_FLOOR,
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
    on_panel,
    panel_axes,
    tint,
)
from ..shell.text import duration

_MOST_FRAMES = 80
_TRUTH = {"color": FAINT, "width": 9}

# The still traces, the axes, and the moving traces of one entry at one snapshot.
View = tuple[list[Part], Part, Callable[[Entry, Snapshot], list[Part]]]


def convergence_figure(standings: Standings, view: str, by: str, follow: str, narrow: bool = False) -> Figure:
    """`view` is "signal" or "signs" (those of the algorithm `follow`); `by` is "passes" or "seconds"."""
    entries = standings.entries
    left, right = boxes(2, narrow)
    still, axes, beside = _signs_view(standings, follow, right) if view == "signs" else _signal_view(standings, right)

    times, drawings = [], []
    for entry in entries:
        clock = entry.result.seconds if by == "seconds" else np.arange(entry.errors.size)
        kept = [snapshot.passes for snapshot in entry.snapshots]
        errors = np.maximum(entry.errors, LOG_FLOOR)
        name = entry.algorithm
        still.append(curve(clock, errors, None, {"color": tint(name, 0.22), "width": 1.5}, legendgroup=name))
        whole = curve(clock[kept], errors[kept], label(name), line(name), legendgroup=name, hoverinfo="skip")
        times.append(clock[kept].tolist())
        drawings.append(
            [
                [whole | {"x": whole["x"][: i + 1], "y": whole["y"][: i + 1]}, *beside(entry, snapshot)]
                for i, snapshot in enumerate(entry.snapshots)
            ]
        )

    moments = sorted({time for clock in times for time in clock})
    moments = [moments[i] for i in np.unique(np.linspace(0, len(moments) - 1, _MOST_FRAMES).round().astype(int))]
    end = moments[-1] * 1.03 or 1
    levels = [error for entry in entries for error in entry.errors]
    if standings.noise_floor:
        levels.append(standings.noise_floor)
        floor = {"color": GRAY, "dash": "dot", "width": 2}
        still.append(curve([0, end], [standings.noise_floor] * 2, "Noise level ‖w‖/(√m ‖x‖)", floor))
    horizontal = axis("Seconds" if by == "seconds" else "Passes over the data", range=[0, end])
    axes |= panel_axes(1, left, horizontal, log_axis("Relative error", levels))

    moving = [
        [
            trace
            for clock, drawing in zip(times, drawings, strict=True)
            for trace in drawing[max(0, bisect_right(clock, moment) - 1)]
        ]
        for moment in moments
    ]
    labels = [duration(moment) if by == "seconds" else str(moment) for moment in moments]
    return animate(figure(still, 720 if narrow else MAIN_HEIGHT, **axes), moving, labels, "Pass " * (by == "passes"))


def _signal_view(standings: Standings, box: Box) -> View:
    truth, positions = standings.truth, standings.positions
    reach = 1.35 * float(np.abs(truth).max())
    entry_axis = axis("Entry of the signal")
    parts: list[Callable[[Array], Array]]
    if np.iscomplexobj(truth):
        parts = [np.abs, np.angle]
        low, high = box[1]
        middle, gap = (low + high) / 2, 0.03 * (high - low)
        turns = {"tickvals": [-np.pi, 0, np.pi], "ticktext": ["−π", "0", "π"], "range": [-3.4, 3.4]}
        upper, lower = (box[0], [middle + gap, high]), (box[0], [low, middle - gap])
        axes = panel_axes(2, upper, axis("", showticklabels=False), axis("Amplitude", range=[0, reach]))
        axes |= panel_axes(3, lower, entry_axis, axis("Phase", **turns))
    else:
        parts = [np.real]
        axes = panel_axes(2, box, entry_axis, axis("Value", range=[-reach, reach]))
    still = [
        curve(positions, part(truth), "True signal" if panel == 2 else None, _TRUTH, panel, legendrank=2000)
        for panel, part in enumerate(parts, 2)
    ]
    shared_x = positions.tolist()

    def estimate(entry: Entry, snapshot: Snapshot) -> list[Part]:
        look = {"type": "scatter", "mode": "lines", "line": line(entry.algorithm, 1.6), "x": shared_x}
        look |= {"showlegend": False, "legendgroup": entry.algorithm, "name": label(entry.algorithm)}
        return [
            look | on_panel(panel) | {"y": part(snapshot.entries).clip(-9 * reach, 9 * reach).round(2).tolist()}
            for panel, part in enumerate(parts, 2)
        ]

    return still, axes, estimate


def _signs_view(standings: Standings, follow: str, box: Box) -> View:
    followed = next((entry for entry in standings.entries if entry.algorithm == follow), standings.entries[0])
    first = followed.snapshots[0]
    reach = 1.1 * float(np.concatenate([first.right[:, 0], first.wrong[:, 0]]).max()) or 1.0
    is_real = MODELS[standings.contest.model].is_real
    fault = "wrong signs" if is_real else "phases over 90° off"
    guessed = "Guess aᵢ·z times the true sign" if is_real else "Guess aᵢ*z along the true phase"
    axes = panel_axes(2, box, axis("True magnitude", range=[0, reach]), axis(guessed, range=[-0.7 * reach, reach]))
    still = [curve([0, reach], [0, 0], None, {"color": GRAY, "width": 1}, 2, hoverinfo="skip")]

    def signs(entry: Entry, snapshot: Snapshot) -> list[Part]:
        if entry is not followed:
            return []
        count = f"{label(entry.algorithm)}: {snapshot.wrong_count} of {standings.m} {fault}"
        caption: Part = {"type": "scatter", "mode": "text", "text": [count], "textfont": {"size": 15, "color": ALARM}}
        caption |= {"x": compact([reach / 2]), "y": compact([-0.62 * reach]), "showlegend": False}
        right = {"color": tint(entry.algorithm, 0.5), "size": 4}
        wrong = {"color": ALARM, "size": 7, "symbol": "x"}
        return [
            dots(snapshot.right[:, 0], snapshot.right[:, 1], None, right, 2, hoverinfo="skip"),
            dots(snapshot.wrong[:, 0], snapshot.wrong[:, 1], None, wrong, 2, hoverinfo="skip"),
            caption | on_panel(2) | {"hoverinfo": "skip"},
        ]

    return still, axes, signs
