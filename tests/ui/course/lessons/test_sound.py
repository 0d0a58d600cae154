import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.studies.sound.samples import load_sample
from rwf_ui.course.lessons.sound import LESSON
from tests.ui.course.playing import feedback, result_of, right_guess


def test_with_little_overlap_the_fit_is_closer_and_the_sound_is_worse():
    scarce, usual = (result_of(LESSON, overlap=overlap).after[100] for overlap in (25, 75))
    assert right_guess(LESSON) == "The fit gets closer, and the sound gets worse"
    assert 5 * scarce.misfit < usual.misfit < 0.1
    assert scarce.error > 5 * usual.error


def test_it_is_the_count_of_magnitudes_since_leaving_some_out_does_the_same():
    x = load_sample("speech").samples[8000:16_000].astype(float)
    A = rwf.Spectrogram(x.size)
    y = np.abs(A @ x)
    some = np.where(np.random.default_rng(0).random(y.shape) < 1 / 3, y, np.nan)
    usual, scarce = (rwf.solve(A, each, truth=x, max_passes=100) for each in (y, some))
    assert scarce.residuals[-1] < usual.residuals[-1]
    assert scarce.errors[-1] > 3 * usual.errors[-1]


@pytest.mark.parametrize("overlap", [40, 88])
def test_a_wrong_overlap_is_told_how_much_room_it_fills(overlap):
    found = feedback(LESSON, f"overlap={overlap}")
    assert not found.is_met
    assert "of the room" in found.text
