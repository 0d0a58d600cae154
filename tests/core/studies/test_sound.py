import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.files.audio import Sound
from rwf_core.studies.sound.experiment import window_for
from rwf_core.studies.sound.listening import PASSES, Setup, listen, matched
from rwf_core.studies.sound.samples import SAMPLES, load_sample

VOWEL = Sound(load_sample("vowel").samples[:6400], 16_000)


@pytest.fixture(scope="module")
def heard():
    return listen(VOWEL, Setup("altmin", 32, 0.75))


def test_each_clip_is_the_estimate_after_its_passes(heard):
    A = rwf.Spectrogram(6400)
    for passes in (1, 10):
        expected = rwf.solve(A, np.abs(A @ VOWEL.samples), "altmin", max_passes=passes)
        assert np.corrcoef(expected.x, heard.after[passes].samples)[0, 1] > 0.999
        assert heard.after[passes].misfit == pytest.approx(expected.residuals[-1], rel=1e-3)
    assert tuple(heard.after) == PASSES
    assert heard.ratio == 257 * 51 / 6400


def test_the_robot_has_the_pitch_of_the_frames_and_the_whisper_has_not(heard):
    def likeness_a_hop_later(x):
        return x[heard.hop :] @ x[: -heard.hop] / (x @ x)

    assert likeness_a_hop_later(heard.zero_phases.samples) > 0.9
    assert abs(likeness_a_hop_later(heard.random_phases.samples)) < 0.5


def test_levels_are_equal_and_a_click_is_not_clipped():
    clips = matched([np.sin(np.arange(9000.0)), 1e-6 * np.eye(1, 9000)[0], np.zeros(9000)])
    assert np.linalg.norm(clips[0]) == pytest.approx(np.linalg.norm(clips[1]), rel=1e-4)
    assert 0.9 < np.abs(clips).max() < 1


def test_a_file_of_floats_at_any_level_is_heard_alike():
    faint, loud = (
        listen(Sound(level * VOWEL.samples[4000:], 16_000), Setup("auto", 8, 0.75)) for level in (1e-30, 1e30)
    )
    assert max(faint.after[100].error, loud.after[100].error) < 0.1


def test_the_usual_window_lasts_at_most_32_ms():
    assert [window_for(rate) for rate in (8000, 16_000, 22_050, 44_100, 48_000)] == [256, 512, 512, 1024, 1024]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_short_and_within_full_scale(name):
    sound = load_sample(name)
    assert 0.5 < sound.seconds <= 3
    assert 0.1 < np.abs(sound.samples).max() < 1
