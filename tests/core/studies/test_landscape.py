import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rwf_core as rwf
from rwf_core.studies.landscape import Fate, Landscape, at_power, grid

POINTS = np.random.default_rng(1).uniform(-2, 2, (20, 2))


@given(m=st.integers(1, 60), seed=st.integers(0, 99))
def test_a_samples_loss_is_the_plain_sum(m, seed):
    landscape = Landscape((0.5, 1.5), m, seed)
    u, y = np.abs(POINTS @ landscape.rows.T), np.abs(landscape.rows @ landscape.x)
    np.testing.assert_allclose(landscape.loss(POINTS, "rwf"), ((u - y) ** 2).mean(1) / 2, atol=1e-10)
    np.testing.assert_allclose(landscape.loss(POINTS, "wf"), ((u**2 - y**2) ** 2).mean(1) / 4, atol=1e-10)


@pytest.mark.parametrize("name", ["rwf", "wf"])
class TestEachLoss:
    @pytest.mark.parametrize("m", [None, 7])
    def test_gradient_against_finite_differences(self, name, m):
        landscape = Landscape(m=m)
        slopes = [
            (landscape.loss(POINTS + h, name) - landscape.loss(POINTS - h, name)) / 2e-6 for h in 1e-6 * np.eye(2)
        ]
        np.testing.assert_allclose(landscape.gradient(POINTS, name), np.transpose(slopes), atol=1e-6)

    def test_saddles_are_stationary(self, name):
        landscape = Landscape((0.3, 2.0))
        np.testing.assert_allclose(landscape.gradient(landscape.saddles(name), name), 0, atol=1e-12)

    def test_many_measurements_approach_the_expected_surface(self, name):
        np.testing.assert_allclose(Landscape(m=20_000).loss(POINTS, name), Landscape().loss(POINTS, name), rtol=0.1)

    def test_descent_ends_at_the_nearer_sign_or_diverges(self, name):
        assert Landscape().descend((0.5, -1.2), name, 0.2)[1] is Fate.PLUS_X
        assert Landscape().descend((-0.5, 1.2), name, 0.2)[1] is Fate.MINUS_X
        assert Landscape().descend((0.5, -1.2), name, 4)[1] is Fate.DIVERGED
        assert Landscape().descend((0, 0), name, 0.2)[1] is Fate.STUCK


def test_near_the_solution_only_rwf_matches_the_quadratic():
    curvatures = {name: Landscape().curvature(name, np.array([0, np.pi / 2])) for name in ("quadratic", "rwf", "wf")}
    np.testing.assert_allclose(list(curvatures.values()), [[1, 1], [1, 1], [12, 4]], rtol=1e-3)


def test_only_small_samples_have_false_minima():
    starts = grid(2, 40)[1]
    assert any(len(Landscape(m=3, seed=seed).basins(starts, "rwf", 0.5)[1]) for seed in range(5))
    assert not len(Landscape().basins(starts, "rwf", 0.5)[1])


@pytest.mark.parametrize("m", [None, 7, 5000])
@pytest.mark.parametrize(("power", "name"), [(1.0, "rwf"), (2.0, "wf")])
def test_the_powers_end_at_rwf_and_wf(m, power, name):
    landscape = Landscape((0.5, 1.5), m)
    np.testing.assert_allclose(landscape.loss(POINTS, power), landscape.loss(POINTS, name), rtol=1e-3)
    assert at_power(power, {"rwf": 0.8, "wf": 0.2}) == (name, {"rwf": 0.8, "wf": 0.2}[name])
    paths = [landscape.descend((1.8, 1.2), loss, 0.1, steps=5)[0] for loss in (power, name)]
    np.testing.assert_allclose(*paths, atol=2e-3)


@given(power=st.floats(1.05, 1.95), m=st.sampled_from([None, 3, 40, 2000]))
def test_a_power_between_has_the_plain_sum_for_its_loss_and_that_sums_slope_for_its_gradient(power, m):
    landscape, points = Landscape((0.5, 1.5), m), POINTS[:4]
    rows = landscape.rows if m else np.random.default_rng(0).standard_normal((40_000, 2))
    misfits = np.abs(points @ rows.T) ** power - np.abs(rows @ landscape.x) ** power
    plain = (misfits**2).mean(1) / (2 * power)
    np.testing.assert_allclose(landscape.loss(points, power), plain, rtol=1e-3 if m else 0.06)
    slopes = [(landscape.loss(points + h, power) - landscape.loss(points - h, power)) / 2e-6 for h in 1e-6 * np.eye(2)]
    np.testing.assert_allclose(landscape.gradient(points, power), np.transpose(slopes), atol=1e-5)
    np.testing.assert_allclose(landscape.gradient(np.array([landscape.x, [0, 0]]), power), 0, atol=1e-6)


def test_a_ramped_descent_is_the_solvers_wf():
    landscape, start = Landscape(m=20_000), (0.2, np.sqrt(1.96))  # as long as x, which both divide the step by
    path, _ = landscape.descend(start, "wf", 0.2, steps=6, ramp=True)
    A = landscape.rows
    result = rwf.solve(A, np.abs(A @ landscape.x), "wf", init=np.array(start), max_passes=6, tol=0)
    np.testing.assert_allclose(path[-1] - start, result.x - start, rtol=0.04)  # the solver scales A to unit entries
