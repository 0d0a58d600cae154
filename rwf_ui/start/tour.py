"""The Start page's guide to the other pages."""

import streamlit as st

from ..shell.menu import EXPERIMENTS, LEARN, PAGES, RECOVER, link_to

_HEADINGS = {LEARN: "See how it works", RECOVER: "Recover something", EXPERIMENTS: "Repeat the paper's experiments"}
# A page that is not here is described by its question.
_PURPOSES = {
    "measuring": "drag a signal and its measurements, and see what the magnitudes leave open",
    "convergence": "race the algorithms, and drag the step, m/n or the noise",
    "landscape": "turn the loss surfaces, and morph RWF's into WF's",
    "theory": "follow the paper's proof in four figures",
    "design": "build an algorithm of your own, and score it against the published ones",
    "image": "rebuild your photo from speckle, even with one mask or few photons",
    "without_masks": "find an object from one plain diffraction pattern",
    "sound": "hear a sound come back from its spectrogram",
    "lens": "find the faults of a lens from pictures of one point of light",
    "your_data": "upload a matrix, masks, a pattern or a ptychographic scan, and learn whether to trust the result",
}


def show_tour() -> None:
    for column, (group, heading) in zip(st.columns(len(_HEADINGS), gap="medium"), _HEADINGS.items(), strict=True):
        with column.container(gap="xsmall"):
            st.caption(heading)
            for name, page in PAGES.items():
                if page.group == group and name != "start":
                    purpose = _PURPOSES.get(name, page.question[0].lower() + page.question[1:])
                    link_to(name, f"**{page.label}:** {purpose}")
