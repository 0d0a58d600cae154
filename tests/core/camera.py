"""Single diffraction patterns of small objects, as a camera records them."""

import numpy as np
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter

from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample

OBJECTS = ("discs", "letters", "ring", "slits", "photograph", "spheres", "cell")


def small_object(kind, side, rng, phase=0.0):
    """`phase` is the spread, in radians, of a smooth phase across it."""
    down, across = np.mgrid[-1 : 1 : 3j * side, -1 : 1 : 3j * side]
    turn = rng.uniform(0, np.pi)
    u, v = down * np.cos(turn) + across * np.sin(turn), across * np.cos(turn) - down * np.sin(turn)
    places = rng.uniform([-0.7, -0.7, 0.14], [0.7, 0.7, 0.3], (rng.integers(4, 8), 3))
    balls = [
        np.sqrt(np.maximum(size**2 - (down - row) ** 2 - (across - column) ** 2, 0)) for row, column, size in places
    ]
    if kind == "discs":
        fine = np.max([rng.uniform(0.5, 1) * (ball > 0) for ball in balls], 0)
    elif kind == "spheres":
        fine = np.sum(balls, 0)
    elif kind == "letters":
        sheet = Image.new("L", down.shape)
        text = "".join(rng.choice(list("AFGJKLPRY47"), 2))
        ImageDraw.Draw(sheet).text((0, 0), text, 255, font_size=2.3 * side, stroke_width=1)
        fine = np.asarray(sheet, float)
    elif kind == "ring":
        fine = (np.abs(np.hypot(u, 1.1 * v) - 0.8) < rng.uniform(0.08, 0.16)) * (1 + 0.3 * u)
    elif kind == "slits":
        upper = (np.abs(u + 0.38) < 0.3) & (np.abs(v) < 0.65) & (np.sin(13 * v) > 0)
        fine = 1.0 * upper + ((np.abs(u - 0.4) < 0.3) & (np.abs(v - 0.2) < 0.4) & (np.sin(17 * u) > 0))
    elif kind == "photograph":
        picture = to_gray(load_sample("cat", 6 * side).pixels)[: 3 * side, side : 4 * side]
        fine = picture * (u > 1.6 * np.abs(v) - 0.9) * (u < 0.6)
    else:
        outline = np.hypot(u, 1.2 * v) < 0.8 + 0.15 * np.sin(3 * np.arctan2(u, v)) + 0.1 * v
        fine = outline * (0.2 + np.sum(balls, 0))
    x = fine.reshape(side, 3, side, 3).mean((1, 3))
    x /= x.max()
    if not phase:
        return x
    waves = gaussian_filter(rng.standard_normal(x.shape), side / 6)
    return x * np.exp(1j * phase * (waves - waves.mean()) / waves.std())


def camera_frame(x, side, rng, peak=1e6, off_center=(0, 0), offset=0, read_noise=0, full_well=None, beam_stop=0):
    """Counts, and x at their scale in an array of their shape. `peak` is the mean count at the brightest pixel."""
    down, across = (np.arange(side) - side // 2 - shift for shift in off_center)
    rows, columns = (
        np.exp(-2j * np.pi * np.outer(q, np.arange(n)) / side) / side**0.5
        for q, n in zip((down, across), x.shape, strict=True)
    )
    intensities = np.abs(rows @ x @ columns.T) ** 2
    gain = peak / intensities.max()
    is_lit = np.hypot(down[:, None], across) >= beam_stop
    counts = rng.poisson(gain * intensities * is_lit) + offset + read_noise * rng.standard_normal(intensities.shape)
    truth = np.pad(gain**0.5 * x, [(0, side - own) for own in x.shape])
    return np.clip(np.rint(counts), 0, full_well).astype(np.uint32), truth
