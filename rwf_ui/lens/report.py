"""Sentences about a retrieval, and the pictures before and after correction."""

import numpy as np

from rwf_core.imaging.samples import load_sample
from rwf_core.instruments.lens import zernike
from rwf_core.studies.lens import NOLL, Retrieval, seen_through, star_in_focus, twin_of

from ..plotting.previews import preview
from ..shell.text import passes, table
from .figures import star_shades

SCENE, _SCENE_SIDE = "deep-field", 320
_LISTED = range(4, 16)


def outcome(run: Retrieval, shows_truth: bool) -> str:
    before, left = run.fault, run.fault - run.found
    name = max(NOLL, key=lambda name: abs(run.found[NOLL[name] - 1]))
    largest = f"{name.replace('spherical', 'spherical aberration')}, {1e6 * run.found[NOLL[name] - 1]:+.3f} µm rms"
    found = f"After {passes(run.result.passes)}, the largest fault is {largest}".replace("-", "−")
    strehl = "The Strehl ratio, how bright the star's middle is beside a perfect one's,"
    if not shows_truth:
        return f"{found}. {strehl} is {run.strehl(before):.2f}."
    gain = f"{strehl} goes from {run.strehl(before):.2f} to {run.strehl(left):.2f}"
    if run.matches(before):
        close = f"the wavefront is {1e9 * run.rms(left):.2g} nm from the truth"
        return f"**Found.** {found}, and {close}. {gain} once it is corrected."
    if run.matches(twin_of(before)):
        return (
            f"**This is the twin:** its even modes have the wrong sign, yet in focus it gives the same star. {gain} "
            "once it is “corrected”. Add a plane, or widen the spacing."
        )
    return f"**Not found.** The wavefront is {1e9 * run.rms(left):.0f} nm from the truth. {_cure(run)}"


def _cure(run: Retrieval) -> str:
    if 3 * np.linalg.norm(run.result.extras["zernike_uncertainty"][3:]) > run.rms(run.fault - run.found):
        return "Noise alone accounts for that: take more photons."
    return "The search ended in a false minimum. More planes or a wider spacing make those rare."


def before_and_after(run: Retrieval) -> list[tuple[bytes, str]]:
    scene, faults = load_sample(SCENE, _SCENE_SIDE).pixels, {"before": run.fault, "after": run.fault - run.found}
    scene = scene[: min(scene.shape[:2]), : min(scene.shape[:2])]
    stars = {when: star_in_focus(fault) for when, fault in faults.items()}
    peak = max(star.max() for star in stars.values())
    return [
        (preview(star_shades(star, peak), _SCENE_SIDE), f"A star {when} correction") for when, star in stars.items()
    ] + [(preview(seen_through(fault, scene), _SCENE_SIDE), f"Galaxies {when}") for when, fault in faults.items()]


def modes_table(run: Retrieval, shows_truth: bool) -> str:
    found, errors = 1e9 * run.found, 1e9 * run.result.extras["zernike_uncertainty"]
    rows = [
        (
            j,
            zernike.name(j),
            f"{found[j - 1]:.1f} ± {errors[j - 1]:.1f}",
            f"{1e9 * run.fault[j - 1]:.0f}" if shows_truth else "hidden",
        )
        for j in _LISTED
    ]
    return table(("Noll", "Mode", "Found (nm rms)", "True"), rows)
