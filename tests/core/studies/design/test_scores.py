from dataclasses import replace

import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.studies.design.family import Design
from rwf_core.studies.design.presets import N, presets
from rwf_core.studies.design.scores import MEASURES, RATIOS, Rules, Score, score
from rwf_core.studies.design.trials import MAX_UPDATES, Trial, replay

RULES, PRESETS = Rules(trials=5), presets("real")


def named(algorithm, ratio=8, noise=None, level=0.0, **options):
    """The card's problems, solved through the public interface alone."""
    problems = [(rwf.simulate("real", N, ratio, noise, level, t.seed), t.seed) for t in RULES.problems()]
    return [rwf.solve(p.A, p.y, algorithm, truth=p.x, seed=seed, **options) for p, seed in problems]


def recovered(*arguments):
    return sum(result.errors[-1] < 1e-5 for result in named(*arguments, tol=1e-7))


def test_passes_and_noise_are_the_named_algorithms_medians():
    assert score(PRESETS["taf"], "passes", RULES).value == np.median([result.passes for result in named("taf")])
    errors = [result.errors[-1] for result in named("rwf", 8, "poisson", 1.0, tol=1e-7)]
    assert score(PRESETS["rwf"], "noise", RULES).value == pytest.approx(np.median(errors))


def test_the_fewest_measurements_suffice_for_most_problems_and_the_next_fewer_do_not():
    fewest = score(PRESETS["rwf"], "fewest", RULES)
    assert recovered("rwf", fewest.value) >= 3 > recovered("rwf", RATIOS[RATIOS.index(fewest.value) + 1])
    assert fewest.behind.is_recovered
    assert fewest.behind.trial.ratio == fewest.value


def test_only_the_median_survives_outliers():
    share = score(PRESETS["median-rwf"], "outliers", RULES).value
    assert share >= 0.3
    assert recovered("median-rwf", 8, "outliers", share) >= 3
    assert score(replace(PRESETS["median-rwf"], misfit=0), "outliers", RULES).value is None


@pytest.mark.parametrize("measure", MEASURES)
def test_a_diverging_design_has_no_score_but_a_run_to_show(measure):
    wild = Design(power=3, step=20)
    found = score(wild, measure, RULES)
    assert found.value is None
    assert found.behind.status == "diverged"
    assert replay(wild, found.behind.trial).ending.passes == found.behind.passes


def test_small_batches_get_a_bounded_number_of_updates():
    trial = Trial("real", 0, max_passes=1000)
    assert trial.limited_for(Design(batch=1)).max_passes == MAX_UPDATES // (8 * N)
    assert trial.limited_for(PRESETS["minibatch-irwf"]) == trial


@pytest.mark.parametrize(
    ("measure", "better", "worse", "is_win"),
    [
        ("passes", 40, 50, True),
        ("passes", 48, 50, False),
        ("fewest", 8, None, True),
        ("outliers", 0.3, 0.1, True),
        ("outliers", None, None, False),
    ],
)
def test_a_win_needs_a_clear_lead(measure, better, worse, is_win):
    assert MEASURES[measure].beats(Score(better, None), Score(worse, None)) == is_win
    assert not MEASURES[measure].beats(Score(worse, None), Score(better, None))
