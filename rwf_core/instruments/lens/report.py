"""A wavefront in words and as a table."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...notes import Note
from ...solving.results import Result
from . import zernike
from .optics import Optics
from .wavefront import coefficients_of, figures_of

# Pairs and single modes that an optician knows by name, as Noll's numbers.
FAMILIES = {"defocus": (4,), "astigmatism": (5, 6), "coma": (7, 8), "trefoil": (9, 10), "spherical aberration": (11,)}
_LISTED = 5
_FAR_FROM_FOCUS = 0.25  # waves rms of defocus; at a high aperture, so much brings spherical aberration with it


def with_figures(optics: Optics, result: Result) -> tuple[Result, tuple[Note, ...]]:
    """The result with its wavefront, which a published method does not give, and the notes that describe it."""
    extras = result.extras or figures_of(optics, coefficients_of(optics, result.x))
    found, errors = extras["zernike"], _uncertainties(extras)
    rms = float(extras["rms"])
    sizes = ", ".join(f"{name} {_nm(math.hypot(*found[np.subtract(js, 1)]))}" for name, js in FAMILIES.items())
    largest = zernike.DEFOCUS + np.argsort(-np.abs(found[zernike.DEFOCUS :]))[:_LISTED]
    modes = "; ".join(
        f"Z{at + 1}, {zernike.name(at + 1)}, {_nm(found[at], '+')}" + (f" ± {errors[at]}" if errors[at] else "")
        for at in largest
    )
    notes = [
        Note(
            f"The wavefront error is {_nm(rms)} nm rms ({rms / optics.wavelength:.2g} waves), and the Strehl ratio "
            f"{float(extras['strehl']):.2g}. In nm rms: {sizes}.",
            "wavefront",
        ),
        Note(f"The largest modes, in nm rms: {modes}.", "zernike"),
    ]
    if abs(found[zernike.DEFOCUS]) > _FAR_FROM_FOCUS * optics.wavelength:
        cure = "If that is no fault of the lens, give the plane that is in focus as focus_plane."
        notes.append(Note(f"The star is far from focus where the defocus was taken to be zero. {cure}", "off-focus"))
    return replace(result, extras=extras), tuple(notes)


def _nm(meters: float, sign: str = "") -> str:
    return f"{1e9 * meters:{sign}.{0 if abs(meters) >= 1e-8 else 1}f}"


def _uncertainties(extras: Mapping[str, Array]) -> list[str]:
    """In nanometers. Only `auto` gives any."""
    return [f"{1e9 * each:.2g}" for each in extras.get("zernike_uncertainty", ())] or [""] * zernike.MODES


def modes_csv(extras: Mapping[str, Array]) -> bytes:
    modes = enumerate(zip(extras["zernike"], _uncertainties(extras), strict=True), 1)
    rows = [f"{j},{zernike.name(j).replace('°', ' deg')},{1e9 * value:.4g},{error}" for j, (value, error) in modes]
    return "\n".join(["noll,name,nm_rms,uncertainty_nm", *rows, ""]).encode()
