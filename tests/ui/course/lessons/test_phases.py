import numpy as np
import pytest
from scipy.ndimage import gaussian_filter, gaussian_gradient_magnitude

from rwf_ui.course.lessons.phases import LESSON
from rwf_ui.start.phase_swap import square_cat
from tests.ui.course.playing import explained, feedback, result_of, right_guess
from tests.ui.visit import figures


def edges(picture):
    return gaussian_filter(gaussian_gradient_magnitude(picture, 1), 1).ravel()


def test_equal_errors_leave_the_edges_in_one_copy_only():
    _, *captions = (trace["text"][0] for trace in figures(explained(LESSON))[0]["data"])
    assert len({caption.split("error")[1] for caption in captions}) == 1
    result = result_of(LESSON)
    kept = [np.corrcoef(edges(square_cat()), edges(copy))[0, 1] for copy in (result.by_magnitudes, result.by_phases)]
    assert kept[0] > 0.6
    assert kept[1] < 0.25
    assert right_guess(LESSON) == "The one with spoiled phases"


def test_without_edges_the_errors_are_the_same_and_no_outline_stands_out():
    cat, clouds = result_of(LESSON), result_of(LESSON, picture="clouds")
    assert clouds.phase_error == pytest.approx(cat.phase_error)
    assert clouds.magnitude_error == pytest.approx(cat.magnitude_error)
    contrast = [np.std(found) / np.mean(found) for found in (edges(cat.by_magnitudes), edges(clouds.by_magnitudes))]
    assert contrast[0] > 1.5 * contrast[1]


def test_scaling_the_cats_numbers_meets_the_task():
    for seed in range(8):
        text = LESSON.task_for(seed).text
        known, target = float(text.split("error of ")[1][:4]), float(text.split("**")[1])
        assert feedback(LESSON, f"turn={round(20 * target / known)}", seed).is_met
