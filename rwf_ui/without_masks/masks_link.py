"""The way from this page to the same object behind masks."""

import streamlit as st
from streamlit.typing import UploadedFile

from ..shell.controls import Controls
from ..shell.menu import PAGES
from ..shell.uploads import carry


def link_to_masks(controls: Controls, file: UploadedFile | None) -> None:
    if st.button("See the same object behind masks", icon=PAGES["image"].icon, type="primary"):
        carry(file, "image", "upload")
        settings = {"picture": controls["picture"], "gray": "true", "size": str(controls["size"])}
        if controls["photons"]:
            settings["photons"] = f"{controls['photons']:g}"
        st.switch_page(PAGES["image"].script, query_params=settings)
