"""The score card: a grid whose cells turn into buttons as their scores arrive."""

import streamlit as st

from rwf_core.studies.design.scores import MEASURES

from ..shell.controls import Controls
from .report import spelled
from .runs import Column
from .settings import MEASURE_LABELS, OWN, ROW_LABELS

# The emphasized part of a cell's label names its row and column, for screen readers alone.
STYLE = """<style>
.st-key-card { display: grid; grid-template-columns: 1.3fr repeat(4, 1fr); gap: 2px; align-items: center; }
.st-key-card > div { width: auto; min-width: 0; }
.st-key-card [data-testid="stMarkdownContainer"] { margin: 0; }
.st-key-card p { margin: 0; line-height: 1.15; }
.st-key-card > div:not(:nth-child(5n + 1)) p { text-align: center; }
.st-key-card button, .st-key-presets button { min-height: 1.75rem; padding: 0 0.5rem; }
.st-key-card button { padding: 0; border-radius: 0.25rem; }
.st-key-card > div:nth-child(n + 6) { min-height: 1.75rem; align-content: center; }
.st-key-card > div:nth-child(n + 6):nth-child(-n + 10) { margin-bottom: 0.35rem; }
.st-key-card em { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.st-key-update { gap: 0 2.5rem; min-height: 3.4rem; }
.st-key-update .katex-display { margin: 0; padding: 0.15rem 0; }
.st-key-update [data-testid="stMarkdownContainer"] { margin: 0; }
[class*="st-key-pair"] [data-testid="stHorizontalBlock"] { gap: 1.3rem; }
@media (max-width: 740px) { .st-key-card p { font-size: 0.85rem; } }
</style>"""


class Card:
    def __init__(self, controls: Controls, known: dict[str, Column]) -> None:
        self._controls, self._waiting = controls, {}
        with st.container(key="card"):
            st.markdown("**Score card**")
            for label in MEASURE_LABELS.values():
                st.markdown(f"**{label}**")
            for row, label in ROW_LABELS.items():
                st.markdown(f"**{label}**" if row == OWN else label)
                for measure, column in known.items():
                    if self._is_ready(row, column):
                        self._draw_cell(row, measure, column)
                    else:
                        self._waiting[row, measure] = place = st.empty()
                        place.markdown(":gray[…]")

    def fill(self, measure: str, column: Column) -> None:
        """Each cell is drawn once, since a button may not appear twice in one run."""
        for row in column:
            if (row, measure) in self._waiting and self._is_ready(row, column):
                with self._waiting.pop((row, measure)):
                    self._draw_cell(row, measure, column)

    @staticmethod
    def _is_ready(row: str, column: Column) -> bool:
        return row in column and "rwf" in column

    def _draw_cell(self, row: str, measure: str, column: Column) -> None:
        text, is_chosen = spelled(measure, column[row]), (row, measure) == self._chosen
        if row == OWN:
            beats = MEASURES[measure].beats
            for mark, color, pair in (("✓", "green", (OWN, "rwf")), ("✗", "red", ("rwf", OWN))):
                if beats(*(column[name] for name in pair)):
                    text = f"{text} {mark}" if is_chosen else f":{color}[{text} {mark}]"
            text = f"**{text}**"
        st.button(
            f"*{ROW_LABELS[row]}, {MEASURE_LABELS[measure]}:* {text}",
            f"cell-{row}-{measure}",
            on_click=self._controls.set,
            kwargs={"row": row, "measure": measure},
            type="primary" if is_chosen else "secondary",
            width="stretch",
        )

    @property
    def _chosen(self) -> tuple[str, str]:
        return self._controls["row"], self._controls["measure"]
