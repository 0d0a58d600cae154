"""Below the main figure: the fit beside the measurements, and the sample files."""

import numpy as np
import streamlit as st

from rwf_core.arrays import Array
from rwf_core.instruments import all_samples
from rwf_core.instruments.common.instrument import Measurements
from rwf_core.solving.results import Result

from ..plotting import charts
from ..plotting.previews import preview
from ..plotting.thumbnails import thumbnails
from ..shell.controls import Controls
from .fit_figures import agreement_figure, positions_figure
from .pictures import pictures_of

_SIDE = 320
_MISSING = (0.88, 0.27, 0.48)
_DECADES = 3
_PATTERN_KEY = "Both are on one {} scale. Missing pixels are pink."


def count_frames(data: Measurements) -> int:
    return len(data.y) if data.y.ndim == 3 else 1


def show_fit(data: Measurements, result: Result, controls: Controls) -> None:
    st.subheader("The fit beside the measurements", anchor=False)
    left, right = st.columns(2, gap="medium")
    frame = min(controls["frame"], count_frames(data)) - 1
    pair = data.instrument.frame_and_fit(data, result, frame) if data.y.ndim > 1 else None
    with right if pair else left:
        if places := data.instrument.places(data, result):
            charts.show(positions_figure(places, frame), "The positions of the scan", "positions")
        else:
            charts.show(agreement_figure(data, result), "Each measurement against its prediction", "agreement")
    if not pair:
        right.markdown(
            "A good fit scatters evenly about the diagonal. A bend suggests intensities taken for magnitudes, "
            "or a saturated detector. A few far points are wild values: set them to NaN, or try Median RWF."
        )
        return
    with left:
        _show_patterns(pair, f" frame {frame + 1}" if count_frames(data) > 1 else "")
        if count_frames(data) > 1:
            if controls["frame"] != frame + 1:
                controls.set(frame=frame + 1)
            controls.draw("frame", high=count_frames(data))
        for name, wave in data.instrument.other_pictures(data, result).items():
            thumbnails([(preview(pixels, _SIDE), title) for title, pixels in pictures_of(wave, name)], 2, name)


def _show_patterns(pair: tuple[Array, Array], which: str) -> None:
    peak = float(np.max(pair[0], where=pair[0] > 0, initial=0)) or 1.0
    is_steep = bool(np.mean(pair[0] < 0.05 * peak) > 0.5)
    jpegs = [preview(_shaded(each / peak, is_steep), _SIDE) for each in pair]
    thumbnails([(jpegs[0], f"Measured{which}"), (jpegs[1], "Predicted")], 2, "patterns")
    st.caption(_PATTERN_KEY.format("logarithmic" if is_steep else "linear"))


def _shaded(levels: Array, logarithmic: bool) -> Array:
    gray = np.log1p(10**_DECADES * np.maximum(levels, 0)) / np.log1p(10**_DECADES) if logarithmic else levels
    return np.where(np.isnan(levels)[..., None], _MISSING, gray[..., None])


def show_sample_files() -> None:
    st.subheader("Sample files", anchor=False)
    st.markdown("All are simulated. Save your own in the same way, or upload one of these to try the page.")
    for name, sample in all_samples().items():
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width=170):
                charts.download(name, sample.make, name)
            st.markdown(sample.holds, width="stretch")
