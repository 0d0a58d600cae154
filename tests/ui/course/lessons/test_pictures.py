"""The lessons on pictures and on measured data. Each reason is also tried where it is absent."""

import re

import numpy as np

import rwf_core as rwf
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample
from rwf_ui.course.lessons import masks, no_masks, trust
from tests.ui.course.playing import explained, feedback, result_of, right_guess
from tests.ui.visit import words


def test_three_masks_are_enough_only_if_they_differ():
    assert "Auto: exact to the last bit" in words(explained(masks.LESSON).markdown)
    assert right_guess(masks.LESSON) == "The photo, exact in every pixel"
    cat = to_gray(load_sample("cat", 48).pixels)
    three = 1j ** np.random.default_rng(0).integers(4, size=(3, *cat.shape))

    def error(stack):
        A = rwf.CodedDiffraction(stack)
        return rwf.solve(
            A, np.abs(A @ cat), "rwf", init="flat", constraint="nonnegative", max_passes=200, truth=cat
        ).errors[-1]

    assert error(three) < 1e-6
    assert error(three[[0, 0, 0]]) > 0.01


def test_the_prior_makes_three_masks_quicker_and_two_enough():
    def run(count, mode):  # both from a flat start, so that only the prior differs
        return result_of(masks.LESSON, size=48, masks=count, mode=mode, init="flat").replays[0].errors

    assert 2 * run(3, "picture").size < run(3, "paper").size < 300
    assert run(2, "picture")[-1] < 1e-6 < 0.01 < run(2, "paper")[-1]


def test_without_the_smooth_prior_the_fewest_masks_fall_short():
    solution = masks.LESSON.task_for(0).solutions[0]
    assert "too little" in feedback(masks.LESSON, solution.replace("smooth", "picture")).text


def test_without_its_push_hio_sticks_as_descent_does():
    text = words(explained(no_masks.LESSON).markdown)
    assert "HIO found the object." in text
    assert re.search("RWF (stagnated|is caught)", text)
    assert right_guess(no_masks.LESSON) == "Only HIO"
    (without_push,) = result_of(no_masks.LESSON, algorithm="er", compare="none").attempts
    assert without_push.diagnosis.error > 0.1


def test_the_starts_agree_whatever_is_assumed_and_only_the_prediction_tells():
    app = explained(trust.LESSON)
    assert "Do not trust the result" in words(app.error)
    assert "Two different starts give the same answer" in words(app.error)
    assert right_guess(trust.LESSON) == "Nothing"
    wrong, right = (result_of(trust.LESSON, values=values).recovery.verdict for values in ("auto", "intensities"))
    assert max(wrong.disagreement, right.disagreement) < 0.1
    assert wrong.held_out > 0.3 > 0.05 > right.held_out
    assert "still fails" in feedback(trust.LESSON, "constraint=real&answer=1").text
