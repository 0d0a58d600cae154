"""Files as released versions wrote them, with the sweeps that made them. Never edit these; add new ones."""

from pathlib import Path

from rwf_core.studies.sweeps.presets import preset

_SMALL = {"n": (16,), "ratios": (2, 6.5), "trials": 2}
OLD, NEW = "format-1-phase-transition.csv", "format-2-phase-transition.csv"
SPARSE = "format-3-phase-transition.csv"
SWEEPS = {
    OLD: preset("phase-transition", algorithms=("rwf", "auto"), **_SMALL),
    "format-1-noise.csv": preset(
        "noise", model="complex", n=(16,), levels=(0.01, 1), steps=(0.5,), trials=1, algorithms=("rwf",)
    ),
    NEW: preset("phase-transition", algorithms=("twf", "auto"), **_SMALL),
    SPARSE: preset("phase-transition", n=(32,), ratios=(0.25, 1.5), trials=2, sparsity=3, algorithms=("sparta", "rwf")),
}
TEXTS = {name: (Path(__file__).with_name("stored") / name).read_text() for name in SWEEPS}
