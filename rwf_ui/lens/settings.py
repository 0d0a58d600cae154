"""The Lens page's settings."""

from random import Random

import streamlit as st

from rwf_core.studies.lens import NOLL, Observation, coefficients

from ..shell.controls import Controls
from ..shell.frame import beside_figure
from ..shell.setting_kinds import Choice, Number

HUBBLE = 0.29  # µm rms of spherical aberration (Roddier and Roddier, Applied Optics, 1993)
_HIDDEN_SIZES = (0.04, 0.05, 0.06, 0.07, 0.08, 0.09)  # µm; small enough for one plane to find, but for the sign


def _fault(name: str, label: str, default: float, looks: str) -> Number:
    help = f"{looks} This is Zernike's mode {NOLL[name]}, in micrometers rms. The light has a wavelength of 0.55 µm."
    return Number(name, f"{label} (µm)", default, help, -0.3, 0.3, step=0.01, slider=True)


SETTINGS = (
    _fault("spherical", "Spherical aberration", HUBBLE, "The rim of the mirror has another focus than its middle."),
    _fault("coma", "Coma", 0.0, "The star grows a tail, like a comet."),
    _fault(
        "astigmatism",
        "Astigmatism",
        0.0,
        "The star is a line on one side of the focus, and a crossing line on the other.",
    ),
    _fault("defocus", "Defocus", 0.0, "The camera is too near or too far."),
    Choice(
        "planes",
        "Planes",
        "5",
        "How many pictures are taken, each at another defocus. One of them is in focus.",
        {count: count for count in ("1", "2", "3", "5", "7")},
        style="buttons",
    ),
    Number(
        "spacing",
        "Spacing (waves of defocus)",
        0.7,
        "The defocus that each step adds, in wavelengths rms. A large fault needs a large one.",
        0.02,
        1.0,
        step=0.01,
        slider=True,
    ),
    Number(
        "photons",
        "Photons in each plane",
        500_000,
        "Fewer photons mean more noise. The sky adds one to each pixel.",
        1000,
        10**8,
        stops=(1000, 5000, 20_000, 100_000, 500_000, 10**7),
    ),
    Number(
        "hidden",
        "Hidden fault",
        0,
        "Any number but 0 hides a fault in the telescope. The sliders then add to it: set them so that it cancels.",
        0,
        999_999_999,
    ),
    Number("seed", "Seed", 0, "For the noise, and for the solver's start.", 0, 999_999_999),
)


def hidden_fault(number: int) -> dict[str, float]:
    random = Random(number)
    names = ("astigmatism", "spherical") if number else ()
    return {name: random.choice((-1, 1)) * random.choice(_HIDDEN_SIZES) for name in names}


def read_observation(controls: Controls) -> Observation:
    fault = coefficients(**{name: controls[name] for name in NOLL}) + coefficients(**hidden_fault(controls["hidden"]))
    return Observation(
        tuple(fault), int(controls["planes"]), controls["spacing"], controls["photons"], controls["seed"]
    )


def draw_panel(controls: Controls) -> None:
    with beside_figure():
        controls.draw("spherical")
    controls.draw("coma", "astigmatism", "defocus", "planes")
    with st.expander("More settings"):
        controls.draw("spacing", "photons", "hidden", "seed")
