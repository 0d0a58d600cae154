"""The Start page's guide to the other pages."""

import streamlit as st

from ..shell.menu import PAGES, link_to

_TOUR = {
    "See how it works": {
        "convergence": "race the algorithms, and drag the step, m/n or the noise",
        "landscape": "turn the loss surfaces, and morph RWF's into WF's",
        "theory": "follow the paper's proof in four figures",
    },
    "Recover something": {
        "image": "rebuild your photo from speckle, even with one mask or few photons",
        "without_masks": "find an object from one plain diffraction pattern",
        "your_data": "upload a matrix, masks, a pattern or a ptychographic scan, and learn whether to trust the result",
    },
    "Repeat the paper's experiments": {
        name: page.question[0].lower() + page.question[1:] for name, page in PAGES.items() if page.is_experiment
    },
}


def show_tour() -> None:
    for column, (heading, pages) in zip(st.columns(len(_TOUR), gap="medium"), _TOUR.items(), strict=True):
        with column.container(gap="xsmall"):
            st.caption(heading)
            for name, purpose in pages.items():
                link_to(name, f"**{PAGES[name].label}:** {purpose}")
