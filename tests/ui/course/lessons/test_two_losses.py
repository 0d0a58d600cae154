import math
import re

import numpy as np

from rwf_core.studies.landscape import Fate, Landscape
from rwf_ui.course.lessons.two_losses import LESSON
from tests.ui.course.playing import explained, feedback, result_of, right_guess
from tests.ui.visit import words


def test_with_fixed_steps_only_rwf_arrives_and_with_its_ramp_wf_does_too():
    assert re.search(r"\*\*RWF\S* reaches x in \d steps. \*\*WF\S* diverges", words(explained(LESSON).markdown))
    assert right_guess(LESSON) == "Only RWF"
    path, fate = result_of(LESSON, ramp="true")["wf"]
    assert fate is Fate.PLUS_X
    assert f"WF arrives too, in {len(path) - 1} steps" in LESSON.explain(result_of(LESSON))


def test_it_is_the_steepness_far_out_that_throws_wf():
    assert result_of(LESSON, z1=1.25, z2=0.75)["wf"][1] is Fate.PLUS_X
    assert Landscape().descend((250, 150), "rwf", 0.8)[1] is Fate.PLUS_X
    assert (np.diff(Landscape().loss(result_of(LESSON)["wf"][0], "wf")) > 0).all()


def test_the_rule_in_the_hints_gives_the_edge():
    for seed in range(10):
        distance, move = map(float, LESSON.task_for(seed).text.split("**")[1:4:2])
        assert feedback(LESSON, f"step_wf={math.floor(1900 * distance / move) / 1000}", seed).is_met
        assert "thrown out" in feedback(LESSON, f"step_wf={2.1 * distance / move}", seed).text
