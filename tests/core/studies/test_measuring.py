import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rwf_core.studies.measuring import Circle, Ending, Plane

X = (1.7, 1.15)
angles = st.lists(st.integers(0, 359), min_size=1, max_size=6).map(tuple)
quick = settings(max_examples=40, deadline=None, derandomize=True)


@quick
@given(angles)
def test_the_count_of_fits_follows_from_the_count_of_directions(angles):
    directions = len({angle % 180 for angle in angles})
    assert Plane(X, angles).count_fits() == {1: math.inf, 2: 4}.get(directions, 2)


@pytest.mark.parametrize(
    ("plane", "count"),
    [
        (Plane((0, 0), (10, 70)), 1),
        (Plane((1, 0), (20, 90)), 2),  # one pair has merged
        (Plane(X, (10, 70), 0.1), 4),
        (Plane(X, (10, 70, 130), 0.1), 0),
        (Plane(X, (10, 190), 0.1), 0),
    ],
)
def test_zero_magnitudes_and_noise(plane, count):
    assert plane.count_fits() == count


@quick
@given(angles, st.sampled_from([0, 0.3]))
def test_the_mean_pull_is_the_solvers_step_and_minus_the_slope_of_the_loss(angles, noise):
    plane, z = Plane(X, angles, noise), np.array([-0.37, 1.21])

    def loss(z):
        return np.mean((np.abs(plane.A @ z) - plane.y) ** 2) / 2

    slope = np.array([(loss(z + h) - loss(z - h)) / 2e-6 for h in 1e-6 * np.eye(2)])
    assert plane.descend(z, 1) - z == pytest.approx(-slope, abs=1e-7)


def test_descents_end_at_the_signal_or_at_the_false_minima():
    plane = Plane((1.7, 0), (20, 75, 105, 160))
    ends = [plane.ending(start) for start in product((-1.5, 0.1, 1.5), (-1, 1))]
    assert {ending for _, ending in ends} == {Ending.SIGNAL, Ending.NEGATIVE, Ending.NO_FIT}
    stuck = sorted(z[1] for z, ending in ends if ending is Ending.NO_FIT)
    assert stuck == pytest.approx(sorted(z[1] for z in plane.false_minima()), abs=1e-3)
    assert Plane((1, 1), (0, 90)).ending((2, -2))[1] is Ending.OTHER_FIT


def test_no_point_of_the_circle_is_nearer_than_the_nearest():
    circle = Circle((1 + 0.5j, -0.2 + 1j), 70, 0.3 - 1j)
    around = abs(0.8 + 1.5j) * np.exp(1j * np.linspace(0, 2 * np.pi, 10_000))
    assert circle.nearest == pytest.approx(around[np.argmin(abs(around - circle.estimate))], abs=1e-3)
