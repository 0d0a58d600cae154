import streamlit as st

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import hold
from rwf_ui.convergence import report
from rwf_ui.convergence.figures import convergence_figure
from rwf_ui.convergence.settings import SETTINGS, draw_panel, draw_view_controls, read_contest
from rwf_ui.plotting import charts
from rwf_ui.plotting.style import label
from rwf_ui.shell import jobs
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import open_page, plain_errors, stage_and_panel
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.shell.waiting import compute

HEAVY_ENTRIES = 2_000_000

open_page(
    "convergence",
    "Each algorithm sees only the magnitudes $y = |Ax|$. Press **Play** to watch its estimate $z$ close in on $x$.",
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
    contest = read_contest(controls)
    is_heavy = MODELS[contest.model].stored_entries(contest.n, contest.ratio) > HEAVY_ENTRIES
    standings = compute(
        contest,
        lambda job: hold(contest, lambda share, name: job.report(share, f"Running {label(name)}")),
        jobs.HEAVY if is_heavy else jobs.QUICK,
    )
    figure = convergence_figure(standings, controls["view"], controls["axis"], controls["follow"], is_narrow())
    charts.show(figure, "The error of each algorithm, pass by pass, beside its estimate", "race")
    if troubles := report.troubles(standings):
        st.warning("  \n".join(troubles), icon=":material/warning:")
    if verdict := report.verdict(standings):
        st.markdown(verdict)
    if controls["view"] == "signs":
        st.caption(
            "Each dot is one of up to 500 measurements; crosses below the line are guessed wrongly. They gather at "
            "small magnitudes, where they do little harm. Once they are gone, RWF is plain least squares."
        )

with detail:
    st.markdown(report.results_table(standings))
    with st.container(horizontal=True):
        charts.download("Download the curves (CSV)", lambda: report.curves_csv(standings), "convergence.csv")
        charts.download_animation(figure, "convergence")
    with st.expander("Show the code"):
        st.code(report.script(contest), wrap_lines=True)

st.subheader("The update rules", anchor=False)
st.caption(r"Here $u = Az$, $\operatorname{ph}(u) = u/|u|$ and $r = u - y \odot \operatorname{ph}(u)$.")
for name, _ in contest.entrants:
    algorithm = ALGORITHMS[name]
    st.markdown(f"**{algorithm.label}.** {algorithm.summary} :gray[({algorithm.source})]")
    st.latex(algorithm.formula)
