from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rwf_core as rwf
from rwf_core.solving.options import Options
from rwf_core.solving.run import Run
from rwf_core.studies.design.family import Design
from rwf_core.studies.design.presets import PRESET_LABELS, N, preset_name, presets

MODELS = ("real", "complex")


def iterates(problem, passes, design=None, **options):
    options = Options(max_passes=passes, tol=0, seed=3, **options)
    run = Run(problem.A, problem.y, options, algorithm=design and design.algorithm())
    found = [run.x]
    while run.status is None:
        run.advance()
        found.append(run.x)
    assert len(found) == passes + 1
    return np.array(found)


def assert_same(ours, theirs):
    assert (np.linalg.norm(ours - theirs, axis=1) <= 1e-12 * np.linalg.norm(theirs, axis=1)).all()


@pytest.mark.parametrize("noise", [None, "gaussian"])  # Gaussian noise makes some magnitudes negative
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("name", [name for name in PRESET_LABELS if name != "wf"])
def test_a_preset_makes_the_named_algorithms_start_and_iterates(name, model, noise):
    problem = rwf.simulate(model, N, 8, noise, 0.1 if noise else 0, seed=1)
    assert_same(iterates(problem, 40, presets(model)[name]), iterates(problem, 40, algorithm=name))


@pytest.mark.parametrize("model", MODELS)
def test_the_wf_preset_is_wf_wherever_its_step_is_constant(model):
    problem, preset = rwf.simulate(model, N, 12, seed=1), presets(model)["wf"]
    named = iterates(problem, 120, algorithm="wf")
    # 1 − exp(−t/330) passes 0.2 at t = 74, and is above 0.003 from the first pass on.
    assert_same(iterates(problem, 47, preset, init=named[73]), named[73:])
    assert_same(iterates(problem, 40, replace(preset, step=0.006)), iterates(problem, 40, algorithm="wf", step=0.003))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(0.5, 3), st.sampled_from(MODELS))
def test_an_update_descends_the_gradient_of_the_power_loss(p, model):
    problem = rwf.simulate(model, 6, 8, seed=2)
    z, direction = (rwf.simulate(model, 6, 1, seed=seed).x for seed in (3, 4))
    rms = np.sqrt(np.mean(problem.y**2))

    def loss(z):
        return np.mean((np.abs(problem.A @ z) ** p - problem.y**p) ** 2) / (2 * p * p * rms ** (2 * p - 2))

    moved = iterates(problem, 1, Design(power=p, step=0.01), init=z)[1]
    slope = (loss(z + 1e-6 * direction) - loss(z - 1e-6 * direction)) / 2e-6
    assert np.vdot((z - moved) / 0.01, direction).real == pytest.approx(slope, rel=1e-5)


@pytest.mark.parametrize("batch", [0, 48])
def test_momentum_is_the_heavy_ball(batch):
    problem = rwf.simulate("real", 6, 8, seed=2)
    A, y, design = problem.A, problem.y, Design(step=0.05, momentum=0.6, batch=batch)
    found = iterates(problem, 6, design, batch_size=batch or None)  # one batch of all rows, so that order plays no part
    for before, z, after in zip([found[0], *found], found, found[1:], strict=False):
        gradient = A.T @ (A @ z - y * np.sign(A @ z)) / (6 if batch else 48)
        np.testing.assert_allclose(after, z - 0.05 * gradient + 0.6 * (z - before), atol=1e-12)


def test_batches_ignore_outliers_by_the_median_of_all_rows():
    problem = rwf.simulate("real", N, 8, "outliers", 0.2, seed=5)
    robust = Design(step=1, batch=1, misfit=5, start="median")
    assert rwf.relative_error(iterates(problem, 25, robust)[-1], problem.x) < 1e-4
    assert rwf.relative_error(iterates(problem, 5, replace(robust, misfit=0))[-1], problem.x) > 1


def test_a_preset_is_recognized_only_with_its_own_models_step():
    assert preset_name(Design(), "real") == "rwf"
    assert preset_name(Design(), "complex") is None


@pytest.mark.parametrize("bad", [{"power": 0}, {"step": "1); import os"}, {"batch": 1.5}, {"start": "x"}, {"beta": -1}])
def test_only_numbers_and_known_names_get_into_a_design(bad):
    with pytest.raises(rwf.InputError, match=next(iter(bad))):
        Design(**bad)
