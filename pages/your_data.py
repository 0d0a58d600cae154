import streamlit as st

from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.plotting import charts
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import plain_errors, stage_and_panel
from rwf_ui.shell.text import plain
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.your_data import report
from rwf_ui.your_data.alternatives import show_alternatives
from rwf_ui.your_data.details import show_fit, show_sample_files
from rwf_ui.your_data.figures import replay_figure
from rwf_ui.your_data.reading import data_or_question, draw_settings, draw_source, last_reading, read_source
from rwf_ui.your_data.settings import declared_settings, read_choices, read_fit_settings
from rwf_ui.your_data.solving import show_downloads, show_verdict, solve_with_progress

lesson = open_page_or_lesson(
    "your_data",
    "Upload magnitudes with their matrix or masks, a diffraction pattern, a scan, a spectrogram, or a star through "
    "focus. Each result comes with a test.",
)
controls = Controls(declared_settings())
stage, panel = stage_and_panel()
below = st.container()
if not lesson.is_open:
    show_sample_files()
with panel:
    source = draw_source(controls)

with stage.container(gap="xsmall"), plain_errors():
    notice = st.empty()
    reading = last_reading(source)
    try:
        choices, faults = read_choices(controls, source.id, source.example)
        reading = read_source(source, choices, notice)
    finally:
        with panel:
            draw_settings(controls, source, reading)
        controls.finish()
    data = data_or_question(reading, faults)
    if source.example and not lesson.is_open:
        st.caption(f"**Simulated example:** {source.example.description}, not real data.")
    verdict, chart, outcome = st.empty(), st.empty(), st.empty()
    if not lesson.is_open:  # it would tell the answer
        st.markdown("**What was read**\n" + "".join(f"\n- {report.with_page_advice(note)}" for note in data.notes))
    settings = read_fit_settings(controls, data.instrument, source.example)
    for sentence in report.forecast(data, settings) if not source.example else ():
        verdict.markdown(sentence)
    recording = solve_with_progress(source, choices, data, settings, notice, chart)
    recovery = recording.recovery
    lesson.review(controls, recording, not source.example)
    with verdict.container(gap="xsmall"):
        show_verdict(recovery.verdict, is_brief=lesson.is_open)
    with chart:
        figure = replay_figure(data, recording, is_narrow())
        charts.show(figure, "The recovered signal, pass by pass, beside its residual", "replay")
    if lesson.is_open:
        st.stop()
    with outcome.container(gap="xsmall"):
        show_alternatives(data.instrument.alternatives(data, recovery.result.extras), controls)
        if recovery.notes:
            st.info("  \n".join(map(report.with_page_advice, recovery.notes)), icon=":material/info:")
        if recovery.verdict.scope:
            st.caption(plain(" ".join(recovery.verdict.scope)))
        st.markdown(plain(report.outcome(data, recovery)))
        show_downloads(source, choices, data, recovery)

with below:
    show_fit(data, recovery.result, controls)
