"""Loss surfaces over the plane (n = 2), and gradient descent on them."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..algorithms.wf import ramped
from ..arrays import Array
from ..checks import InputError
from ..seeds import Stream, generator
from .losses import expected_gradient, expected_loss
from .power_losses import SampledPowerLoss, expected_power_loss

_ESCAPED = 1e3  # times ‖x‖
_ARRIVED = 1e-3  # times ‖x‖
_AT_REST = 1e-7  # times ‖x‖
_SHORTEST_SIGNAL = 0.1
_POWERS = {"rwf": 1.0, "wf": 2.0}

Loss = str | float  # a name, or the power of the magnitudes, between RWF's 1 and WF's 2


class Fate(IntEnum):
    PLUS_X = 0
    MINUS_X = 1
    STUCK = 2
    STILL_MOVING = 3
    DIVERGED = 4


@dataclass(frozen=True)
class Landscape:
    """The losses for the true signal `signal`: expected if `m` is None, else from m measurements.

    The "quadratic" is ½ min ‖z ∓ x‖², the expected least-squares loss if the signs were known.
    """

    signal: tuple[float, float] = (1.0, -1.0)
    m: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if math.hypot(*self.signal) < _SHORTEST_SIGNAL:
            raise InputError(
                f"x = {self.signal} is too close to the origin to draw. Move it at least {_SHORTEST_SIGNAL} away."
            )

    @cached_property
    def x(self) -> Array:
        return np.array(self.signal, float)

    @cached_property
    def length(self) -> float:
        return math.hypot(*self.signal)

    @cached_property
    def rows(self) -> Array:
        """The measurement vectors. Raising m keeps the earlier ones."""
        return generator(self.seed, Stream.DESIGN).standard_normal((self.m or 0, 2))

    @cached_property
    def _sample(self) -> "_Sample":
        return _Sample(self.rows, self.x)

    @cached_property
    def _power_samples(self) -> dict[float, SampledPowerLoss]:
        return {}

    def _with_power(self, z: Array, power: float) -> tuple[Array, Array]:
        if self.m is None:
            return expected_power_loss(z, self.x, power)
        if power not in self._power_samples:
            self._power_samples[power] = SampledPowerLoss(self.rows, self.x, power)
        return self._power_samples[power].evaluate(z)

    def loss(self, z: Array, name: Loss) -> Array:
        if not isinstance(name, str):
            return self._with_power(z, name)[0]
        if name == "quadratic":
            return expected_loss(z, self.x, name) / 2
        return expected_loss(z, self.x, name) if self.m is None else self._sample.evaluate(z, name)[0]

    def gradient(self, z: Array, name: Loss) -> Array:
        if not isinstance(name, str):
            return self._with_power(z, name)[1]
        return expected_gradient(z, self.x, name) if self.m is None else self._sample.evaluate(z, name)[1]

    def saddles(self, name: str) -> Array:
        """The two saddle points of the expected loss, which lie at right angles to x."""
        across = np.array([-self.x[1], self.x[0]]) * {"rwf": 2 / math.pi, "wf": 3**-0.5}[name]
        return np.array([across, -across])

    def curvature(self, name: str, angles: Array) -> Array:
        """The second derivative at x, in directions at these angles from x."""
        turned = angles + math.atan2(self.x[1], self.x[0])
        spacing = 1e-4 * self.length
        h = spacing * np.stack([np.cos(turned), np.sin(turned)], -1)
        return (self.loss(self.x + h, name) + self.loss(self.x - h, name)) / spacing**2

    def _move(self, z: Array, name: Loss, mu: float) -> Array:
        # WF divides its step by ‖z₀‖², and its spectral start has the length of x. Other powers scale likewise.
        power = _POWERS[name] if isinstance(name, str) else name
        return -mu / self.length ** (2 * power - 2) * self.gradient(z, name)

    def _step(self, z: Array, name: str, mu: float) -> Array:
        return np.where(self._has_escaped(z)[..., None], z, z + self._move(z, name, mu))

    def _has_escaped(self, z: Array) -> Array:
        return np.abs(z).max(-1) > _ESCAPED * self.length

    def _fates(self, z: Array, name: str, mu: float) -> Array:
        def is_within(target: Array, radius: float) -> Array:
            return np.linalg.norm(z - target, axis=-1) < radius * self.length

        at_rest = is_within(self._step(z, name, mu), _AT_REST)
        conditions = [
            self._has_escaped(z),
            is_within(self.x, _ARRIVED),
            is_within(-self.x, _ARRIVED),
            at_rest,
        ]
        return np.select(conditions, [Fate.DIVERGED, Fate.PLUS_X, Fate.MINUS_X, Fate.STUCK], Fate.STILL_MOVING)

    def descend(
        self, start: tuple[float, float], name: Loss, mu: float, steps: int = 200, ramp: bool = False
    ) -> tuple[Array, Fate]:
        """The path from `start` until its fate is clear, and that fate. With `ramp`, the step grows as WF's does."""
        path = [np.array(start, float)]
        while True:
            z = path[-1]
            if self._has_escaped(z):
                return np.array(path), Fate.DIVERGED
            for target, fate in ((self.x, Fate.PLUS_X), (-self.x, Fate.MINUS_X)):
                if math.dist(z, target) < _ARRIVED * self.length:
                    return np.array(path), fate
            move = self._move(z, name, mu)
            if math.hypot(*move) < _AT_REST * self.length:
                return np.array(path), Fate.STUCK
            if len(path) > steps:
                return np.array(path), Fate.STILL_MOVING
            path.append(z + move * (ramped(mu, len(path)) / mu if ramp else 1))

    def basins(self, starts: Array, name: str, mu: float, steps: int = 200, ramp: bool = False) -> tuple[Array, Array]:
        """The fate of every start, and the distinct wrong points at which descents came to rest."""
        z = starts
        for t in range(1, steps + 1):
            z = self._step(z, name, ramped(mu, t) if ramp else mu)
        fates = self._fates(z, name, mu)
        resting, counts = np.unique(z[fates == Fate.STUCK].round(3), axis=0, return_counts=True)
        # Only a line of starts runs into a saddle; a minimum collects an area.
        return fates, resting[counts > math.sqrt(fates.size)]


class _Sample:
    """The losses of m measurements in the plane, at a cost per point that hardly grows with m."""

    def __init__(self, rows: Array, x: Array) -> None:
        m, y = len(rows), np.abs(rows @ x)
        self._x, self._mean_intensity = x, (y * y).mean()
        self._second_moments = rows.T @ rows / m
        outer = (rows[:, :, None] * rows[:, None, :]).reshape(m, 4)
        self._fourth_moments = outer.T @ outer / m
        # Σ y_i sign(a_i·z) a_i adds up those ±y_i a_i that lie within a quarter turn of z.
        pulls = np.concatenate([y[:, None] * rows, -y[:, None] * rows]) / m
        angles = np.arctan2(pulls[:, 1], pulls[:, 0])
        order = angles.argsort()
        self._angles = angles[order]
        self._running_pull = np.concatenate([[[0.0, 0.0]], pulls[order].cumsum(0)])

    def evaluate(self, z: Array, name: str) -> tuple[Array, Array]:
        """The loss and its gradient."""
        if name == "wf":
            gap = z[..., :, None] * z[..., None, :] - np.outer(self._x, self._x)
            weighted = (gap.reshape(*z.shape[:-1], 4) @ self._fourth_moments).reshape(gap.shape)
            return (weighted * gap).sum((-2, -1)) / 4, (weighted * z[..., None, :]).sum(-1)
        first, last = (
            self._running_pull[self._angles.searchsorted(np.arctan2(side * z[..., 0], -side * z[..., 1]))]
            for side in (-1, 1)
        )
        pull, push = (last - first) * z.any(-1, keepdims=True), z @ self._second_moments
        return np.maximum((z * (push / 2 - pull)).sum(-1) + self._mean_intensity / 2, 0), push - pull


def at_power(power: float, steps: dict[str, float]) -> tuple[Loss, float]:
    """The loss with this power of the magnitudes, and a step that passes geometrically from RWF's to WF's."""
    name = next((name for name, own in _POWERS.items() if own == power), power)
    return name, steps["rwf"] ** (2 - power) * steps["wf"] ** (power - 1)


def grid(extent: float, points: int) -> tuple[Array, Array]:
    """An axis from −extent to extent, and the points of the square over it, indexed [row, column]."""
    axis = np.linspace(-extent, extent, points)
    return axis, np.stack(np.meshgrid(axis, axis), -1)
