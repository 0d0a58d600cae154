"""The Image page's settings."""

import streamlit as st
from streamlit.typing import UploadedFile

from rwf_core.imaging.loading import FORMAT_NAMES, MAX_BYTES, MAX_PIXELS
from rwf_core.imaging.reconstruction import MAX_SMOOTHING, MODES
from rwf_core.imaging.samples import SAMPLES
from rwf_core.imaging.settings import MAX_MASKS, MAX_SIDE, ImageSettings
from rwf_core.instruments.masks.coded_diffraction import MASK_LEVELS

from ..shell.common_settings import ALGORITHM_HELP, ALGORITHM_LABELS, INITIALIZER_LABELS, SEED
from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.setting_kinds import Choice, Number, Switch
from ..shell.uploads import upload
from .recording import WALKTHROUGH_UPDATES

_DEFAULT = ImageSettings()

SETTINGS = (
    Choice(
        "picture",
        "Sample picture",
        "cat",
        "Shown while nothing is uploaded.",
        {name: sample.label for name, sample in SAMPLES.items()},
    ),
    Choice(
        "mode",
        "Method",
        _DEFAULT.mode,
        "- **What we know about pictures**: a flat start, and only real, non-negative values.\n"
        "- **Also smooth**: neighboring pixels are mostly alike. It helps when masks or photons are few.\n"
        "- **The paper's method**: a spectral start and no prior knowledge.\n"
        "- **Transparent specimen**: the picture is the phase by which a clear object delays the light.",
        {name: mode.label for name, mode in MODES.items()},
        style="radio",
        resets=("step",),
    ),
    Number(
        "smoothing",
        "Smoothing",
        _DEFAULT.smoothing,
        "At 1, the weight of the prior is the one that the photons and masks call for. Less keeps more detail and "
        "more grain. Without noise, the weight falls to zero as the run goes on.",
        0.0,
        MAX_SMOOTHING,
        stops=(0, 0.25, 0.5, 0.7, 1, 1.4, 2, 4),
    ),
    Choice(
        "beside",
        "Side by side with",
        "none",
        "A second method, on the same patterns.",
        {"none": "Nothing"} | {name: mode.label for name, mode in MODES.items() if name != "phase"},
    ),
    Number("masks", "Masks", _DEFAULT.masks, "Each mask gives one diffraction pattern.", 1, MAX_MASKS, slider=True),
    Number(
        "photons",
        "Photons per pixel",
        0.0,
        "The mean count at each detector pixel in each pattern. Fewer photons mean more noise.",
        0.0,
        1e12,
        stops=(0, 1e6, 1e5, 1e4, 1000, 300, 100, 30, 10, 3, 1),
        zero_means="no noise",
    ),
    Choice("algorithm", "Algorithm", _DEFAULT.algorithm, ALGORITHM_HELP, ALGORITHM_LABELS, resets=("step",)),
    Choice(
        "compare",
        "Compare with",
        "none",
        "A second algorithm, at its default step. It runs in the side-by-side method, if you chose one.",
        {"none": "None", **ALGORITHM_LABELS},
    ),
    Number(
        "size",
        "Working size",
        _DEFAULT.size,
        "The long side, in pixels. A larger picture is reduced; a smaller one is never enlarged.",
        1,
        MAX_SIDE,
        stops=(64, 128, 256, 384, 512, 768, 1024, 1536, 1920, 2048),
    ),
    Switch("gray", "Gray", False, "One channel in place of three, and three times quicker."),
    Choice(
        "kind",
        "Mask kind",
        _DEFAULT.mask_kind,
        "Four-phase masks turn each pixel's phase by quarter turns, and random-phase masks by any angle. "
        "Octanary masks also dim some pixels and brighten others.",
        {name: name.capitalize() for name in MASK_LEVELS},
    ),
    Number("step", "Step size", None, "Empty takes the algorithm's default for these masks.", 0.001, 100.0, step=0.1),
    Choice("init", "Start", "own", "The first guess.", {"own": "The method's own"} | INITIALIZER_LABELS),
    Number("passes", "Most passes", _DEFAULT.max_passes, "A pass reads every pattern once.", 1, 1000, step=50),
    Number(
        "tol", "Tolerance", _DEFAULT.tol, "Stop at this relative misfit. 0 runs all the passes.", 0.0, 0.1, step=1e-10
    ),
    SEED,
    Number("pattern", "Mask and pattern shown", 1, "Which of the masks the chain shows.", 1, MAX_MASKS),
    Choice(
        "zoom",
        "Magnification",
        "4",
        "How many times the detail fits into the picture's long side.",
        {str(times): f"{times}×" for times in (2, 4, 8, 16, 32)},
        style="buttons",
    ),
    Number("across", "Across", 0.4, "The middle of the magnified detail, from the left.", 0.0, 1.0),
    Number("down", "Down", 0.4, "The middle of the magnified detail, from the top.", 0.0, 1.0),
    Choice(
        "update",
        "Update number",
        "1",
        "Later updates start from a better estimate.",
        {str(count): str(count) for count in WALKTHROUGH_UPDATES},
        style="buttons",
    ),
)


def draw_panel(controls: Controls) -> UploadedFile | None:
    """Returns the upload. It is not filtered by extension, because files often carry the wrong one."""
    file = upload(
        "Your own picture",
        "upload",
        f"{FORMAT_NAMES}, up to {MAX_BYTES // 10**6} MB and {MAX_PIXELS // 10**6} megapixels. "
        "It stays in the server's memory, and no other visitor can see it.",
    )
    if file is None:
        controls.draw("picture")
    controls.draw("mode")
    with beside_figure():
        controls.side_by_side("masks", "photons")
    controls.draw("smoothing" if controls["mode"] == "smooth" else "algorithm")
    _draw_noise_switch(controls)
    controls.draw("beside", disabled=controls["mode"] == "phase")
    with st.expander("More settings"):
        controls.draw("compare", "size", "gray", "kind", "step", "init", "passes", "tol", "seed", "pattern")
    return file


def _draw_noise_switch(controls: Controls) -> None:
    """A short way to one choice of "Start", which holds its state."""
    is_on = controls["init"] == "random"
    st.session_state.from_noise = is_on
    st.toggle(
        "Start from pure noise",
        key="from_noise",
        help="Begin with random pixels, which know nothing of the picture.",
        on_change=lambda: controls.set(init="own" if is_on else "random"),
    )


def read_settings(controls: Controls) -> ImageSettings:
    mode = controls["mode"]
    return ImageSettings(
        size=controls["size"],
        gray=controls["gray"],
        masks=controls["masks"],
        mask_kind=controls["kind"],
        photons=controls["photons"] or None,
        mode=mode,
        algorithm="auto" if mode == "smooth" else controls["algorithm"],
        step=controls["step"],
        init=controls.optional("init"),
        compare=controls.optional("compare"),
        max_passes=controls["passes"],
        tol=controls["tol"],
        seed=controls["seed"],
        smoothing=controls["smoothing"],
        beside=None if mode == "phase" else controls.optional("beside"),
    )
