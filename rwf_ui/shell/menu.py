"""The app's pages."""

from dataclasses import dataclass

import streamlit as st

from .visits import kept_link

LEARN, RECOVER, EXPERIMENTS = "Learn", "Recover", "The paper's experiments"


@dataclass(frozen=True)
class Page:
    label: str
    icon: str
    question: str
    script: str
    group: str

    @property
    def is_experiment(self) -> bool:
        return self.group == EXPERIMENTS


_MENU = {
    LEARN: [
        ("start", "Start", "home", "Can a signal be recovered when its phases are lost?"),
        ("measuring", "Measuring", "straighten", "What does one magnitude tell you?"),
        ("convergence", "Convergence", "trending_down", "How fast does each algorithm find the signal?"),
        ("landscape", "Landscape", "landscape", "What does the loss look like?"),
        ("theory", "Theory", "function", "Why is it fast?"),
        ("design", "Design", "tune", "Can you beat RWF?"),
    ],
    RECOVER: [
        ("image", "Image", "image", "Can a picture come back from speckle?"),
        ("without_masks", "Without masks", "blur_on", "Can one pattern be enough, with no mask at all?"),
        ("sound", "Sound", "graphic_eq", "Can a sound come back from its spectrogram?"),
        ("lens", "Lens", "camera", "Can pictures of a star show a lens's fault?"),
        ("your_data", "Your data", "upload_file", "What do your own measurements show?"),
    ],
    EXPERIMENTS: [
        ("phase_transition", "Phase transition", "ssid_chart", "How many measurements are enough?"),
        ("initialization", "Initialization", "my_location", "How close is the first guess?"),
        ("noise", "Noise", "grain", "How much does noise cost?"),
        ("step_size", "Step size", "grid_on", "Which step size works?"),
        ("race", "Race", "sports_score", "Which algorithm finishes first?"),
    ],
}
PAGES = {
    name: Page(label, f":material/{icon}:", question, "app.py" if name == "start" else f"pages/{name}.py", group)
    for group, pages in _MENU.items()
    for name, label, icon, question in pages
}


def link_to(name: str, label: str | None = None, settings: dict[str, str] | None = None) -> None:
    page = PAGES[name]
    st.page_link(page.script, label=label or page.label, icon=page.icon, query_params=settings or kept_link(name))


def draw_menu() -> None:
    with st.sidebar.container(gap="xsmall"):
        st.markdown("## RWF Lab")
        for group in _MENU:
            st.caption(group)
            for name, page in PAGES.items():
                if page.group == group:
                    link_to(name)
