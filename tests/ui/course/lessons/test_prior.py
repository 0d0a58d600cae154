import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.studies.convergence import enough_for_sparse
from rwf_ui.course.lessons.prior import LESSON
from tests.ui.course.playing import problem_of, result_of, right_guess


def test_only_auto_finds_the_signal_although_the_other_fits_the_data():
    auto, plain = result_of(LESSON).entries
    assert right_guess(LESSON) == "Only Auto"
    assert auto.errors[-1] < 1e-8
    assert plain.result.residuals[-1] < 1e-8
    assert plain.errors[-1] > 0.5


def test_it_is_the_prior_that_helps_and_only_where_it_is_true():
    sparse, dense = problem_of(LESSON), rwf.simulate(n=256, ratio=0.5)
    assert rwf.relative_error(rwf.solve(sparse.A, sparse.y, max_passes=200).x, sparse.x) > 0.5
    assert rwf.relative_error(rwf.solve(dense.A, dense.y, sparsity=6, max_passes=200).x, dense.x) > 0.5


@pytest.mark.parametrize(("n", "k"), [(200, 6), (500, 3)])
def test_the_rule_is_enough_and_a_quarter_of_it_is_not(n, k):
    def share(factor):
        ratio = factor * enough_for_sparse(n, k) / n
        problems = [rwf.simulate(n=n, ratio=ratio, sparsity=k, seed=seed) for seed in range(6)]
        results = [rwf.solve(p.A, p.y, sparsity=k, truth=p.x, max_passes=400, seed=0) for p in problems]
        return np.mean([result.errors[-1] < 1e-5 for result in results])

    assert share(0.25) < 0.5 < 0.8 < share(1)
