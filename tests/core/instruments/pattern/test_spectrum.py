import numpy as np
import pytest
from numpy.testing import assert_allclose

import rwf_core as rwf
from rwf_core.instruments.pattern import spectrum


def run(algorithm, constraint, passes, is_large, monkeypatch, knows_support=True):
    monkeypatch.setattr(spectrum, "_LARGE", 0 if is_large else np.inf)
    rng = np.random.default_rng(0)
    picture = np.tril(1 + rng.random((9, 12)), 7) * (1 if constraint else np.exp(0.5j * rng.random((9, 12))))
    x = np.pad(picture, ((3, 14), (15, 4)))
    y = np.abs(np.fft.fft2(x, norm="ortho"))
    y[3, 4] = np.nan
    A = rwf.OversampledFourier((x != 0) | (not knows_support))
    return rwf.solve(A, y, algorithm, constraint=constraint, max_passes=passes, truth=x)


@pytest.mark.parametrize("constraint", [None, "real", "nonnegative"])
@pytest.mark.parametrize(("algorithm", "tolerance"), [("hio", 1e-9), ("auto", 1e-3)])
def test_the_iterates_are_those_of_the_plain_formula(algorithm, tolerance, constraint, monkeypatch):
    monkeypatch.setattr("rwf_core.instruments.pattern.recipe._PASSES_PER_ESTIMATE", 1)
    large, plain = (run(algorithm, constraint, 12, is_large, monkeypatch) for is_large in (True, False))
    assert_allclose(large.residuals, plain.residuals, rtol=tolerance)
    assert_allclose(large.x, plain.x, atol=tolerance)


@pytest.mark.parametrize("knows_support", [True, False])
def test_single_precision_still_ends_at_full_accuracy(knows_support, monkeypatch):
    assert run("auto", "nonnegative", 6000, True, monkeypatch, knows_support).errors[-1] < 1e-8
