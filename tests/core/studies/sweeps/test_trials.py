from dataclasses import replace

import pytest
from scipy.stats import binomtest

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.operators.base import Feature
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.summary import cells, growth_exponent
from rwf_core.studies.sweeps.sweep import TARGETS
from rwf_core.studies.sweeps.trials import run_sweep


def rates(rows):
    return {key: cell.success_rate for key, cell in cells(rows, "algorithm", "ratio").items()}


# Recoveries in ten, in an independent trial at n = 256.
@pytest.mark.parametrize(
    ("model", "ratios", "reference"),
    [
        (
            "real",
            (2, 2.5, 3, 3.5, 4),
            {"rwf": (0, 0, 1, 5, 10), "twf": (1, 6, 10, 10, 10), "minibatch-irwf": (6, 10, 10, 10, 10)},
        ),
        ("complex", (3, 3.5, 4), {"rwf": (0, 10, 10), "twf": (0, 7, 10), "minibatch-irwf": (6, 10, 10)}),
    ],
)
@pytest.mark.slow
def test_phase_transitions_agree_with_an_independent_trial(model, ratios, reference):
    ours = rates(
        run_sweep(preset("phase-transition", model=model, n=(256,), ratios=ratios, algorithms=tuple(reference)))
    )
    gaps = [
        ours[name, ratio] - tenths / 10
        for name, row in reference.items()
        for ratio, tenths in zip(ratios, row, strict=True)
    ]
    assert max(map(abs, gaps)) <= 0.41  # two standard errors of a difference between two rates of ten trials
    assert abs(sum(gaps) / len(gaps)) <= 0.1


@pytest.mark.parametrize(
    ("model", "start", "ratios"),
    [("real", "spectral", (2,)), ("real", "random", (2.5,)), ("complex", "random", (6,)), ("cdp", "spectral", (3,))],
)
@pytest.mark.slow
def test_ending_hopeless_trials_early_moves_no_rate(model, start, ratios):
    sweep = preset("phase-transition", model=model, inits=(start,), ratios=ratios, trials=20)
    rows = list(run_sweep(sweep))
    not_cut_short = [row for row in rows if row.success or row.passes == sweep.max_passes]
    early, full = rates(rows), rates([*not_cut_short, *run_sweep(replace(sweep, all_passes=True), not_cut_short)])
    assert early == pytest.approx(full, abs=0.0501)
    assert any(0 < rate < 1 for rate in full.values())


def test_a_row_is_reproduced_by_the_public_functions():
    (row,) = run_sweep(preset("noise", levels=(0.5,), algorithms=("twf",), trials=1))
    p = rwf.simulate(row.model, row.n, row.ratio, row.noise, row.noise_level, row.seed)
    assert rwf.solve(p.A, p.y, "twf", seed=row.seed, truth=p.x).errors[-1] == pytest.approx(row.error, rel=1e-4)


def test_an_algorithm_without_a_step_runs_once_whatever_the_steps():
    sweep = preset("step-size", n=(8,), ratios=(6,), algorithms=("vamp", "rwf"), steps=(0.5, 1), trials=1)
    assert [(row.algorithm, row.step) for row in run_sweep(sweep)] == [("vamp", None), ("rwf", 0.5), ("rwf", 1)]
    assert sweep.count_runs() == 3
    assert preset("step-size", algorithms=("vamp", "rwf")).steps == preset("step-size").steps
    with pytest.raises(rwf.InputError, match="vamp has no step size"):
        preset("step-size", algorithms=("vamp",))


def test_an_algorithm_for_other_measurements_is_refused_before_any_trial(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "wf", replace(ALGORITHMS["wf"], needs=frozenset({Feature.SUPPORT})))
    with pytest.raises(rwf.InputError, match="'wf' does not run on model = 'real'"):
        preset("race")


def test_rwf_beats_twf_at_every_poisson_level():
    grouped = cells(run_sweep(preset("noise", algorithms=("rwf", "twf"))), "algorithm", "noise_level")
    for level in preset("noise").levels:
        assert grouped["rwf", level].quantile("error") < grouped["twf", level].quantile("error")


def test_the_band_is_wilsons_interval():
    for cell in cells(run_sweep(preset("phase-transition", n=(16,), algorithms=("rwf",), trials=7)), "ratio").values():
        interval = binomtest(len(cell.successes), 7).proportion_ci(method="wilson")
        assert cell.success_interval() == pytest.approx(tuple(interval), abs=1e-12)


@pytest.mark.parametrize("model", ["real", "complex", "cdp"])
@pytest.mark.parametrize("experiment", [name for name in TARGETS if name != "scaling"])  # which runs up to that size
def test_the_papers_settings_are_larger_than_the_quick_ones(experiment, model):
    assert min(preset(experiment, True, model=model).n) >= 1000 > max(preset(experiment, model=model).n)


def test_a_sparse_sweep_tells_the_sparsity_only_to_those_that_can_use_it():
    rows = list(run_sweep(preset("phase-transition", n=(100,), ratios=(0.8,), trials=1, sparsity=2, max_passes=60)))
    assert {row.algorithm: row.success for row in rows} == {"auto": True, "sparta": True, "rwf": False}
    p = rwf.simulate("real", 100, 0.8, seed=rows[1].seed, sparsity=2)
    again = rwf.solve(p.A, p.y, "sparta", sparsity=2, truth=p.x, max_passes=rows[1].passes)
    assert again.errors[-1] == pytest.approx(rows[1].error)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"sparsity": 65}, "sparsity = 65.* 1 to 64"), ({"algorithms": ("sparta",)}, "Give sparsity")],
)
def test_a_sweep_checks_its_sparsity_before_it_runs(changes, message):
    with pytest.raises(rwf.InputError, match=message):
        preset("phase-transition", **changes)


def test_phaselift_sits_out_the_sizes_past_its_limit_only_in_a_scaling_sweep():
    settings = {"n": (8, 300), "algorithms": ("rwf", "phaselift"), "trials": 1}
    sweep = preset("scaling", **settings)
    assert [(row.n, row.algorithm) for row in run_sweep(sweep)] == [(8, "rwf"), (8, "phaselift"), (300, "rwf")]
    assert sweep.count_runs() == 3
    for experiment, n in (("race", (8, 300)), ("scaling", (300,))):
        with pytest.raises(rwf.InputError, match="limited to n ≤ 256"):
            preset(experiment, **settings | {"n": n})


def test_the_growth_exponent_looks_past_the_overhead():
    assert growth_exponent({n: 1e-3 + 1e-6 * n**3 for n in (2, 4, 64, 128, 256)}) == pytest.approx(3, abs=0.01)
    assert growth_exponent({8: 1.0}) is None
