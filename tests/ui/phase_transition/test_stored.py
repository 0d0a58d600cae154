import gzip
from dataclasses import replace
from itertools import accumulate

import pytest

from rwf_core.studies.sweeps.results_file import resume
from rwf_core.studies.sweeps.results_format import parse
from rwf_core.studies.sweeps.summary import series
from rwf_core.studies.sweeps.trials import remaining, run_sweep, run_task
from rwf_core.version import VERSION
from rwf_ui.phase_transition import stored

STALE = "The stored results are out of date. Run `make stored`."


@pytest.mark.parametrize("model", stored.RATIOS)
def test_they_are_the_whole_sweep_of_their_command(model):
    sweep, rows = stored.sweep_of(model), stored.rows_of(model)
    assert {row.sweep for row in rows} == {sweep.fingerprint()}, STALE
    assert not list(remaining(sweep, rows))
    assert len(rows) == sweep.count_runs()


@pytest.mark.parametrize("model", stored.RATIOS)
def test_every_curve_rises_from_none_to_nearly_all_and_never_falls_by_more_than_ten_points(model):
    for name, points in series(stored.rows_of(model), "algorithm", "ratio").items():
        rates = [cell.success_rate for cell in points.values()]
        assert max(best - rate for best, rate in zip(accumulate(rates, max), rates, strict=True)) <= 0.1, name
        assert rates[0] == 0, name
        assert rates[-1] >= 0.9, name


@pytest.mark.parametrize("model", stored.RATIOS)
def test_a_few_rows_come_out_the_same_again(model):
    curves = series(stored.rows_of(model), "algorithm", "ratio")
    # Near a threshold, and in a failed run, the course hangs on rounding, which differs between machines.
    successes = [points[max(points)].typical for points in curves.values()]
    failure = min(curves["rwf"][2].rows, key=lambda row: row.passes)
    for row in [*successes, failure]:
        instance, variant = row.key
        (again,) = run_task(stored.sweep_of(model), (instance, [variant]))
        assert (again.seed, again.success) == (row.seed, row is not failure), STALE
        if row.success:
            assert again.passes == pytest.approx(row.passes, rel=0.05, abs=2), STALE


def test_regenerating_resumes_and_stores_the_commands_rows(tmp_path, monkeypatch):
    sweep = replace(stored.sweep_of("real"), n=(8,), ratios=(6,), trials=2)
    monkeypatch.setattr(stored, "RATIOS", {"real": "6"})
    monkeypatch.setattr(stored, "sweep_of", lambda _: sweep)
    monkeypatch.setattr(stored, "_FOLDER", tmp_path)
    rows = list(run_sweep(sweep))
    with resume(tmp_path / "real.csv", sweep) as (_, append):
        append(replace(rows[0], version="1.2.3"))
    stored.regenerate(tmp_path, [])
    (file,) = tmp_path.iterdir()
    kept = parse(gzip.decompress(file.read_bytes()))[0]
    assert [(row.key, row.passes) for row in kept] == [(row.key, row.passes) for row in rows]
    assert [row.version for row in kept] == ["1.2.3"] + [VERSION] * 11
