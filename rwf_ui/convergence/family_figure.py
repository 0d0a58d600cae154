"""A family of runs behind a slider, on axes that stay still."""

import numpy as np

from rwf_core.studies.convergence import Standings
from rwf_core.studies.families import EARLY_PASSES, FamilyStandings

from ..plotting.player import draggable
from ..plotting.stacked import with_controls_under_first_panel
from ..plotting.style import (
    GRAY,
    HIDDEN_AXIS,
    Box,
    Figure,
    Part,
    axis,
    color,
    curve,
    figure,
    label,
    line,
    log_axis,
    panel_axes,
    words,
)
from ..shell.text import passes
from . import family_report
from .error_panel import error_curve, noise_line
from .settings import settings_at
from .signal_panel import SignalPanel

_SWING_PANEL, _VERDICT_PANEL = 4, 5
_SWING_PASSES = EARLY_PASSES // 2
_HIGHEST_ERROR = 300.0  # a diverging curve may leave through the top


def family_figure(held: FamilyStandings, active: int, narrow: bool = False) -> Figure:
    family, members = held.family, held.members
    verdicts = family_report.verdicts(held, 44 if narrow else 104)
    height = (800 if held.swings else 700) if narrow else 490
    verdict_box, error_box, signal_box, swing_box = _boxes(narrow, bool(held.swings), verdicts, height)

    title = "Entry of the final estimate"
    if family.algorithm:
        early = max(
            e.snapshots[0].passes for member in members for e in member.entries if e.algorithm == family.algorithm
        )
        title = f"Entry of the estimate after {passes(early)}"
    panel, end = SignalPanel(members[0], signal_box, title), _last_pass_shown(members)
    has_noise = any(member.noise_floor for member in members)
    scaled = [member for member in members if member.noise_floor] or members  # a clean run would dwarf the floors
    levels = [level for member in scaled for e in member.entries for level in (e.errors.min(), e.errors.max())]
    errors = log_axis("Relative error", np.minimum(levels, _HIGHEST_ERROR))
    axes = panel.axes | panel_axes(1, error_box, axis("Passes over the data", range=[0, end]), errors)
    axes |= panel_axes(_VERDICT_PANEL, verdict_box, *[HIDDEN_AXIS | {"range": [0, 1]}] * 2)
    still = panel.still
    if held.swings:
        reach = 1.3 * float(np.median([np.abs(swing).max() for swing in held.swings]))
        across = axis("Passes, along the steepest direction", range=[-0.5, _SWING_PASSES + 0.5])
        axes |= panel_axes(_SWING_PANEL, swing_box, across, axis("Signed error", range=[-reach, reach]))
        still.append(curve([-1, EARLY_PASSES], [0, 0], None, {"color": GRAY, "width": 1}, _SWING_PANEL))

    def at(place: int) -> list[Part]:
        member, traces = members[place], []
        for entry in member.entries:
            name, shown = entry.algorithm, entry.errors[: end + 1]
            width = 1.5 if family.algorithm not in ("", name) else 3
            traces.append(error_curve(np.arange(shown.size), shown, label(name), line(name, width), name))
        if has_noise:
            traces.append(noise_line(member.noise_floor, end))
        estimates = [(e.algorithm, e.snapshots[0]) for e in member.entries if family.algorithm in ("", e.algorithm)]
        traces += [trace for name, snapshot in estimates for trace in panel.estimate(name, snapshot)]
        if held.swings:
            swing = held.swings[place][: _SWING_PASSES + 1].clip(-5 * reach, 5 * reach)
            style, marker = {"color": color(family.algorithm), "width": 2}, {"size": 5}
            traces.append(
                curve(range(swing.size), swing, None, style, _SWING_PANEL, mode="lines+markers", marker=marker)
            )
        verdict = words(
            verdicts[place], 0.5, 0.5, {"size": 14 if narrow else 17 if family.algorithm else 15}, _VERDICT_PANEL
        )
        return [*traces, panel.note(estimates), verdict]

    moving, labels = list(map(at, range(len(members)))), [f"{value:g}" for value in family.values]
    prefix, settings = f"{family_report.name(family)}: ", [settings_at(family, value) for value in family.values]
    drawing = draggable(figure(still, height, **axes), moving, labels, prefix, active, settings)
    return with_controls_under_first_panel(drawing) if narrow else drawing


def _boxes(narrow: bool, with_swings: bool, verdicts: list[str], height: int) -> tuple[Box, Box, Box, Box]:
    """The places of the verdict, the errors, the signal and the swings."""
    lines = 1 + max(verdict.count("<br>") for verdict in verdicts)
    top = 1 - min(0.4, (20 * lines + 12) / (height - 160))
    whole, left, right = [0.0, 1.0], [0.0, 0.445], [0.565, 1.0]
    if narrow:
        heights = [(0.65, 1), (0.29, 0.55), (0, 0.17)] if with_swings else [(0.56, 1), (0, 0.44), (0, 0)]
    else:
        heights = [(0, 1), (0.52, 1), (0, 0.33)] if with_swings else [(0, 1), (0, 1), (0, 0)]
    errors, signal, swings = ([top * low, top * high] for low, high in heights)
    if narrow:
        return ([0.0, 0.85], [top, 1.0]), (whole, errors), (whole, signal), (whole, swings)
    return ([0.0, 0.94], [top, 1.0]), (left, errors), (right, signal), (right, swings)


def _last_pass_shown(members: list[Standings]) -> int:
    """Room for most of each algorithm's good runs. The few slowest would squeeze the rest into a corner."""
    lengths = []
    for runs in zip(*(member.entries for member in members), strict=True):
        good = [entry for entry in runs if entry.outcome.is_good] or runs
        lengths.append(np.quantile([entry.result.passes for entry in good], 0.75))
    return max(10, round(1.1 * max(lengths)))
