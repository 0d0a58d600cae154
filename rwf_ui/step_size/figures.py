"""The Step size page's figure."""

import math

from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import Figure, label
from ..sweeps.figures import RATIO_TITLE, heat_map


def step_figure(rows: list[Row], narrow: bool = False) -> Figure:
    marks = [1, 3, 10, 30, 100, 300, 1000, 3000]
    return heat_map(
        rows,
        {"step": f"Step size of {label(rows[0].algorithm)}", "ratio": RATIO_TITLE},
        lambda cell: math.log10(max(cell.typical.passes, 1)) if cell.typical.success else None,
        lambda cell: (
            f"median passes: {cell.typical.passes}" if cell.typical.success else "no median: half or more failed"
        ),
        lambda row: f"step {row.step or 'default'} at m/n = {row.ratio:g}",
        {
            "title": {"text": "Passes to converge", "side": "right"},
            "tickvals": list(map(math.log10, marks)),
            "ticktext": marks,
        },
        narrow,
    )
