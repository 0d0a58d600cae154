from functools import partial

import streamlit as st

from rwf_core.studies.sound.samples import SAMPLES
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.plotting import charts
from rwf_ui.shell import jobs
from rwf_ui.shell.controls import Controls
from rwf_ui.shell.frame import end_of_figure, is_control_shown, place_of_control, plain_errors, stage_and_panel
from rwf_ui.shell.text import plain
from rwf_ui.shell.viewport import is_narrow
from rwf_ui.shell.waiting import compute
from rwf_ui.sound import report
from rwf_ui.sound.figures import progress_figure, sound_figure
from rwf_ui.sound.players import show_players
from rwf_ui.sound.settings import SETTINGS, read_setup
from rwf_ui.sound.source import draw_own_sound, listen_to

lesson = open_page_or_lesson(
    "sound", "A spectrogram keeps how loud each pitch is at each moment, and drops the phases. **Hear** what they held."
)
controls = Controls(SETTINGS)
stage, panel = stage_and_panel()
with panel:
    file = draw_own_sound()
    controls.draw(*["sound"] * (file is None), "algorithm", "window", "overlap")
    with place_of_control("overlap"):
        counts = st.empty()
    with st.expander("More settings"):
        controls.draw("seed")

with stage.container(gap="xsmall"), plain_errors():
    figure, choice = st.container(gap="xsmall"), st.container()
    with choice:
        controls.draw("after")
    controls.finish()
    setup, passes = read_setup(controls), int(controls["after"])
    with figure:
        heard = compute(
            ("sound", setup, file.file_id if file else controls["sound"]),
            partial(listen_to, file.getvalue() if file else controls["sound"], setup),
            jobs.PICTURES,
            private=file is not None,
        )
        lesson.review(controls, heard, file is not None)
        alt = "The spectrogram, beside a moment of the original and the recovered waveform"
        charts.show(sound_figure(heard, passes, is_narrow()), alt, "sound")
        show_players(heard, passes)
    if is_control_shown("overlap"):
        counts.caption(report.counts(heard))
    end_of_figure()
    st.markdown(report.verdict(heard, passes))
    source = plain(" ".join([f"This is {file.name}.", *heard.notes])) if file else SAMPLES[controls["sound"]].credit
    if heard.notes:
        st.info(source, icon=":material/info:")
    st.caption(f"{report.key(heard)} {'' if heard.notes else source}")

st.subheader("How the phases come back", anchor=False)
method, progress = st.columns(2, gap="medium")
method.markdown(report.METHOD)
with progress:
    charts.show(progress_figure(heard), "The misfit and the error, pass by pass", "progress")
