"""The app's pages."""

from dataclasses import dataclass

import streamlit as st


@dataclass(frozen=True)
class Page:
    label: str
    icon: str
    question: str
    script: str
    is_experiment: bool = False


def _page(name: str, label: str, icon: str, question: str, is_experiment: bool = False) -> tuple[str, Page]:
    script = "app.py" if name == "start" else f"pages/{name}.py"
    return name, Page(label, f":material/{icon}:", question, script, is_experiment)


PAGES = dict(
    [
        _page("start", "Start", "home", "Can a signal be recovered when its phases are lost?"),
        _page("convergence", "Convergence", "trending_down", "How fast does each algorithm find the signal?"),
        _page("landscape", "Landscape", "landscape", "What does the loss look like?"),
        _page("image", "Image", "image", "Can a picture come back from speckle?"),
        _page("without_masks", "Without masks", "blur_on", "Can one pattern be enough, with no mask at all?"),
        _page("your_data", "Your data", "upload_file", "What do your own measurements show?"),
        _page("theory", "Theory", "function", "Why is it fast?"),
        _page("phase_transition", "Phase transition", "ssid_chart", "How many measurements are enough?", True),
        _page("initialization", "Initialization", "my_location", "How close is the first guess?", True),
        _page("noise", "Noise", "grain", "How much does noise cost?", True),
        _page("step_size", "Step size", "grid_on", "Which step size works?", True),
        _page("race", "Race", "sports_score", "Which algorithm finishes first?", True),
    ]
)


def link_to(name: str, label: str | None = None, settings: dict[str, str] | None = None) -> None:
    page = PAGES[name]
    st.page_link(page.script, label=label or page.label, icon=page.icon, query_params=settings)


def draw_menu() -> None:
    with st.sidebar.container(gap="xsmall"):
        st.markdown("## RWF Lab")
        for heading, experiments in (("Explore", False), ("The paper's experiments", True)):
            st.space("xsmall")
            st.caption(heading)
            for name, page in PAGES.items():
                if page.is_experiment == experiments:
                    link_to(name)
