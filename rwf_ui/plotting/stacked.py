"""A phone stacks a figure's panels, which would put its player or slider below the screen."""

from .style import BELOW_AXES, Figure, Part


def with_controls_under_first_panel(figure: Figure) -> Figure:
    """Move them up from the bottom margin, and their room with them. The panels keep their sizes."""
    layout = figure["layout"]
    margin, first = layout["margin"], layout["yaxis"]["domain"][0]
    room, panels = margin["b"] - BELOW_AXES, layout["height"] - margin["t"] - margin["b"]

    def moved(axis: Part) -> Part:
        lift = room * (axis["domain"][0] >= first)
        return axis | {"domain": [(edge * panels + lift) / (panels + room) for edge in axis["domain"]]}

    axes = {name: moved(axis) for name, axis in layout.items() if name.startswith("yaxis")}
    place = {"y": axes["yaxis"]["domain"][0]}
    controls = {kind: [part | place for part in layout[kind]] for kind in ("sliders", "updatemenus") if kind in layout}
    return figure | {"layout": layout | axes | controls | {"margin": margin | {"b": BELOW_AXES}}}
