from dataclasses import replace
from functools import partial

import streamlit as st

from rwf_core.studies.design.presets import presets
from rwf_core.studies.design.scores import MEASURES
from rwf_core.studies.design.script import script
from rwf_ui.design import report, runs
from rwf_ui.design.card import STYLE, Card
from rwf_ui.design.figures import pull_figure, run_figure
from rwf_ui.design.settings import OWN, SETTINGS, draw_panel, read_design, read_rules
from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import open_page, plain_errors, stage_and_panel

open_page(
    "design",
    "RWF came from reshaping WF's loss, which compares $u = Az$ with $y$. **Reshape it yourself**, "
    "and **press a score** to see its run.",
    STYLE,
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    draw_panel(controls)

with stage.container(gap="xsmall"), plain_errors():
    controls.finish()
    design, rules, row, chosen = read_design(controls), read_rules(controls), controls["row"], controls["measure"]
    published = presets(rules.model)
    designs = {"rwf": published["rwf"], OWN: design} | published
    with st.container(key="update", horizontal=True, horizontal_alignment="center", vertical_alignment="center"):
        for formula in report.update_formulas(design):
            st.latex(formula, width="content")
    left, right = st.columns(2)
    with left:
        charts.show(pull_figure(design, published["rwf"]), "The pull of one measurement against its estimate", "pull")
    card = Card(controls, {measure: runs.known_scores(designs, measure, rules) for measure in MEASURES})
    notice, verdict, behind = st.empty(), st.container(), st.container()

    columns = {}
    for measure in dict.fromkeys(("passes", chosen, "noise", "outliers", "fewest")):  # the slowest comes last
        columns[measure] = runs.column_of(designs, measure, rules, notice, partial(card.fill, measure))
        card.fill(measure, columns[measure])
        if measure == chosen:
            ending = columns[measure][row].behind
            pair = {name: designs[name] for name in (OWN, "rwf" if row == OWN else row)}
            replays = runs.replays_of(pair, replace(ending.trial, max_passes=rules.max_passes), notice)
            with right:
                charts.show(run_figure(replays), "The error, pass by pass, of the run behind the chosen score", "run")
            with behind:
                st.markdown(f"The run behind the chosen score: {report.run_sentence(row, ending)}")
                st.expander("Show the code").code(script(designs[row], ending.trial), wrap_lines=True)
                st.expander("How the scores are taken").markdown(report.method(design, rules))
    verdict.markdown(report.verdict(design, rules, {measure: columns[measure] for measure in MEASURES}))
