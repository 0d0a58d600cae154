import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import ShortTimeFFT, get_window

import rwf_core as rwf
from rwf_core.arrays import gaussian
from rwf_core.instruments.sound import start, synthesis
from rwf_core.instruments.sound.recipe import _Move, _Search
from rwf_core.operators import as_operator
from rwf_core.operators.restricted import restricted
from rwf_core.studies.sound.samples import load_sample
from rwf_core.system import System

VOWEL = synthesis.vowel()[3000:7000]
quick = settings(max_examples=25, deadline=None, derandomize=True)


@st.composite
def operators(draw):
    window = draw(st.integers(4, 40))
    return rwf.Spectrogram(draw(st.integers(window, 200)), window, draw(st.integers(1, window)))


def measured(x, *settings):
    A = rwf.Spectrogram(x.size, *settings)
    return A, np.abs(A @ x)


def decibels(ratio):
    return 20 * np.log10(ratio)


@quick
@given(operators())
def test_it_is_scipys_transform(A):
    x = np.random.default_rng(0).standard_normal(A.length)
    reference = ShortTimeFFT(get_window("hann", A.window), A.hop, 1, phase_shift=None)
    frames = 1 + (A.length + 2 * (A.window // 2) - A.window) // A.hop
    padded = np.pad(x, (0, 2 * A.window))  # SciPy makes no frame whose window misses the signal
    np.testing.assert_allclose(A @ x, reference.stft(padded, 0, frames), atol=1e-12)


def test_the_defaults_give_librosas_shape():
    assert (rwf.Spectrogram(16_000) @ np.ones(16_000)).shape == (257, 126)


@quick
@given(operators(), st.booleans())
def test_the_dot_test(A, has_gaps):
    rng = np.random.default_rng(1)
    x, u = rng.standard_normal(A.length), gaussian(rng, A.shape, True)
    assert np.vdot(u, A @ x).real == pytest.approx(A.adjoint(u) @ x)
    kept = rng.random(u.size) < 0.8 if has_gaps else np.ones(u.size, bool)
    inner = restricted(as_operator(A), kept) if has_gaps else as_operator(A)
    np.testing.assert_allclose(inner.forward(x), inner.gain * (A @ x).ravel()[kept], atol=1e-10)
    assert np.vdot(u.ravel()[kept], inner.forward(x)).real == pytest.approx(inner.adjoint(u.ravel()[kept], True) @ x)


@pytest.mark.parametrize("hop", [2, 4, 8, 13])
def test_the_default_step_of_rwf_is_below_the_edge(hop):
    A = as_operator(rwf.Spectrogram(96, 16, hop))
    matrix = np.transpose([A.forward(column) for column in np.eye(96)])
    assert np.mean(np.abs(matrix) ** 2) == pytest.approx(1, rel=0.1)
    assert np.linalg.eigvalsh((matrix.conj().T @ matrix).real)[-1] / A.m <= A.lighting.steepness


@pytest.mark.parametrize(("window", "hop"), [(64, 16), (50, 20), (33, 8)])
def test_altmin_is_griffin_and_lims_formula(window, hop):
    x, z = np.random.default_rng(2).standard_normal((2, 400))
    A, y = measured(x, window, hop)
    found = rwf.solve(A, y, "altmin", init=z, max_passes=4, tol=0)
    w, half = get_window("hann", window), window // 2
    for _ in range(4):
        padded = np.pad(z, half)
        total, weight = np.zeros((2, padded.size))
        for t in range(y.shape[1]):
            frame = slice(t * hop, t * hop + window)
            angles = np.angle(np.fft.rfft(w * padded[frame]))
            total[frame] += w * np.fft.irfft(y[:, t] * np.exp(1j * angles), window)
            weight[frame] += w**2
        z = total[half:-half] / weight[half:-half]
    np.testing.assert_allclose(found.x, z, atol=1e-10)
    assert found.residuals[-2] > found.residuals[-1] == pytest.approx(rwf.relative_error(np.abs(A @ z), y))


@pytest.mark.parametrize("algorithm", ["auto", "rwf", "altmin", "er", "hio", "raar"])
@pytest.mark.parametrize("missing", [0, 0.1])
def test_each_method_fits_and_reports_its_true_residual(algorithm, missing):
    A, y = measured(VOWEL)
    gaps = np.random.default_rng(3).random(y.shape) < missing
    found = rwf.solve(A, np.ma.array(np.asfortranarray(y, np.float32), mask=gaps), algorithm, max_passes=40)
    assert found.x.dtype == float
    assert found.residuals[-1] == pytest.approx(rwf.relative_error(np.abs(A @ found.x)[~gaps], y[~gaps]), rel=1e-4)
    assert decibels(found.residuals[-1]) < (-25 if algorithm == "auto" else -12)


def test_the_recipes_reflections_are_raars():
    A, y = measured(VOWEL)
    z = rwf.solve(A, y, "er", max_passes=0).x
    operator = as_operator(A)
    search = _Search(System(operator, y.ravel(), "real"), np.float64)
    x = search.own(z / operator.gain)
    for _ in range(4):
        x, _ = search.advance(x, _Move(True, 0.9))
    expected = rwf.solve(A, y, "raar", init=z, step=0.9, max_passes=4).x
    np.testing.assert_allclose(search.reported(x, 0).z * operator.gain, expected, atol=1e-9)


def test_auto_gets_further_in_100_passes_than_griffin_lim_in_200():
    A, y = measured(load_sample("speech").samples[8000:24_000].astype(float))
    auto, plain = rwf.solve(A, y, max_passes=100), rwf.solve(A, y, "altmin", max_passes=200)
    assert decibels(auto.residuals[-1] / plain.residuals[-1]) < -6
    assert auto.residuals[0] < 0.5 * plain.residuals[0]
    assert (np.diff(auto.residuals) < 1e-6).all()


def test_the_start_runs_on_across_its_stretches(monkeypatch):
    A, y = measured(np.sin(0.3 * np.arange(8000) + 1e-5 * np.arange(8000) ** 2))
    whole = rwf.solve(A, y, max_passes=0).residuals[0]
    monkeypatch.setattr(start, "_STRETCH_ENTRIES", 5 * 257)
    assert rwf.solve(A, y, max_passes=0).residuals[0] < 1.2 * whole < 0.15


def test_auto_finishes_in_double_precision():
    x, nudge = np.random.default_rng(4).standard_normal((2, 64))
    A, y = measured(x, 32, 4)
    found = rwf.solve(A, y, init=x + 0.01 * nudge)
    assert found.status == "converged"
    assert rwf.relative_error(found.x, x) < 1e-7


@pytest.mark.parametrize("scale", [1e-200, 1e-25, 1e25, 1e200])
def test_the_scale_does_not_matter(scale):
    A, y = measured(VOWEL)
    assert decibels(rwf.solve(A, scale * y, max_passes=10).residuals[-1]) < -22


def test_the_truth_changes_nothing_and_a_seed_repeats():
    A, y = measured(VOWEL)
    np.testing.assert_array_equal(rwf.solve(A, y, max_passes=5).x, rwf.solve(A, y, max_passes=5, truth=VOWEL).x)


def test_the_error_allows_each_stretch_its_sign_but_not_another_sound():
    x, flipped, other = (np.concatenate([VOWEL, np.zeros(600), end]) for end in (VOWEL, -VOWEL, VOWEL[::-1]))
    A, y = measured(x)
    errors = [rwf.solve(A, y, init=z, truth=x, max_passes=0).errors[0] for z in (flipped, other, 0.5 * x)]
    assert rwf.relative_error(flipped, x) > 1
    assert errors[0] < 1e-12
    assert errors[1] > 0.3
    assert errors[2] == pytest.approx(0.5)


def test_with_little_overlap_a_close_fit_is_no_small_error():
    found = rwf.solve(*measured(VOWEL, 512, 400), truth=VOWEL, max_passes=100)
    assert found.errors[-1] > 10 * found.residuals[-1]
    assert [note.code for note in found.notes] == ["too-few"]


@pytest.mark.parametrize(("length", "window", "hop"), [(1, 512, 128), (100, 512, 128), (700, 64, 64), (9, 4, 1)])
@pytest.mark.parametrize("algorithm", ["auto", "altmin", "rwf"])
def test_odd_sizes_and_silence_give_finite_results(length, window, hop, algorithm):
    A, y = measured(VOWEL[:length], window, hop)
    found = rwf.solve(A, y, algorithm, max_passes=10)
    assert found.residuals[-1] <= found.residuals[0] + 1e-6 < 1.1
    assert not rwf.solve(A, 0 * y, algorithm).x.any()


def test_memory_grows_in_step_with_the_length():
    A, y = measured(np.resize(VOWEL, 300_000))
    tracemalloc.start()
    rwf.solve(A, y, max_passes=1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60 * y.size


@pytest.mark.parametrize(
    ("arguments", "named"),
    [((0,), "length"), ((9.5,), "length"), ((99, 2), "window"), ((99, 64, 65), "hop"), ((10**12,), "limit")],
)
def test_bad_arguments_are_named(arguments, named):
    with pytest.raises(rwf.InputError, match=named):
        rwf.Spectrogram(*arguments)


def test_frames_by_frequencies_are_refused():
    A, y = measured(VOWEL)
    with pytest.raises(rwf.InputError, match=r"shape \(257, 32\)"):
        rwf.solve(A, y.T)
