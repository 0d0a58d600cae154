"""The Theory page's four figures, each with its computed sentence."""

import math

import numpy as np

from rwf_core.studies import theory

from ..plotting.player import animate
from ..plotting.style import (
    ALARM,
    GRAY,
    Figure,
    Part,
    axis,
    band,
    boxes,
    color,
    curve,
    dots,
    figure,
    line,
    log_axis,
    panel_axes,
    tint,
)
from ..shell.cache import shared
from ..shell.text import number, passes

N = 200
_BOUND = {"color": ALARM, "dash": "dash", "width": 2}
_DOTS = {"color": color("rwf"), "size": 7}
_HEIGHT = 380


@shared
def true_signs(ratio: float, step: float) -> tuple[Figure, str]:
    rwf, signed = theory.rwf_and_least_squares(N, ratio, step)
    runs = {
        "Least squares, told the true signs": (signed, {"color": tint(GRAY, 0.45), "width": 9}),
        "RWF": (rwf, line("rwf")),
    }
    last = max(rwf.size, signed.size) - 1
    moments = np.unique(np.linspace(0, last, 40).round().astype(int))
    moving = [
        [curve(range(min(k + 1, e.size)), e[: k + 1], name, style) for name, (e, style) in runs.items()]
        for k in moments
    ]
    axes = {
        "xaxis": axis("Passes over the data", range=[0, 1.03 * last]),
        "yaxis": log_axis("Relative error", [*rwf, *signed]),
    }

    def ending(errors: np.ndarray) -> str:
        return f"reaches error {number(errors[-1])} in {passes(errors.size - 1)}"

    if signed[-1] > 1:
        lesson = "This step is too long even with the signs known. Shorten it, or raise m/n."
    elif rwf[-1] > 1e-5 > signed[-1]:
        lesson = "Here the signs do matter: RWF is caught away from the solution. Raise m/n, or shorten the step."
    else:
        lesson = "Once RWF has every sign right, the two take the same steps, so their curves run parallel."
    sentence = f"RWF {ending(rwf)}. Least squares {ending(signed)}. {lesson}"
    return animate(figure([], 430, **axes), moving, [str(k) for k in moments], "Pass "), sentence


@shared
def sign_lemma(distance: float, angle: float) -> tuple[Figure, str]:
    sizes = np.linspace(0, 2, 41)
    bound, rate = (
        theory.sign_bound(sizes, distance),
        theory.wrong_sign_rate(sizes, distance, math.cos(math.radians(angle))),
    )
    is_valid = distance < theory.SIGN_LEMMA_RADIUS
    name = "The paper's erfc bound" + ("" if is_valid else " (outside its range)")
    data = [
        curve(sizes, bound, name, _BOUND | ({} if is_valid else {"color": GRAY})),
        dots(sizes, rate, "Simulated", _DOTS),
    ]
    axes = {
        "xaxis": axis("Size of the measurement, |a·x| / ‖x‖"),
        "yaxis": axis("Chance of a wrong sign", range=[-0.03, 1.03]),
    }
    sentence = (
        f"A measurement of size 0.1 has the wrong sign {np.interp(0.1, sizes, rate):.1%} of the time, and one of the "
        f"typical size 1 has it {np.interp(1, sizes, rate):.1%} of the time. The lemma is proved for distances below "
        f"1 − 1/√2 = {theory.SIGN_LEMMA_RADIUS:.3f}. This one is {'inside' if is_valid else 'outside'} that range, and "
        f"the simulation {'breaks' if (rate > bound + 0.002).any() else 'stays under'} the bound."
    )
    return figure(data, _HEIGHT, **axes), sentence


@shared
def regularity(ratio: float, narrow: bool = False) -> tuple[Figure, str]:
    sampled = theory.regularity(N, ratio)
    at = sampled.distances
    panels = (
        (sampled.alignment, theory.ALIGNMENT_BOUND, "Points at x: ⟨∇ℓ, h⟩ / ‖h‖²", 1.4),
        (sampled.steepness, theory.STEEPNESS_BOUND, "Not too steep: ‖∇ℓ‖ / ‖h‖", 2.2),
    )
    data: list[Part] = []
    axes: Part = {}
    for panel, (box, (values, bound, title, top)) in enumerate(zip(boxes(2, narrow, gap=0.14), panels, strict=True), 1):
        names = ("Sampled: median and range", "The paper's bounds", "The proof's radius") if panel == 1 else [None] * 3
        radius = band([0, theory.PROOF_RADIUS], [0, 0], [top, top], tint(GRAY, 0.18), panel)
        data += [
            radius | {"name": names[2] or "", "showlegend": panel == 1, "legendrank": 2000},
            band(at, values.min(1), values.max(1), tint("rwf", 0.25), panel),
            curve(at, np.median(values, 1), names[0], line("rwf"), panel),
            curve([0, at[-1]], [bound, bound], names[1], _BOUND, panel),
        ]
        axes |= panel_axes(panel, box, axis("Distance ‖h‖ / ‖x‖"), axis(title, range=[0, top]))
    near = at <= theory.PROOF_RADIUS
    sentence = (
        f"Within the proof's radius, the first ratio is at least {sampled.alignment[near].min():.2f} "
        f"(the paper proves {theory.ALIGNMENT_BOUND}) and the second at most {sampled.steepness[near].max():.2f} "
        f"(the paper proves {theory.STEEPNESS_BOUND:g}). Those bounds allow a step of 2 · {theory.ALIGNMENT_BOUND} "
        f"/ {theory.STEEPNESS_BOUND:g}² = {theory.PROVABLE_STEP:.2f}; the samples would allow "
        f"{sampled.safe_step(theory.PROOF_RADIUS):.2f}. The sharpest direction of all, which sampling misses, allows "
        f"{sampled.largest_stable_step:.2f}, so the practical 0.8 is "
        f"{'stable' if sampled.largest_stable_step > 0.8 else 'too long'} at this m/n."
    )
    return figure(data, 660 if narrow else _HEIGHT, **axes), sentence


@shared
def gamma(theta: float, show_printed: bool) -> tuple[Figure, str]:
    rho, coarse = np.linspace(-0.99, 0.99, 99), np.linspace(-0.9, 0.9, 13)
    expected, printed = theory.expected_gamma(rho, theta), theory.expected_gamma(rho, theta, as_printed=True)
    data = [
        curve(rho, expected, "Integral", line("rwf")),
        dots(coarse, theory.simulated_gamma(coarse, theta), "Monte Carlo", _DOTS),
        curve([-1, 1], [theory.GAMMA_BOUND] * 2, f"The paper's bound, {theory.GAMMA_BOUND}", _BOUND),
    ]
    if show_printed:
        data.append(curve(rho, printed, "Integral as printed", {"color": GRAY, "dash": "dot", "width": 2}))
    axes = {"xaxis": axis("ρ, the cosine between h and x"), "yaxis": axis("E[γ]", rangemode="tozero")}
    standing = "within" if expected.max() <= theory.GAMMA_BOUND else "above"
    sentence = (
        f"E[γ] peaks at {expected.max():.3f}, {standing} the bound of {theory.GAMMA_BOUND} that the paper claims for "
        f"θ up to {theory.PROOF_RADIUS}. Its last integral lacks a factor 1/√2 inside erf and, as printed, would "
        f"peak at {printed.max():.3f}. The Monte Carlo dots side with the corrected one."
    )
    return figure(data, _HEIGHT, **axes), sentence
