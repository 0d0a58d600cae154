"""The Race page's figure."""

from collections.abc import Callable

from rwf_core.studies.sweeps.paper import printed_passes
from rwf_core.studies.sweeps.summary import cells
from rwf_core.studies.sweeps.trials import Row

from ..plotting.style import FAINT, GRAY, Figure, Part, axis, boxes, color, figure, label, on_panel, panel_axes
from ..shell.text import duration
from ..sweeps.figures import HEIGHT, STEADY, clickable, recovered


def race_figure(rows: list[Row], narrow: bool = False) -> Figure:
    racers = {name: cell for (name,), cell in cells(rows, "algorithm").items()}
    clicks = clickable(list(racers.values()), lambda row: label(row.algorithm), recovered)
    printed = [printed_passes(name, rows[0].model, rows[0].ratio) or 0 for name in racers]
    bars: Part = {"type": "bar", "orientation": "h", "y": list(range(len(racers))), "textposition": "outside"}
    bars |= {"cliponaxis": False, "constraintext": "none"} | STEADY
    names = {"tickvals": bars["y"], "ticktext": list(map(label, racers)), "range": [len(racers) - 0.4, -0.6]}
    places = boxes(2, True) if narrow else [([0.0, 0.5], [0.0, 1.0]), ([0.55, 1.0], [0.0, 1.0])]
    measures: tuple[tuple[str, str, Callable[[float], str]], ...] = (
        ("passes", "Passes to error 10⁻¹⁴", "{:.0f}".format),
        ("seconds", "Seconds", duration),
    )
    data: list[Part] = []
    axes: Part = {}
    for panel, (measure, title, spell) in enumerate(measures, 1):
        means = [cell.mean_of_successes(measure) if cell.successes else 0 for cell in racers.values()]
        ours = {"x": means, "text": [spell(mean) if mean else "did not finish" for mean in means], "showlegend": False}
        ours |= {
            "marker": {"color": list(map(color, racers))},
            "width": 0.48,
            "offset": -0.44 if any(printed) else -0.24,
        }
        data.append(bars | ours | clicks | on_panel(panel))
        reach = max(means + printed if panel == 1 else means) or 1
        horizontal = axis(title, range=[0, (1.4 if narrow else 1.18) * reach])
        vertical = axis("", showgrid=False, showticklabels=narrow or panel == 1, **names)
        axes |= panel_axes(panel, places[panel - 1], horizontal, vertical)
    if any(printed):
        theirs = {
            "x": printed,
            "text": [f"{count:g}" if count else "" for count in printed],
            "width": 0.3,
            "offset": 0.08,
        }
        theirs |= {"marker": {"color": FAINT}, "textfont": {"size": 10, "color": GRAY}, "hoverinfo": "skip"}
        data.append(bars | theirs | {"name": "Printed in the paper (n = 1000)"})
    layout = {"margin": {"l": 105, "r": 12, "t": 36, "b": 50}, "barmode": "overlay", "hovermode": "closest"}
    return figure(data, 760 if narrow else HEIGHT + 30, showlegend=True, **layout, **axes)
