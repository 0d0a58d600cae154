import numpy as np
import pytest
from scipy.sparse.linalg import aslinearoperator

import rwf_core as rwf
from tests.core.matrices import problem

MODELS = ("real", "complex", "cdp")


def only_note(*arguments, **options):
    (note,) = rwf.solve(*arguments, **options).notes
    return note


def test_clean_runs_have_no_notes():
    rng = np.random.default_rng(0)
    for seed in range(200):
        model, signal = MODELS[seed % 3], rng.choice(["random", "waves", "steps", "spikes"])
        p = rwf.simulate(model, int(rng.integers(2, 70)), int(rng.integers(4, 12)), seed=seed, signal=str(signal))
        assert rwf.solve(p.A, p.y, "rwf" if seed % 4 == 0 else "auto").notes == (), seed


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("noise", "level"), [("gaussian", 0.01), ("gaussian", 0.3), ("bounded", 0.1), ("poisson", 0.5)]
)
def test_plain_noise_is_blamed_on_nothing_else(model, noise, level):
    for seed in range(3):
        p = rwf.simulate(model, 48, 8, noise, level, seed)
        assert rwf.solve(p.A, p.y).notes == ()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("algorithm", ["auto", "rwf"])
def test_intensities(model, algorithm):
    p = rwf.simulate(model, 48, 8, "gaussian", 0.01)
    assert "sqrt(y)" in only_note(p.A, p.y**2, algorithm)


@pytest.mark.parametrize("kind", ["uneven rows", "mean 1", "sparse"])
def test_intensities_of_an_uneven_matrix(kind):
    A, y, _ = problem(kind, True)
    assert "intensities" in only_note(A, y**2)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("share", [0.003, 0.02, 0.1])
def test_wild_values(model, share):
    p = rwf.simulate(model, 48, 8, "outliers", share)
    assert "median-rwf" in only_note(p.A, p.y)
    assert rwf.solve(p.A, p.y, "median-rwf").notes == ()


@pytest.mark.parametrize("shape", [(16, 16), (15, 17), (63,)])
@pytest.mark.parametrize("constraint", [None, "nonnegative"])
@pytest.mark.parametrize("centered", [True, False])
def test_a_misplaced_zero_frequency(shape, constraint, centered):
    rng = np.random.default_rng(0)
    masks, x = 1j ** rng.integers(4, size=(8, *shape)), rng.random(shape)
    right, wrong = (rwf.CodedDiffraction(masks, centered=flag) for flag in (centered, not centered))
    y = np.abs(right @ x)
    assert ("Give centered=True" if centered else "Leave out centered") in only_note(wrong, y, constraint=constraint)
    r = rwf.solve(right, y, constraint=constraint)
    assert (rwf.relative_error(r.x, x) < 1e-8, r.notes) == (True, ())


@pytest.mark.parametrize(("model", "ratio"), [("real", 0.5), ("real", 1), ("complex", 1.5), ("cdp", 1)])
def test_too_few_measurements(model, ratio):
    p = rwf.simulate(model, 32, ratio)
    assert "too few for a unique answer" in only_note(p.A, p.y)


def test_repeated_rows_do_not_count():
    p = rwf.simulate("real", 32, 1)
    assert "Only 32 of the measurements differ" in only_note(np.tile(p.A, (8, 1)), np.tile(p.y, 8))


@pytest.mark.parametrize("form", [np.asarray, aslinearoperator, rwf.CodedDiffraction])
def test_unknowns_that_nothing_sees(form):
    p = rwf.simulate("cdp" if form is rwf.CodedDiffraction else "complex", 32, 8)
    entries = p.A.masks if form is rwf.CodedDiffraction else p.A
    entries[:, [3, 9]] = 0
    r = rwf.solve(form(entries), np.abs(form(entries) @ p.x))
    assert [note[:44] for note in r.notes] == ["No measurement sees 2 of the 32 unknowns, so"]
    assert rwf.relative_error(np.delete(r.x, [3, 9]), np.delete(p.x, [3, 9])) < 1e-8


def test_dependent_columns():
    p = rwf.simulate("real", 32, 8)
    p.A[:, 0] = p.A[:, 1] - 2 * p.A[:, 2]
    assert "1 of the signal's 32 directions" in only_note(p.A, np.abs(p.A @ p.x))


@pytest.mark.parametrize(
    ("kind", "reason"),
    [
        ("uneven rows", "rows are of very uneven size"),
        ("uneven columns", "columns are of very uneven size"),
        ("ill-conditioned", "correlated"),
        ("nearly dependent", "nearly dependent"),
        ("Cauchy", "far larger than the rest"),
    ],
)
def test_a_published_method_says_why_it_failed(kind, reason):
    A, y, _ = problem(kind, False)
    note = only_note(A, y, "rwf")
    assert reason in note
    assert "Try auto" in note


def test_a_real_matrix_cannot_tell_a_complex_signal_from_its_conjugate():
    A, x = rwf.simulate("real", 16, 16).A.astype(complex), rwf.simulate("complex", 16).x
    assert "conjugate" in rwf.solve(A, np.abs(A @ x)).notes[0]
    assert not any("conjugate" in note for note in rwf.solve(A, np.abs(A @ x.real)).notes)
