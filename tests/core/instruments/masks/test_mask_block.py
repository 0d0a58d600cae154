import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.algorithms.rwf import reshaped
from rwf_core.operators import as_operator
from rwf_core.operators.base import Batching


@pytest.mark.parametrize("shape", [(70_001,), (301, 257), (1100, 64)])
def test_a_tiny_correction_survives_the_way_back_in_single_precision(shape):
    rng = np.random.default_rng(0)
    mask, x = np.exp(2j * np.pi * rng.random(shape)), rng.random(shape)
    y, z = np.abs(np.fft.fftn(mask * x)), x + 1e-10 * rng.standard_normal(shape)
    u = np.fft.fftn(mask * z)
    expected = (mask.conj() * np.fft.ifftn(u - y * u / np.abs(u))).real.ravel()

    A = as_operator(rwf.CodedDiffraction(mask[None]))
    (block,) = next(A.passes(Batching(1, "shuffle", rng, single_precision=True)))
    found = np.zeros(A.n)
    block.accumulate(z.ravel(), y.ravel(), reshaped, 1 / A.n, found)
    assert np.linalg.norm(found - expected) < 1e-4 * np.linalg.norm(expected)
