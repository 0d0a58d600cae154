"""What a scan leaves unknown besides the object, and the operator that a run holds it in."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from ...arrays import Array, norm
from ...checks import InputError
from ...notes import Note, fault
from ...operators.base import Block, Operator
from .alignment import aligned_error
from .geometry import MAX_CORRECTION, ScanGeometry

_WELL_LIT = 0.1  # of the light on the best-lit pixel


def power(waves: Array) -> Array:
    """The intensity of incoherent waves, which lie along the first axis."""
    size = np.abs(waves)
    size *= size
    return size[0] if len(size) == 1 else size.sum(axis=0)


@dataclass
class ScanModel:
    """y_j² = gain_j² Σ_k |D(P_k · O[window j])|² + background, with y counted in `unit`."""

    scan: ScanGeometry
    modes: Array
    corners: Array
    gains: Array
    background: Array
    unit: float = 1.0  # keeps squares within single precision

    @classmethod
    def plain(cls, scan: ScanGeometry, probe: Array, unit: float = 1.0) -> Self:
        """One probe, at the recorded positions."""
        gains, background = np.ones(len(scan.positions), np.float32), np.zeros(scan.frame_shape, np.float32)
        return cls(scan, probe.astype(np.complex64)[None], scan._corners.copy(), gains, background, unit)

    @classmethod
    def from_extras(cls, scan: ScanGeometry, extras: Mapping[str, Array]) -> Self:
        if "probe_modes" not in extras:
            raise InputError("extras holds no probe. Give the extras of a run on this scan that made a pass or more.")
        unit = float(np.abs(extras["probe_modes"]).max()) or 1.0
        modes = (extras["probe_modes"] / unit).astype(np.complex64)
        corners = extras["positions"] - np.array(scan.frame_shape) // 2
        return cls(scan, modes, corners, extras["frame_gains"], extras["background"] / unit**2, unit)

    def copy(self) -> Self:
        arrays = "modes", "corners", "gains", "background"
        return replace(self, **{name: getattr(self, name).copy() for name in arrays})

    def add_mode(self, share: float) -> None:
        """A copy of the probe with this share of its light, times a slope in a new direction."""
        beam, angle = power(self.modes) + 1e-30, 2.0 * len(self.modes)
        slope = np.tensordot([math.cos(angle), math.sin(angle)], np.indices(beam.shape), 1)
        mode = self.modes[0] * (slope - np.average(slope, weights=beam))
        mode *= math.sqrt(share * beam.sum()) / (norm(mode) or 1.0)
        self.modes = np.concatenate([self.modes, mode[None].astype(np.complex64)])

    @property
    def background_share(self) -> float:
        return float(self.background.mean() / (self.background.mean() + 1e-30 + power(self.modes).mean()))

    def extras(self) -> dict[str, Array]:
        # Any unitary mix of the modes gives the same frames. This one is orthogonal, with the strongest first.
        flat = self.modes.reshape(len(self.modes), -1).astype(complex)
        mix = np.linalg.eigh(np.nan_to_num(np.einsum("ip,jp->ij", flat, flat.conj())))[1][:, ::-1]
        modes = self.unit * np.einsum("ik,ip->kp", mix.conj(), flat).reshape(self.modes.shape)
        return {
            "probe": modes[0],
            "probe_modes": modes,
            "positions": self.corners + np.array(self.scan.frame_shape) // 2,
            "pixel_size": self.scan.pixel_size.copy(),
            "background": self.unit**2 * self.background.astype(float),
            "frame_gains": self.gains.astype(float),
        }

    def fields(self, picture: Array, frame: int) -> Array:
        patch = self.scan._windows.at(self.corners[frame]).cut(picture)
        return self.scan._optics.forward(self.modes * (patch * np.float32(self.gains[frame])))

    def magnitudes(self, picture: Array, frame: int) -> Array:
        return self.unit * np.sqrt(power(self.fields(picture, frame)) + self.background, dtype=float)

    def lighting(self, used: Array | None = None) -> Array:
        """How much light each pixel of the object receives during the scan, or during these frames."""
        total, beam = np.zeros(self.scan.object_shape, np.float32), power(self.modes)
        for top, left in np.rint(self.corners if used is None else self.corners[used]).astype(int):
            total[top : top + beam.shape[0], left : left + beam.shape[1]] += beam
        return total

    def notes(self, used: Array) -> list[Note]:
        """What was refined besides the object and one probe."""
        notes, moves = [], (self.corners - self.scan._corners)[used]
        if (moved := math.sqrt(moves.var(axis=0).sum())) >= 0.1:
            notes.append(
                Note(
                    f"The positions were refined, by {moved:.2g} object pixels on average (root mean square).",
                    "positions-refined",
                )
            )
        if np.mean(np.abs(moves) >= MAX_CORRECTION) > 0.02:
            notes.append(
                fault(
                    f"Some positions reached the limit of {MAX_CORRECTION} pixels. Check the distances.",
                    "positions-at-limit",
                )
            )
        if (spread := self.gains[used].std() / self.gains[used].mean()) > 0:
            notes.append(
                Note(
                    f"The beam's intensity varies by {2 * spread:.1%} between frames, which was allowed for.",
                    "frame-gains",
                )
            )
        if self.background.any():
            share = self.background_share
            notes.append(
                Note(f"A steady background was fitted. It holds about {share:.1%} of the light.", "background")
            )
        if len(self.modes) > 1:
            strengths = np.square(np.abs(self.extras()["probe_modes"] / self.unit)).sum(axis=(1, 2))
            shares = ", ".join(f"{share:.0%}" for share in strengths / strengths.sum())
            notes.append(
                Note(
                    f"The beam was fitted as {len(self.modes)} incoherent modes, with {shares} of its light.",
                    "probe-modes",
                )
            )
        return notes

    def well_lit(self, used: Array | None = None) -> Array:
        lighting = self.lighting(used)
        return lighting >= _WELL_LIT * lighting.max()


class ScanOperator(Operator):
    """It is linear in the object while `model` stands still. Algorithms refine `model` in place."""

    description = "a ptychographic scan"
    has_only_recipes = True
    mixes_at_random = False

    def __init__(self, scan: ScanGeometry, measured: Array | None = None) -> None:
        shape = (len(scan.positions), *scan.frame_shape)
        self.scan = scan
        self.measured = np.broadcast_to(True, shape) if measured is None else measured.reshape(shape)
        self.model = ScanModel.plain(scan, np.zeros(scan.frame_shape))
        self.has_probe = False
        ends = [0, *np.count_nonzero(self.measured, axis=(1, 2)).cumsum().tolist()]
        self.frames = [
            FrameBlock(self, frame, slice(*rows)) for frame, rows in enumerate(pairwise(ends)) if rows[0] < rows[1]
        ]
        self.blocks = list(self.frames)
        self.m, self.n = ends[-1], scan.object_shape[0] * scan.object_shape[1]
        self.signal_shape, self.data_shape = scan.object_shape, shape if measured is None else (self.m,)

    def restricted_to(self, measured: Array) -> Operator:
        return ScanOperator(self.scan, measured)

    def distance(self, z: Array, x: Array) -> float:
        shape = self.signal_shape
        return norm(x) * aligned_error(z.reshape(shape), x.reshape(shape), self.model.well_lit())

    def notes(self, y: Array, z: Array, residual: float) -> list[Note]:
        return self.model.notes(np.array([block.frame for block in self.frames]))

    def mean_modulus(self) -> float:
        return 1.0


class FrameBlock(Block):
    """One frame's measured pixels. The field is the first mode's, with the light of the others in its modulus."""

    def __init__(self, operator: ScanOperator, frame: int, rows: slice) -> None:
        self._operator, self.frame, self.rows = operator, frame, rows

    def forward(self, z: Array) -> Array:
        model = self._operator.model
        fields = model.fields(z.reshape(model.scan.object_shape), self.frame)
        size = np.sqrt(power(fields) + model.background, dtype=float)
        return (model.unit * size * np.exp(1j * np.angle(fields[0])))[self._operator.measured[self.frame]]

    def add_back(self, r: Array, weight: float, out: Array) -> None:
        raise InputError("A spectral start needs a known probe, which a scan lacks. Leave init out, or give an array.")
