import numpy as np
import pytest
import scipy.sparse

import rwf_core as rwf
from rwf_core.recovery.comparison import distance, error_against_truth
from rwf_core.recovery.loading import load_measurements
from rwf_core.recovery.recovering import FitSettings, fit_and_judge
from tests.core.writers import gaussian, masks_problem, mat, matrix_problem, npz, pattern_problem


def recovered(**arrays):
    return fit_and_judge(load_measurements(npz(**arrays)), FitSettings())


@pytest.mark.parametrize("is_complex", [False, True])
def test_the_held_out_misfit_is_the_noise_and_the_featureless_one_is_the_spread_of_a_gaussian(is_complex):
    A, y, _ = matrix_problem(3000, 30, is_complex)
    noise = 0.05 * np.sqrt(np.mean(y**2)) * np.random.default_rng(1).standard_normal(y.size)
    verdict = recovered(A=A, y=y + noise).verdict
    assert verdict.trust == "yes"
    assert verdict.held_out == pytest.approx(0.05, rel=0.2)
    assert verdict.featureless == pytest.approx(np.sqrt(1 - (np.pi / 4 if is_complex else 2 / np.pi)), rel=0.15)


@pytest.mark.parametrize("kind", ["real", "complex", "uneven rows", "positive"])
def test_magnitudes_of_another_matrix_are_not_trusted(kind):
    (A, _, x), (other, _, _) = (matrix_problem(160, 20, kind == "complex", seed) for seed in (0, 1))
    if kind == "uneven rows":
        A, other = (each * np.logspace(0, 3, 160)[:, None] for each in (A, other))
    if kind == "positive":
        A, other, x = map(np.abs, (A, other, x))
    assert recovered(A=A, y=np.abs(A @ x)).verdict.trust == "yes"
    assert str(recovered(A=A, y=np.abs(other @ x)).verdict).startswith("Do not trust")


def test_masks_are_trusted_only_with_their_own_patterns_in_their_own_layout():
    masks, y, _ = masks_problem()
    assert recovered(masks=masks, y=y).verdict.trust == "yes"
    assert recovered(masks=masks, y=np.roll(y, 1, 0)).verdict.trust == "no"
    centered = recovered(masks=masks, y=np.fft.fftshift(y, (1, 2)))
    assert centered.result.residuals[-1] < 1e-8
    assert centered.verdict.trust == "doubtful"
    assert "centered" in " ".join(centered.notes)


def test_intensities_taken_for_magnitudes_are_not_trusted():
    A, y, _ = matrix_problem(160, 20)
    verdict = recovered(A=A, y=y**2).verdict
    assert verdict.trust == "no"
    assert "look like intensities" in str(verdict)


@pytest.mark.parametrize(("m", "n", "trust"), [(8, 2, "unknown"), (18, 20, "no")])
def test_too_few_to_spare(m, n, trust):
    A, y, _ = matrix_problem(m, n)
    verdict = recovered(A=A, y=y).verdict
    assert verdict.trust == trust
    assert "too few can be spared" in str(verdict)


def test_a_perfect_fit_with_dependent_columns_is_not_trusted():
    A, _, x = matrix_problem(96, 8)
    A[:, 0] = A[:, 1]
    assert recovered(A=A, y=np.abs(A @ x)).verdict.trust != "yes"


def test_a_sparse_matrix():
    A, _, x = matrix_problem(200, 20)
    A = scipy.sparse.csc_array(A * (np.abs(A) > 0.8))
    found = fit_and_judge(load_measurements(mat({"A": A, "y": np.abs(A @ x)})), FitSettings())
    assert found.verdict.trust == "yes"
    assert rwf.relative_error(found.result.x, x) < 1e-6


@pytest.mark.parametrize("stored_as", [float, complex])
def test_a_complex_signal_behind_a_real_matrix_is_found_without_the_truth(stored_as):
    A, x = matrix_problem(160, 12)[0], gaussian(np.random.default_rng(5), 12, True)
    found = recovered(A=A.astype(stored_as), y=np.abs(A @ x))
    assert min(rwf.relative_error(found.result.x, twin) for twin in (x, x.conj())) < 1e-6
    assert found.verdict.trust == "yes"
    assert ["conjugate" in note for note in found.notes] == [True]


def test_the_true_signal_only_reports_error():
    A, y, x = matrix_problem()
    data = load_measurements(npz(A=A, y=y, x=7 * x))
    found, blind = fit_and_judge(data, FitSettings()), recovered(A=A, y=y)
    assert np.array_equal(found.result.x, blind.result.x)
    assert found.verdict == blind.verdict
    assert "is 0.86. It is" in error_against_truth(data, found.result.x)
    assert "multiplied by 7." in error_against_truth(data, found.result.x)


def test_a_single_pattern_is_trusted_with_its_support_and_not_with_a_wrong_one():
    support, y, x = pattern_problem()
    data = load_measurements(npz(support=support, y=y))
    found = fit_and_judge(data, FitSettings(max_passes=1000))
    assert distance(data, found.result.x, x) < 0.01
    assert found.verdict.trust == "yes"
    wrong = load_measurements(npz(support=np.ones((5, 20)), y=y))
    assert fit_and_judge(wrong, FitSettings(max_passes=300)).verdict.trust == "no"


@pytest.mark.parametrize(("fit", "status"), [(1, "cancelled"), (2, "converged"), (3, "converged")])
def test_a_stop_keeps_the_result_and_claims_no_verdict(fit, status):
    A, y, _ = matrix_problem(160, 20, True)
    found = fit_and_judge(load_measurements(npz(A=A, y=y)), FitSettings(), lambda step: step.fit == fit)
    assert (found.result.status, found.verdict.trust) == (status, "unknown")


def with_noise(y, level):
    return y + level * np.sqrt(np.mean(y**2)) * np.random.default_rng(1).standard_normal(y.shape)


@pytest.mark.parametrize(("noise", "trust"), [(0, "yes"), (1e-4, "yes"), (0.05, "no")])
def test_noise_through_an_ill_conditioned_matrix_is_not_trusted_although_it_predicts_well(noise, trust):
    A, _, x = matrix_problem(160, 16)
    left, _, right = np.linalg.svd(A, full_matrices=False)
    A = left * np.logspace(0, -3, 16) @ right
    found = recovered(A=A, y=with_noise(np.abs(A @ x), noise))
    assert found.verdict.held_out < 0.2 * found.verdict.featureless
    assert found.verdict.trust == trust
    assert (rwf.relative_error(found.result.x, x) < 0.05) == (trust == "yes")


def test_the_likely_error_is_near_the_true_one():
    A, y, x = matrix_problem(400, 50, True)
    found = recovered(A=A, y=with_noise(y, 0.05))
    assert found.verdict.likely_error == pytest.approx(rwf.relative_error(found.result.x, x), rel=0.4)


def test_a_signal_that_really_is_flat_is_trusted():
    masks = masks_problem()[0]
    assert recovered(masks=masks, y=np.abs(np.fft.fft2(masks, norm="ortho"))).verdict.trust == "yes"


def test_photon_noise_is_not_held_against_a_result_but_does_not_excuse_other_masks():
    masks, _, x = masks_problem(24, (12, 12))
    x = 3 * x * np.tri(12)
    counts = np.random.default_rng(1).poisson(2 * np.abs(np.fft.fft2(masks * x, norm="ortho")) ** 2)
    found = recovered(masks=masks, counts=counts)
    assert rwf.relative_error(found.result.x, 2**0.5 * x) < 0.15
    assert found.verdict.held_out > 0.5 * found.verdict.featureless
    assert found.verdict.trust == "yes"
    assert recovered(masks=masks[::-1], counts=counts).verdict.trust == "no"


def test_strong_noise_in_many_measurements_calls_for_caution_only():
    A, y, x = matrix_problem(4000, 10)
    found = recovered(A=A, y=with_noise(y, 1.5))
    assert rwf.relative_error(found.result.x, x) < 0.15
    assert found.verdict.trust == "doubtful"


@pytest.mark.parametrize("seed", [1, 3])
@pytest.mark.parametrize(("algorithm", "trust"), [("rwf", "no"), ("median-rwf", "doubtful")])
def test_wild_values_condemn_only_a_fit_that_they_have_pulled_away(algorithm, trust, seed):
    A, y, x = matrix_problem(160, 20, seed=seed)
    y = with_noise(y, 0.01)
    y[:4] = 10 * y.max()
    found = fit_and_judge(load_measurements(npz(A=A, y=y)), FitSettings(algorithm, max_passes=100))
    assert found.verdict.trust == trust
    assert "wild" in str(found.verdict)
    assert (rwf.relative_error(found.result.x, x) > 0.5) == (trust == "no")
