import io

import numpy as np
import pytest
import soundfile

import rwf_core as rwf
from rwf_core.files.writing import mat_bytes, npz_bytes
from rwf_core.instruments.common.choices import ParameterNeeded
from rwf_core.instruments.sound import synthesis

X = synthesis.vowel()[:7000]
A = rwf.Spectrogram(X.size, 256, 64)
Y = np.abs(A @ X)
TOLD = {"hop": 64, "sample_rate": 16_000}


def npy(values):
    np.save(file := io.BytesIO(), values)
    return file.getvalue()


def verdict_on(y, max_passes=60, **told):
    return rwf.recover(rwf.load_measurements(npy(y), **TOLD | told), max_passes=max_passes).verdict


@pytest.mark.parametrize(
    "file", [npy(Y), npy(Y.T), npz_bytes({"spectrogram": Y[:100]})], ids=["bare", "turned", "name"]
)
def test_it_asks_for_the_hop_and_the_rate(file):
    with pytest.raises(ParameterNeeded) as asked:
        rwf.load_measurements(file)
    assert [each.flag for each in asked.value.parameters] == ["--hop", "--sample-rate"]


def test_a_diffraction_pattern_of_the_same_shape_is_left_alone():
    pattern = np.abs(np.fft.fft2(np.random.default_rng(0).random((40, 40)), Y.shape))
    assert {rwf.load_measurements(npy(each)).kind for each in (pattern, np.fft.fftshift(pattern))} == {"pattern"}


@pytest.mark.parametrize("write", [npz_bytes, mat_bytes])
def test_settings_and_the_true_sound_come_from_the_file(write):
    data = rwf.load_measurements(write({"S": Y, "hop_length": 64, "sr": 8000, "n_fft": 256, "y": X}))
    assert (data.kind, repr(data.A), data.rate) == ("sound", repr(A), 8000)
    np.testing.assert_array_equal(data.y, Y)
    np.testing.assert_array_equal(data.x, X)


def test_a_turned_power_spectrogram_is_put_right():
    np.testing.assert_allclose(rwf.load_measurements(npz_bytes({"power": Y.T**2}), **TOLD).y, Y)


@pytest.mark.parametrize(
    ("arrays", "told", "words"),
    [
        ({"S": 20 * np.log10(Y / Y.max() + 1e-6)}, {}, "decibels"),
        ({"S": A @ X}, {}, "complex"),
        ({"mel": Y[:80]}, {}, "mel"),
        ({"S": 0 * Y}, {}, "only zeros"),
        ({"S": Y, "T": Y}, {}, "Choose by name"),
        ({"S": np.stack([Y, Y])}, {}, "one channel"),
        ({"S": Y}, {"window": 512}, "257 frequencies"),
        ({"S": Y}, {"hop": 0}, "hop = 0"),
        ({"S": Y}, {"sample_rate": 16}, "sample_rate"),
        ({"S": Y}, {"length": 5}, "length"),
        ({"S": Y, "n_fft": np.nan}, {}, "window"),
    ],
)
def test_what_is_no_plain_spectrogram_is_named(arrays, told, words):
    with pytest.raises(rwf.InputError, match=words):
        rwf.load_measurements(npz_bytes(arrays), **TOLD | told)


def test_a_good_result_is_trusted_but_not_for_its_waveform():
    data = rwf.load_measurements(npy(Y), **TOLD)
    found = rwf.recover(data, max_passes=100)
    assert found.trust == "yes"
    assert {note.code for note in found.verdict.unchecked} >= {"waveform", "sample-rate"}
    heard, rate = soundfile.read(io.BytesIO(data.instrument.other_files(data, found.result)[".wav"]))
    assert rate == 16_000
    assert rwf.relative_error(np.abs(data.A @ heard), Y) < 0.03


@pytest.mark.parametrize(
    ("y", "told", "words"),
    [
        (Y**2, {}, "power spectrogram"),
        (Y, {"hop": 80}, "A hop of 64"),
        (Y[:, ::3], {"hop": 192}, "few measurements"),
        (Y * np.random.default_rng(0).rayleigh(size=Y.shape), {}, "noisy"),
        (np.where(np.arange(Y.shape[1]) > 104, np.nan, Y), {}, "patches"),
        (Y, {"max_passes": 0}, "not finished"),
    ],
    ids=["power", "hop", "overlap", "noise", "gap", "unfinished"],
)
def test_a_doubtful_result_is_not_vouched_for(y, told, words):
    verdict = verdict_on(y, **told)
    assert verdict.trust != "yes"
    assert words in verdict


@pytest.mark.parametrize("fit", [1, 2, 4])
def test_a_stopped_check_vouches_for_nothing(fit):
    assert rwf.recover(A, Y, max_passes=3, callback=lambda step: step.fit == fit).trust == "unknown"


@pytest.mark.parametrize("y", [0 * Y, -Y, Y[:, :1], Y[:3, :2]], ids=["silence", "negative", "one frame", "tiny"])
def test_degenerate_data_get_a_verdict(y):
    window = 2 * len(y) - 2
    hop = max(window // 4, 1)
    found = rwf.recover(rwf.Spectrogram(y.shape[1] * hop - 1, window, hop), y, max_passes=3)
    assert np.isfinite(found.x).all()
    assert found.trust != "yes" or found.result.residuals[-1] < 0.1
