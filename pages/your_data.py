import streamlit as st

from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import open_page, plain_errors, stage_and_panel
from rwf_ui.shell.text import plain
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.your_data import report, steps
from rwf_ui.your_data.details import show_fit, show_sample_files
from rwf_ui.your_data.figures import replay_figure
from rwf_ui.your_data.settings import SETTINGS, read_choices, read_method

open_page(
    "your_data",
    "Upload magnitudes with their matrix or masks, a diffraction pattern, or a scan. Each result comes with a test.",
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
below = st.container()
show_sample_files()
with panel:
    source = steps.draw_source(controls)

with stage.container(gap="xsmall"), plain_errors():
    notice = st.empty()
    reading = steps.last_reading(source)
    try:
        choices = read_choices(controls, source.id)
        reading = steps.read_source(source, choices, notice)
    finally:
        with panel:
            steps.draw_settings(controls, source, reading)
    controls.finish()
    data = steps.data_or_question(reading)
    if source.example:
        st.caption(f"**Simulated example:** {source.example}, not real data.")
    verdict, chart, outcome = st.empty(), st.empty(), st.empty()
    st.markdown("**What was read**\n" + "".join(f"\n- {plain(note)}" for note in data.notes))
    recording = steps.solve_with_progress(source, choices, data, read_method(controls, reading.is_scan), notice, chart)
    recovery = recording.recovery
    with verdict.container(gap="xsmall"):
        steps.show_verdict(recovery.verdict)
    with chart:
        figure = replay_figure(data, recording, is_narrow())
        charts.show(figure, "The recovered signal, pass by pass, beside its residual", "replay")
    with outcome.container(gap="xsmall"):
        if recovery.notes:
            st.info("  \n".join(map(plain, recovery.notes)), icon=":material/info:")
        st.markdown(plain(report.outcome(data, recovery)))
        steps.show_downloads(source, choices, data, recovery)

with below:
    show_fit(data, recovery.result, controls)
