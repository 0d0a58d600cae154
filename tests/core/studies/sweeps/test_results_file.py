import errno
import os
import signal
from dataclasses import replace

import pytest

from rwf_core import InputError
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_file import resume
from rwf_core.studies.sweeps.results_format import parse, to_csv
from rwf_core.studies.sweeps.trials import remaining, run_sweep
from rwf_core.version import VERSION
from tests.core.studies.sweeps.samples import NEW, OLD, SPARSE, SWEEPS, TEXTS

ROWS = {name: parse(text.encode())[0] for name, text in TEXTS.items()}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.csv"


def finish(path, sweep):
    with resume(path, sweep) as (done, append):
        for row in run_sweep(sweep, done):
            append(row)
    rows, notes = parse(path.read_bytes())
    assert not notes
    return rows


@pytest.mark.parametrize("name", TEXTS)
def test_stored_files_resume_whole(name, path):
    path.write_text(TEXTS[name])
    with resume(path, SWEEPS[name]) as (done, _):
        assert done == ROWS[name]
        assert not list(remaining(SWEEPS[name], done))
    assert path.read_text() == to_csv(done)
    assert list(path.parent.iterdir()) == [path]


# As release 1.0.0 computed them. A changed default would keep its commands from resuming their files.
@pytest.mark.parametrize(
    ("experiment", "quick", "paper"),
    [
        ("phase-transition", "s011a86120d3c", "scbe04a92d95e"),
        ("initialization", "sc66f07677a11", "s6dccb9d04b82"),
        ("noise", "se3a08d1aafa4", "s008076764e2a"),
        ("step-size", "sb697a5e29417", "s156b5aafccc5"),
        ("race", "sc955eeabe73e", "s634db2a4d3fc"),
    ],
)
def test_the_presets_keep_their_fingerprints(experiment, quick, paper):
    sweeps = preset(experiment), preset(experiment, True, model="cdp")
    assert [sweep.fingerprint(sweep.trials) for sweep in sweeps] == [quick, paper]


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("lines_kept", [2, None])
def test_more_trials_keep_the_rows_and_add_the_rest(name, lines_kept, path):
    path.write_text("".join(TEXTS[name].splitlines(keepends=True)[:lines_kept]))
    kept = parse(path.read_bytes())[0]
    for trials in (3, 4):
        sweep = replace(SWEEPS[name], trials=trials)
        rows = finish(path, sweep)
        assert rows[: len(kept)] == kept
        assert {row.version for row in rows[len(kept) :]} == {VERSION}
    fresh = list(run_sweep(sweep))
    assert [(row.key, row.seed) for row in rows] == [(row.key, row.seed) for row in fresh]
    assert [row.error for row in rows[len(kept) :]] == [row.error for row in fresh[len(kept) :]]


@pytest.mark.parametrize("name", [OLD, NEW])
def test_resuming_from_a_cut_at_any_byte_loses_and_repeats_nothing(name, path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)  # a thousand waits for the disk
    text, rows = "".join(TEXTS[name].splitlines(keepends=True)[:3]), ROWS[name][:2]
    for length in range(len(text) + 1):
        path.write_bytes(text[:length].encode())
        with resume(path, SWEEPS[name]) as (done, append):
            assert len(done) == max(0, text[:length].count("\n") - 1)
            for row in rows[len(done) :]:
                append(row)
        assert path.read_text() == to_csv(rows)


@pytest.mark.parametrize("sparsity", [None, 4])
def test_another_sparsity_is_another_sweep(sparsity, path):
    sweep = replace(SWEEPS[SPARSE], algorithms=("auto",))
    before = finish(path, sweep)
    with pytest.raises(InputError, match=r"different settings.*sparsity 3"):
        finish(path, replace(sweep, sparsity=sparsity))
    assert parse(path.read_bytes())[0] == before


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("fault", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space left on device"), InputError)],
)
def test_a_failed_migration_leaves_the_old_file_and_nothing_else(step, fault, raised, path, monkeypatch):
    def fail(*_):
        raise fault

    path.write_text(TEXTS[OLD][:-9])
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(raised), resume(path, SWEEPS[OLD]):
        pass
    assert path.read_text() == TEXTS[OLD][:-9]
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_killed_migration_leaves_the_old_file_and_the_next_one_succeeds(path):
    path.write_text(TEXTS[OLD])
    if not (child := os.fork()):
        try:
            os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)
            finish(path, SWEEPS[OLD])
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
    assert path.read_text() == TEXTS[OLD]
    assert finish(path, SWEEPS[OLD]) == ROWS[OLD]
    assert list(path.parent.iterdir()) == [path]


def test_a_migration_keeps_links_and_permissions(path):
    path.write_text(TEXTS[OLD])
    path.chmod(0o640)
    (link := path.with_name("link.csv")).symlink_to(path)
    finish(link, SWEEPS[OLD])
    assert link.is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == (to_csv(ROWS[OLD]), 0o640)


@pytest.mark.parametrize(
    ("text", "sweep", "cause"),
    [
        (TEXTS[OLD][:-9], replace(SWEEPS[OLD], trials=3, seed=1), "different settings"),
        (TEXTS[NEW][:-9], replace(SWEEPS[NEW], all_passes=True), "different settings"),
        (TEXTS[OLD], replace(SWEEPS[OLD], trials=1), "already holds 2 trials"),
        (TEXTS[NEW], replace(SWEEPS[NEW], trials=1), "already holds 2 trials"),
        ("my notes", SWEEPS[NEW], "not a sweep file"),
        (TEXTS[OLD] + "Total,,,128\n", SWEEPS[OLD], "format_version is 'total'"),
    ],
    ids=["seed", "all passes", "fewer trials in format 1", "fewer trials", "notes", "totals"],
)
def test_another_file_is_refused_and_untouched(text, sweep, cause, path):
    path.write_text(text)
    with pytest.raises(InputError, match=cause), resume(path, sweep):
        pass
    assert path.read_text() == text


@pytest.mark.parametrize("text", ["", TEXTS[OLD]], ids=["new", "migrated"])
def test_two_sweeps_cannot_write_one_file(text, path):
    path.write_text(text)
    with resume(path, SWEEPS[OLD]), pytest.raises(InputError, match="Another sweep"), resume(path, SWEEPS[OLD]):
        pass
