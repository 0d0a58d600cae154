"""The panel that shows, in a row for each algorithm, where it takes a sparse signal's entries to be."""

import numpy as np

from rwf_core.studies.convergence import Standings
from rwf_core.studies.snapshots import Snapshot

from ..plotting.style import ALARM, FAINT, HIDDEN_AXIS, Box, Part, axis, color, curve, dots, label, panel_axes, words
from .signal_panel import View


def support_view(standings: Standings, box: Box) -> View:
    contest, names = standings.contest, [entry.algorithm for entry in standings.entries]
    support, rows = standings.positions[standings.truth != 0], len(names)
    across = axis("Entry of the signal", range=[-0.02 * contest.n, 1.02 * contest.n], showgrid=False)
    axes = panel_axes(2, box, across, HIDDEN_AXIS | {"range": [rows - 0.6, -0.6]})
    # A short upright stroke for each entry in each row, which leaves room for the row's words.
    places = [place for entry in support.tolist() for _ in names for place in (entry, entry, None)]
    heights = [height for _ in support for row in range(rows) for height in (row - 0.2, row + 0.2, None)]
    truth = curve((), (), "True support", {"color": FAINT, "width": 6}, 2, hoverinfo="skip", legendrank=2000)

    def guesses(snapshots: list[Snapshot]) -> list[Part]:
        traces = []
        for row, (name, snapshot) in enumerate(zip(names, snapshots, strict=True)):
            is_right = np.isin(snapshot.support, support)
            right, wrong = {"color": color(name), "size": 10}, {"color": ALARM, "size": 8, "symbol": "x"}
            for chosen, marker in ((is_right, right), (~is_right, wrong)):
                guessed = {"x": snapshot.support[chosen].tolist(), "y": [row] * int(chosen.sum())}
                traces.append(dots((), (), None, marker, 2, hovertemplate="Entry %{x}<extra></extra>") | guessed)
            count = f"<b>{label(name)}</b>{'' if contest.prior_of(name) else ', not told k'}: "
            count += f"{is_right.sum()} of {support.size} found, {(~is_right).sum()} wrong"
            traces.append(words(count, contest.n / 2, row - 0.35, {"size": 14, "color": color(name)}, 2))
        return traces

    return [truth | {"x": places, "y": heights}], axes, guesses
