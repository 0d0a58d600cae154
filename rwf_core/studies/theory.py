"""The paper's arguments for why RWF is fast, as computations. All are for real Gaussian measurements."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import quad_vec
from scipy.special import erf, erfc

from ..algorithms.rwf import reshaped
from ..arrays import Array, magnitude, norm
from ..metrics import align
from ..problems.simulation import simulate
from ..seeds import Stream, generator
from ..solving.solver import solve

# Constants from the paper's proofs.
SIGN_LEMMA_RADIUS = 1 - 1 / math.sqrt(2)
PROOF_RADIUS = 0.1
ALIGNMENT_BOUND = 0.74
STEEPNESS_BOUND = 2.0
PROVABLE_STEP = 2 * ALIGNMENT_BOUND / STEEPNESS_BOUND**2
GAMMA_BOUND = 0.13
GAMMA_DELTA = 0.01

_PRECISION = 1e-14


def rwf_and_least_squares(n: int, ratio: float, step: float, seed: int = 0) -> tuple[Array, Array]:
    """The errors of RWF, and of gradient descent that is told the true signs, from the same start."""
    problem, passes = simulate("real", n, ratio, seed=seed), 300
    A, x = np.asarray(problem.A), problem.x
    z = align(solve(A, problem.y, "rwf", max_passes=0, seed=seed).x, x)
    rwf = solve(
        A,
        problem.y,
        "rwf",
        init=z,
        step=step,
        max_passes=passes,
        tol=0,
        truth=x,
        callback=lambda progress: progress.error is not None and progress.error <= _PRECISION,
    )
    signed, errors = A @ x, [norm(z - x) / norm(x)]
    while _PRECISION < errors[-1] < 1e6 and len(errors) <= passes:
        z = z - step / len(A) * (A.T @ (A @ z - signed))
        errors.append(norm(z - x) / norm(x))
    return np.asarray(rwf.errors), np.array(errors)


def sign_bound(sizes: Array, distance: float) -> Array:
    """The sign lemma's bound on P(a·z and a·x differ in sign), given |a·x| = size ‖x‖.

    `distance` is ‖z − x‖ / ‖x‖. The lemma holds below SIGN_LEMMA_RADIUS.
    """
    return erfc(sizes / (2 * distance))


def wrong_sign_rate(sizes: Array, distance: float, rho: float, draws: int = 100_000, seed: int = 0) -> Array:
    """The same chance by simulation, where rho is the cosine between z − x and x."""
    across = generator(seed, Stream.DESIGN).standard_normal(draws)  # a's part at right angles to x
    sideways = distance * math.sqrt(1 - rho**2) * across
    return np.array([np.mean(size * (1 + distance * rho) + sideways < 0) for size in sizes])


@dataclass(frozen=True)
class Regularity:
    """One row per distance, one column per sampled direction h = z − x."""

    distances: Array
    alignment: Array  # <∇ℓ, h> / ‖h‖²
    steepness: Array  # ‖∇ℓ‖ / ‖h‖
    largest_stable_step: float  # 2 / λ_max(AᵀA / m): the limit in the worst direction, very near x

    def safe_step(self, radius: float) -> float:
        """The paper's recipe for a step, 2 · alignment / steepness², from the samples within `radius`."""
        near = self.distances <= radius
        return float(2 * self.alignment[near].min() / self.steepness[near].max() ** 2)


def regularity(n: int, ratio: float, directions: int = 40, seed: int = 0) -> Regularity:
    problem = simulate("real", n, ratio, seed=seed)
    A, x, rng = np.asarray(problem.A), problem.x, generator(seed, Stream.START)
    # A plain random h is nearly at right angles to x, so the angle is spread out on purpose.
    across = rng.standard_normal((n, directions))
    across -= np.outer(x, x @ across) / (x @ x)
    angles = np.linspace(0, np.pi, directions)
    h = np.outer(x, np.cos(angles)) + across * (np.sin(angles) * norm(x) / np.linalg.norm(across, axis=0))
    distances = np.array([0.01, 0.05, *np.arange(1, 10) / 10])
    Ax, Ah, alignment, steepness = (A @ x)[:, None], A @ h, [], []
    for distance in distances:
        u = Ax + distance * Ah
        gradient = A.T @ reshaped(u, magnitude(u), problem.y[:, None]) / len(A)
        alignment.append((gradient * h).sum(0) / (distance * (x @ x)))
        steepness.append(np.linalg.norm(gradient, axis=0) / (distance * norm(x)))
    sharpest = np.linalg.eigvalsh(A.T @ A / len(A))[-1]
    return Regularity(distances, np.array(alignment), np.array(steepness), float(2 / sharpest))


def expected_gamma(rho: Array, theta: float, as_printed: bool = False) -> Array:
    """E[γ], the share of ‖h‖² in measurements whose sign may be wrong, for |rho| < 1 and θ = ‖h‖/‖x‖.

    The paper's last integral lacks a factor 1/√2 inside erf; `as_printed` leaves it out too.
    """
    reach = theta / math.sqrt(1 - GAMMA_DELTA)
    spread = np.sqrt(1 - rho**2) * (1 if as_printed else math.sqrt(2))

    def integrand(t: float) -> Array:
        return t * t * math.exp(-t * t / 2) * (erf((reach - rho) * t / spread) + erf((reach + rho) * t / spread))

    return quad_vec(integrand, 0, 12, epsabs=1e-9)[0] / math.sqrt(2 * math.pi)


def simulated_gamma(rho: Array, theta: float, draws: int = 100_000, seed: int = 0) -> Array:
    """E[γ] straight from its definition, by Monte Carlo."""
    along_h, other = generator(seed, Stream.DESIGN).standard_normal((2, draws))

    def mean_at(cosine: float) -> float:
        along_x = cosine * along_h + math.sqrt(1 - cosine**2) * other
        return float(np.mean(along_h**2 * ((1 - GAMMA_DELTA) * along_x**2 < (theta * along_h) ** 2)))

    return np.array([mean_at(cosine) for cosine in rho])
