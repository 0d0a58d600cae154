"""Answers between which the evidence does not decide, side by side."""

from collections.abc import Sequence

import streamlit as st

from rwf_core.instruments.common.instrument import Alternative

from ..plotting.previews import preview
from ..shell.controls import Controls
from .pictures import amplitude_of
from .settings import control_name

_SIDE, _WIDTH = 300, 124  # pixels of the picture, and on the screen


def show_alternatives(offered: Sequence[Alternative], controls: Controls) -> None:
    if not offered:
        return
    with st.container(horizontal=True, gap="xsmall", key="alternatives"):
        for each in offered:
            parameter, number = each.choice
            with st.container(width=_WIDTH, gap="xsmall"):
                name = f"{parameter.label} {number}"
                st.image(preview(amplitude_of(each.picture), _SIDE), width="stretch", alt=f"{name}: {each.label}")
                st.button(
                    f"{number} is shown" if each.is_shown else f"Go on with {number}",
                    on_click=controls.set,
                    kwargs={control_name(parameter): str(number) if number > 1 else ""},
                    disabled=each.is_shown,
                    width="stretch",
                )
                st.caption(each.label.capitalize())
