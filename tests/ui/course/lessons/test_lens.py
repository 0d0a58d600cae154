from dataclasses import replace

import numpy as np
import pytest

from rwf_core.studies.lens import coefficients, count_right_signs, star_in_focus, twin_of
from rwf_ui.course.lessons.lens import LESSON
from tests.ui.course.playing import feedback, result_of, right_guess


def test_one_plane_gives_the_size_and_tosses_a_coin_and_a_second_settles_it():
    run = result_of(LESSON)
    assert right_guess(LESSON) == "Its size, but not its sign"
    assert run.matches(run.fault) or run.matches(twin_of(run.fault))
    np.testing.assert_allclose(star_in_focus(twin_of(run.fault)), star_in_focus(run.fault), atol=1e-12)
    assert 3 <= count_right_signs(run.observation, 10) <= 7
    assert "**10** of 10" in LESSON.explain(run)


@pytest.mark.slow
def test_the_coin_toss_needs_an_even_mode_and_the_second_plane_needs_a_defocus():
    observation = result_of(LESSON).observation
    assert count_right_signs(replace(observation, fault=tuple(coefficients(coma=0.08))), 5) == 5
    assert count_right_signs(replace(observation, planes=2, spacing=0), 8) < 8


@pytest.mark.parametrize("seed", [0, 5])
def test_the_bars_of_two_planes_give_the_correction(seed):
    found = 1e6 * result_of(LESSON, **LESSON.task_settings(seed) | {"planes": 2}).found
    assert feedback(LESSON, f"astigmatism={-found[5]:.2f}&spherical={-found[10]:.2f}", seed).is_met
    assert not feedback(LESSON, f"astigmatism={found[5]:.2f}&spherical={found[10]:.2f}", seed).is_met
