import streamlit as st

from rwf_core.imaging.samples import SAMPLES
from rwf_core.studies.sweeps.paper import CITATION
from rwf_ui.course.contents import invite
from rwf_ui.course.opening import open_page_or_lesson
from rwf_ui.plotting import charts
from rwf_ui.plotting.replay import replay_figure
from rwf_ui.plotting.thumbnails import thumbnails
from rwf_ui.shell import jobs
from rwf_ui.shell.menu import link_to
from rwf_ui.shell.text import number, passes
from rwf_ui.shell.waiting import compute
from rwf_ui.start.phase_swap import swap_previews
from rwf_ui.start.recovery import FROM_NOISE, record_recovery
from rwf_ui.start.spoiling import show_spoiling
from rwf_ui.start.tour import show_tour

lesson = open_page_or_lesson(
    "start",
    "X-ray and light detectors record how strong a wave is, but not its phase. **Phase retrieval** finds the signal "
    "$x$ from the magnitudes $|Ax|$ alone. Watch it work here, and see why.",
)
if lesson.is_open:
    show_spoiling(lesson.review)
    st.stop()

invite()
pictures = swap_previews()
problem, cure = st.columns([1.15, 1], gap="large")
with problem.container(gap="xsmall"):
    st.markdown("**1. A detector loses the phases,** and the magnitudes alone give nothing back.")
    lost = {"cat": "A picture", "magnitudes": "Its Fourier magnitudes", "no phases": "Back, without phases"}
    thumbnails([(pictures[name], caption) for name, caption in lost.items()], 3, "lost")
    link_to("without_masks", "**Unless you know the object's outline:** then one pattern can be enough")
    st.markdown("**2. The phases hold the picture.** Swap them, and the pictures swap too.")
    swapped = {
        "star": "Another picture",
        "cat phases": "Star's magnitudes, cat's phases",
        "star phases": "Cat's magnitudes, star's phases",
    }
    thumbnails([(pictures[name], caption) for name, caption in swapped.items()], 3, "swapped")
with cure.container(gap="xsmall"):
    st.markdown(
        f"**3. They can be recovered** from magnitudes taken behind {FROM_NOISE.masks} random masks. Press Play."
    )
    replay = compute("start-recovery", record_recovery, jobs.QUICK)
    charts.show(replay_figure([replay], height=400, with_curve=False), "A cat emerging from noise", "recovery")
    st.markdown(f"From pure noise to an error of {number(replay.errors[-1])} in {passes(replay.errors.size - 1)}.")
    with st.container(horizontal=True):
        link_to("image", "**Try it on your own picture**")
        link_to("your_data", "**Solve your own measurements**")

st.subheader("What you can do here", anchor=False)
show_tour()
st.caption(f"Built on {CITATION}, called “the paper” throughout. Cat: {SAMPLES['cat'].credit}")
