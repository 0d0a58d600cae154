"""Total-variation denoising, for a solver that denoises a slightly different picture at each pass."""

import numpy as np

from ..arrays import Array

_DUAL_STEP = 0.24  # just under 1/4, beyond which the steps oscillate
# Brightness and two color differences, as an orthonormal basis. Photographs keep their detail in the first.
_OPPONENTS = np.array([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.sqrt([[3], [2], [6]])
_OPPONENT_WEIGHTS = (0.9, 1.5, 1.5)


class Denoiser:
    """Approaches argmin ½‖z − v‖² + weight · Σ|∇z| by projected steps on the dual problem (Chambolle, 2005).

    Each call goes on from the dual field of the last, so a few steps are enough. Pictures are (channels, H, W).
    """

    def __init__(self, shape: tuple[int, ...]) -> None:
        is_color = shape[0] == 3
        self._basis = (_OPPONENTS if is_color else np.eye(shape[0])).astype(np.float32)
        self._weights = np.array(_OPPONENT_WEIGHTS if is_color else [1], np.float32)[:, None, None]
        self._down, self._across = np.zeros((2, *shape), np.float32)

    def __call__(self, v: Array, weight: float, steps: int = 2) -> Array:
        if weight < 1e-12:  # its square would underflow
            return v
        planes = np.einsum("pc,chw->phw", self._basis, v.astype(np.float32))
        down, across = self._down, self._across
        for _ in range(steps):
            z = _DUAL_STEP * (planes + self._divergence())
            down[:, :-1] += np.diff(z, axis=1)
            across[:, :, :-1] += np.diff(z, axis=2)
            excess = np.maximum(np.sqrt(down * down + across * across) / (weight * self._weights), 1)
            down /= excess
            across /= excess
        # Only the correction is in single precision, so z becomes exact as the weight falls.
        return v + np.einsum("pc,phw->chw", self._basis, self._divergence())

    def _divergence(self) -> Array:
        total = self._down + self._across
        total[:, 1:] -= self._down[:, :-1]
        total[:, :, 1:] -= self._across[:, :, :-1]
        return total
