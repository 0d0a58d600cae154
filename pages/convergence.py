import streamlit as st

from rwf_core.studies.snapshots import MEASUREMENTS_SHOWN
from rwf_ui.convergence import advice, family_report, paper, report, runs
from rwf_ui.convergence.family_figure import family_figure
from rwf_ui.convergence.figures import convergence_figure
from rwf_ui.convergence.panel import draw_panel, draw_view_controls
from rwf_ui.convergence.settings import SETTINGS, read_contest, read_family
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure, plain_errors, stage_and_panel
from rwf_ui.shell.viewport import is_narrow

lesson = open_page_or_lesson(
    "convergence",
    "Each algorithm sees only the magnitudes $y = |Ax|$. **Play** its estimate $z$ closing in on $x$, "
    "or **drag** the step, m/n or the noise.",
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    draw_panel(controls)
with stage:
    top, view_controls, detail = st.container(), st.container(), st.container()
with view_controls:
    draw_view_controls(controls)

with top, plain_errors():
    controls.finish()
    contest, held = read_contest(controls), None
    if controls["drag"] == "passes":
        standings = runs.standings_of(contest)
        figure = convergence_figure(standings, controls["view"], controls["axis"], controls["follow"], is_narrow())
    else:
        family, place = read_family(controls, contest)
        held = runs.family_standings_of(family)
        standings, figure = held.members[place], family_figure(held, place, is_narrow())
    lesson.review(controls, standings)
    charts.show(figure, "The error of each algorithm, pass by pass, beside its estimate", "race")
    end_of_figure()

with detail:
    if held:
        st.markdown(family_report.opening(family, place))
    if troubles := advice.troubles(standings):
        st.warning("  \n".join(troubles), icon=":material/warning:")
    if verdict := report.verdict(standings):
        st.markdown(verdict)
    if controls["view"] == "signs" and not held:
        st.caption(
            f"Each dot is one of up to {MEASUREMENTS_SHOWN} measurements; crosses below the line are guessed wrongly. "
            "They gather at small magnitudes, where they do little harm. Once they are gone, RWF is plain least "
            "squares."
        )
    if controls["view"] == "support" and contest.sparsity and not held:
        st.caption(
            f"Each row marks the {contest.sparsity} largest entries of an estimate. Crosses are in wrong places."
        )
    st.markdown(report.results_table(standings))
    if notes := advice.solver_notes(standings):
        st.caption("  \n".join(["The solver cannot see the signal. From the data alone, it notes:", *notes]))
    st.caption(paper.differences(contest))
    with st.container(horizontal=True):
        charts.download("Download the curves (CSV)", lambda: report.curves_csv(standings), "convergence.csv")
        charts.download_animation(figure, "convergence")
    if held:
        st.expander("Every stop of the slider").markdown(family_report.family_table(held))
    st.expander("Show the code").code(report.script(contest), wrap_lines=True)

st.subheader("The update rules", anchor=False)
st.caption(r"Here $u = Az$, $\operatorname{ph}(u) = u/|u|$ and $r = u - y \odot \operatorname{ph}(u)$.")
st.markdown(report.update_rules(contest))
