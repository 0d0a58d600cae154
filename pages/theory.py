from typing import Any

import streamlit as st

from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import beside_figure, open_page, stage_and_panel
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.theory import figures as theory
from rwf_ui.theory.settings import SETTINGS

open_page(
    "theory",
    "Near the solution, RWF guesses nearly every sign right, so it behaves like plain least squares. "
    "Here is the paper's argument in four steps, for a real signal.",
)
controls = Controls(SETTINGS)
link_faults = st.empty()
stages: dict[str, Any] = {}


def section(title: str, settings: tuple[str, ...], formula: str, caption: str) -> None:
    st.subheader(title, anchor=False)
    stages[title], panel = stage_and_panel()
    with panel:
        with beside_figure():
            controls.draw(settings[0])
        controls.draw(*settings[1:])
        st.latex(formula)
        st.caption(caption)


section(
    "1. The lost signs cost almost nothing",
    ("step", "ratio"),
    r"\frac1m A^T\big(Az - y \odot \operatorname{sgn}(Az)\big)",
    "RWF's gradient is that of least squares, with the signs taken from the estimate. "
    f"The paper runs n = 1000. Here n = {theory.N}, so that the page answers at once; the passes hardly depend on n.",
)
section(
    "2. Only small measurements get the wrong sign",
    ("distance", "angle"),
    r"P \le \operatorname{erfc}\frac{|a^T x|}{2\|z - x\|}",
    "The paper's sign lemma bounds the chance P that aᵀz and aᵀx differ in sign.",
)
section(
    "3. So the gradient points at the solution",
    ("regularity_ratio",),
    r"\begin{gathered} h = z - x \\ \langle\nabla\ell, h\rangle \ge 0.74\,\|h\|^2 \\ "
    r"\|\nabla\ell\| \le 2\,\|h\| \end{gathered}",
    "The regularity condition. Where it holds, every short enough step shrinks the error by a fixed factor. "
    "The paper's bounds cover every direction; these samples cover only some, so they look better.",
)
section(
    "4. Where 0.74 = 1 − 2 × 0.13 comes from",
    ("theta", "printed"),
    r"\gamma = \frac{(a^T h)^2}{\|h\|^2}\, \mathbf 1_{0.99 (a^T x)^2 < (a^T h)^2}",
    "γ is a measurement's share of ‖h‖², counted only if its sign may be wrong. The proof subtracts it twice.",
)
with link_faults:
    controls.finish()

results = (
    theory.true_signs(controls["ratio"], controls["step"]),
    theory.sign_lemma(controls["distance"], controls["angle"]),
    theory.regularity(controls["regularity_ratio"], is_narrow()),
    theory.gamma(controls["theta"], controls["printed"]),
)
for (title, stage), (figure, sentence) in zip(stages.items(), results, strict=True):
    with stage:
        charts.show(figure, title, f"figure-{title[0]}")
        st.markdown(sentence)
        if "frames" in figure:
            charts.download_animation(figure, "true-signs")
