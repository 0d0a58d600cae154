"""The panel that sets estimates against the true signal."""

from collections.abc import Callable, Iterable

import numpy as np

from rwf_core.arrays import Array
from rwf_core.studies.convergence import Standings
from rwf_core.studies.snapshots import Snapshot

from ..plotting.style import FAINT, Box, Part, axis, color, curve, label, line, on_panel, panel_axes, words
from ..shell.text import listed, number

_TRUTH = {"color": FAINT, "width": 9}
_TOO_LARGE = 1.7  # times ‖x‖; a larger estimate would leave the panel
_NOTE_LINES = 2

# The still traces, the axes, and the moving traces when each entry is at the given snapshot.
View = tuple[list[Part], Part, Callable[[list[Snapshot]], list[Part]]]


class SignalPanel:
    """Panel 2, and for a complex signal also panel 3.

    An estimate that has outgrown the panel is shrunk to fit and drawn as dots, under a note of its true size.
    """

    def __init__(self, standings: Standings, box: Box, title: str = "Entry of the signal") -> None:
        truth, self._positions = standings.truth, standings.positions.tolist()
        self._reach = reach = 1.35 * float(np.abs(truth).max())
        self._digits = max(0, 2 - int(np.log10(reach)))
        self._looks: dict[str, list[Part]] = {}
        self._parts: list[Callable[[Array], Array]]
        if np.iscomplexobj(truth):
            self._parts = [np.abs, np.angle]
            low, high = box[1]
            middle, gap = (low + high) / 2, 0.03 * (high - low)
            turns = {"tickvals": [-np.pi, 0, np.pi], "ticktext": ["−π", "0", "π"], "range": [-3.4, 3.4]}
            upper, lower = (box[0], [middle + gap, high]), (box[0], [low, middle - gap])
            amplitude = axis("Amplitude", range=[0, 1.2 * reach])
            self.axes = panel_axes(2, upper, self._entry_axis("", showticklabels=False), amplitude)
            self.axes |= panel_axes(3, lower, self._entry_axis(title), axis("Phase", **turns))
        else:
            self._parts = [np.real]
            self.axes = panel_axes(2, box, self._entry_axis(title), axis("Value", range=[-reach, 1.2 * reach]))
        self.still = [
            curve(self._positions, part(truth), "True signal" if panel == 2 else None, _TRUTH, panel, legendrank=2000)
            for panel, part in enumerate(self._parts, 2)
        ]

    def _entry_axis(self, title: str, **more: bool) -> Part:
        return axis(title, range=[-0.5, self._positions[-1] + 0.5], **more)

    def estimate(self, name: str, snapshot: Snapshot) -> list[Part]:
        is_shrunk = snapshot.size > _TOO_LARGE
        entries = snapshot.entries / (1.5 * snapshot.size) if is_shrunk else snapshot.entries
        if name not in self._looks:
            self._looks[name] = self._look(name)
        mode = "markers" if is_shrunk else "lines"
        return [
            look | {"mode": mode, "y": part(entries).round(2 if part is np.angle else self._digits).tolist()}
            for look, part in zip(self._looks[name], self._parts, strict=True)
        ]

    def _look(self, name: str) -> list[Part]:
        look = {"type": "scatter", "x": self._positions, "name": label(name), "legendgroup": name, "showlegend": False}
        look |= {"line": line(name, 1.6), "marker": {"color": color(name), "size": 4}}
        return [look | on_panel(panel) for panel, _ in enumerate(self._parts, 2)]

    def note(self, shown: Iterable[tuple[str, Snapshot]]) -> Part:
        sizes = {label(name): snapshot.size for name, snapshot in shown if snapshot.size > _TOO_LARGE}
        lines = [f"{name} is {number(size)} times too large" for name, size in sizes.items()]
        if len(lines) > _NOTE_LINES:
            lines = [f"{listed(list(sizes)) if len(sizes) < 4 else f'{len(sizes)} estimates'} are"]
            lines.append(f"up to {number(max(sizes.values()))} times too large")
        text = "<br>".join([*lines, "(shrunk to fit, as dots)"]) if lines else ""
        middle = self._positions[-1] / 2
        return words(f"<b>{text}</b>", middle, 1.2 * self._reach, {"size": 13}, 2, textposition="bottom center")
