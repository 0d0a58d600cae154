"""The star through focus, above the wavefront, the modes and the corrected star as they emerge."""

import numpy as np

from rwf_core.arrays import Array
from rwf_core.instruments.lens.wavefront import fault_of
from rwf_core.studies.lens import SIDE, Retrieval, star_in_focus

from ..plotting.player import animate
from ..plotting.previews import data_uri, preview
from ..plotting.style import (
    GRAY,
    HIDDEN_AXIS,
    Box,
    Figure,
    Part,
    axis,
    backdrop,
    color,
    curve,
    dots,
    figure,
    heading,
    on_panel,
    panel_axes,
)

_BARS = {4: "Defocus", 5: "Astig. 45°", 6: "Astig. 0°", 7: "Coma y", 8: "Coma x", 11: "Spherical"}
_STACK, _WAVEFRONT, _MODES, _STAR = 1, 2, 3, 4
_WIDE: list[Box] = [([0, 1], [0.6, 1]), ([0, 0.25], [0, 0.47]), ([0.35, 0.72], [0, 0.47]), ([0.75, 1], [0, 0.47])]
_NARROW: list[Box] = [([0, 1], [0.8, 1]), ([0, 0.48], [0.41, 0.72]), ([0.16, 1], [0, 0.32]), ([0.52, 1], [0.41, 0.72])]
_GAP = 0.06  # between frames, as a share of one
_LOW_TO_HIGH = np.array([[33, 102, 172], [247, 247, 247], [214, 96, 20]]) / 255
_OUTSIDE = 0.12


def star_shades(light: Array, peak: float | None = None) -> Array:
    """A root brings out the faint rings."""
    return np.clip(light / (peak or light.max() or 1), 0, 1) ** 0.4


def _wavefront_colors(run: Retrieval, zernike: Array, reach: float) -> Array:
    heights = run.A.on_pupil(fault_of(run.A, zernike)) / reach
    colors = np.stack([np.interp(heights, [-1, 0, 1], shade) for shade in _LOW_TO_HIGH.T], -1)
    return _OUTSIDE + (colors - _OUTSIDE) * run.A.aperture[..., None]


def _picture_axes(panel: int, box: Box, width: float = 1.0, below: float = 0.0) -> Part:
    fixed = HIDDEN_AXIS | {"constrain": "domain"}
    down = fixed | {"range": [1 + below, 0], "scaleanchor": on_panel(panel)["xaxis"], "constraintoward": "top"}
    return panel_axes(panel, box, fixed | {"range": [0, width]}, down)


def lens_figure(run: Retrieval, shows_truth: bool, narrow: bool) -> Figure:
    boxes, places = _NARROW if narrow else _WIDE, np.subtract(list(_BARS), 1)
    waves = run.observation.waves
    lefts = np.arange(len(waves)) * (1 + _GAP)
    frames = [
        backdrop(data_uri(preview(star_shades(counts), SIDE)), _STACK, left, 0, 1, 1)
        for counts, left in zip(run.counts, lefts.tolist(), strict=True)
    ]
    names = [f"{each:+.2g}{'' if narrow else ' waves'}".replace("-", "−") if each else "in focus" for each in waves]
    text: Part = {"mode": "text", "text": names, "hoverinfo": "skip", "cliponaxis": False}
    still = [curve(lefts + 0.5, np.full(len(waves), 1.1), None, {}, _STACK, textfont={"size": 12}, **text)]
    still += [dots([], [], None, {}, panel) for panel in (_WAVEFRONT, _STAR)]
    if shows_truth:
        marker = {"symbol": "line-ew", "size": 30, "line": {"color": GRAY, "width": 3}}
        still.append(dots(range(len(places)), 1e6 * run.fault[places], "True", marker, _MODES))
    sizes = [run.found, *[run.fault] * shows_truth]
    tallest = 1.25e6 * max(2e-8, *(np.abs(each[places]).max() for each in sizes))
    reach = max(5e-8, *(np.quantile(np.abs(fault_of(run.A, each)), 0.97) for each in sizes))

    def at(zernike: Array) -> tuple[list[Part], list[Part]]:
        ends = np.stack([0 * places, 1e6 * zernike[places], np.nan * places], 1).ravel()
        bars = curve(np.repeat(range(len(places)), 3), ends, "Found", {"color": color("auto"), "width": 18}, _MODES)
        bars["y"] = [None if np.isnan(value) else value for value in bars["y"]]
        wavefront = preview(_wavefront_colors(run, zernike, reach), 2 * len(run.A.aperture))
        star = preview(star_shades(star_in_focus(run.fault - zernike, SIDE // 2)), 2 * SIDE)
        pictures = (wavefront, _WAVEFRONT), (star, _STAR)
        return [bars], [*frames, *(backdrop(data_uri(jpeg), panel, 0, 0, 1, 1) for jpeg, panel in pictures)]

    moving, backdrops = zip(*map(at, run.estimates.values()), strict=True)
    across = axis("", tickvals=list(range(len(places))), ticktext=list(_BARS.values()), range=[-0.6, len(places) - 0.4])
    layout = (
        _picture_axes(_STACK, boxes[0], float(lefts[-1] + 1), below=0.2)
        | _picture_axes(_WAVEFRONT, boxes[1])
        | panel_axes(
            _MODES,
            boxes[2],
            across | {"tickfont": {"size": 11}},
            axis("µm rms", range=[-tallest, tallest], zeroline=True),
        )
        | _picture_axes(_STAR, boxes[3])
    )
    titles = ("What the camera records", f"Wavefront, ±{1e6 * reach:.2g} µm", "Its modes", "The star, corrected")
    legend = {
        "x": boxes[2][0][0],
        "y": boxes[2][1][0],
        "yanchor": "bottom",
        "orientation": "h",
        "bgcolor": "rgba(0,0,0,0)",
    }
    whole = figure(
        still,
        600 if narrow else 505,
        margin={"l": 0, "r": 0, "t": 24, "b": 46 if narrow else 34},
        annotations=list(map(heading, titles, boxes)),
        legend=legend,
        **layout,
    )
    return animate(whole, moving, list(map(str, run.estimates)), "Pass ", backdrops)
