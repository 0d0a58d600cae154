import os
import shlex
import shutil
import signal
import subprocess
from dataclasses import replace

import click
import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import rwf_core as rwf
from rwf_core.files.audio import sound_bytes
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import parse
from rwf_core.studies.sweeps.sweep import TARGETS
from rwf_core.studies.sweeps.trials import run_sweep
from rwf_core.version import VERSION
from rwf_ui.cli import lab
from rwf_ui.sweeps.command_line import command_for
from tests.support import ROOT, RWF_LAB, colors, rwf_lab, wait_until

SWEEP = preset("phase-transition", n=(32,), ratios=(2, 3, 4), trials=6, algorithms=("rwf", "minibatch-irwf"))
# Scripts outlive releases: a command may gain flags, but never lose one.
RELEASED = {
    "": "--host --port --version",
    "image": "-o --out --masks --size --gray --mask-kind --photons --mode --algorithm --step --init --compare "
    "--max-passes --tol --seed --smoothing --beside",
    "solve": "-o --out --intensities --magnitudes --centered --uncentered --focus-distance --positions --y --matrix "
    "--masks --support --bad-pixels --stacking --constraint --algorithm --max-passes --tol --seed --sparsity --kind "
    "--wavelength --distance --detector-pixel --position-unit --detector-faults --hop --sample-rate --window --length "
    "--support-size --candidate --center-row --center-column --crop --binning --numerical-aperture --pixel "
    "--focus-step --focus-plane --index --obstruction",
    "sound": "-o --out --window --hop --algorithm --max-passes --seed",
    "grade": "-o --out",
    "sweep": "-o --out --paper --model --n --ratios --trials --algorithms --inits --noise --levels --steps --alpha-l "
    "--alpha-u --max-passes --all-passes --seed --jobs --scheduler --sparsity",
}


def arguments(sweep):
    return shlex.split(command_for(sweep))[1:]


def outcomes(rows):
    return sorted((replace(row, seconds=0) for row in rows), key=lambda row: row.key)


def written(folder, experiment="phase-transition"):
    rows, notes = parse((folder / f"{experiment}.csv").read_bytes())
    assert not notes
    return outcomes(rows)


def test_help_and_version(tmp_path):
    assert "--host" in rwf_lab("--help", cwd=tmp_path).stdout
    assert rwf_lab("--version", cwd=tmp_path).stdout == f"rwf-lab, version {VERSION}\n"


@pytest.mark.parametrize("name", RELEASED)
def test_released_flags(name):
    command = lab.commands[name] if name else lab
    options = command.get_params(click.Context(command))
    assert set(RELEASED[name].split()) <= {flag for each in options for flag in (*each.opts, *each.secondary_opts)}


def test_image(tmp_path):
    colors().save(tmp_path / "photo.jpg")
    done = rwf_lab("image", "photo.jpg", "-o", "out.png", "--masks", 6, "--compare", "rwf", cwd=tmp_path)
    assert done.returncode == 0
    assert done.stdout.count("relative error") == 2
    assert "pass" in done.stderr
    np.testing.assert_array_equal(Image.open(tmp_path / "out.png"), Image.open(tmp_path / "photo.jpg"))


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("image 猫.jpg -o 犬.png --size 32", 0),
        ("image 猫.jpg -o 犬/out.png", 1),
        ("solve 猫.npz -o 犬.npz", 0),
        ("sweep race --n 8 --trials 1 --out 犬.csv", 0),
        ("sound 猫.wav -o 犬.wav --max-passes 3", 0),
        ("grade 猫.json -o 犬.csv", 0),
        ("--help", 0),
    ],
)
def test_no_command_fails_over_what_it_prints(command, status, tmp_path):
    colors().save(tmp_path / "猫.jpg")
    p = rwf.simulate("real", 8)
    np.savez(tmp_path / "猫.npz", A=p.A, y=p.y)
    (tmp_path / "猫.wav").write_bytes(sound_bytes(np.sin(np.arange(4000) / 3), 8000))
    shutil.copy(min((ROOT / "tests/ui/course/stored").glob("*.json")), tmp_path / "猫.json")
    legacy = os.environ | {"PYTHONIOENCODING": "cp1251"}
    done = subprocess.run([*RWF_LAB, *command.split()], cwd=tmp_path, env=legacy, capture_output=True)
    assert done.returncode == status
    assert b"Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("image notes.png -o out.png", "not a picture"),
        ("image missing.png -o out.png", "Cannot read"),
        ("image photo.jpg -o out.png --masks 17", "1 to 16"),
        ("image photo.jpg -o out.png --masks many", "integer"),
        ("image photo.jpg -o out.png --algorithm rwf --step 30 --mode paper", "diverged"),
        ("image photo.jpg -o nowhere/out.png", "folder"),
        ("image out.png -o out.png", "itself"),
        ("sweep race --out out.png", "not a sweep file"),
        ("sweep race --algorithms fast", "minibatch-irwf"),
        ("sweep race --n 1.5", "whole number"),
        ("sweep race --noise poisson", "needs levels"),
        ("sweep noise --levels 1:0:1", "empty range"),
        ("sweep marathon", "phase-transition"),
    ],
)
def test_bad_input_gives_one_line_and_changes_no_file(command, cause, tmp_path):
    colors().save(tmp_path / "photo.jpg")
    (tmp_path / "notes.png").write_text("notes")
    (tmp_path / "out.png").write_text("precious")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = rwf_lab(*command.split(), cwd=tmp_path)
    (message,) = [line for line in done.stderr.splitlines() if line.strip() and "%|" not in line]
    assert done.returncode == 1
    assert cause in message
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("experiment", TARGETS)
@pytest.mark.parametrize(
    "changes", [{}, {"model": "cdp", "inits": ("random",), "all_passes": True, "seed": 4, "alpha_u": (3,)}]
)
def test_the_command_that_a_page_shows_runs_that_sweep(experiment, changes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sweep = preset(experiment, n=(8,), trials=1, max_passes=3, **changes)
    assert CliRunner().invoke(lab, arguments(sweep), catch_exceptions=False).exit_code == 0
    assert written(tmp_path, experiment) == outcomes(run_sweep(sweep))


@pytest.mark.slow
def test_two_jobs_give_the_same_outcomes(tmp_path):
    assert rwf_lab(*arguments(SWEEP), "--jobs", 2, cwd=tmp_path).returncode == 0
    assert written(tmp_path) == outcomes(run_sweep(SWEEP))


@pytest.mark.parametrize(("ending", "jobs"), [("kill", 1), ("Ctrl-C", 1), ("Ctrl-C", 2)])
@pytest.mark.slow
def test_an_interrupted_sweep_resumes(ending, jobs, tmp_path):
    sweep, path = replace(SWEEP, trials=20, all_passes=True), tmp_path / "phase-transition.csv"
    process = subprocess.Popen(
        [*RWF_LAB, *arguments(sweep), "--jobs", str(jobs)],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),  # a background job ignores it
    )
    wait_until(lambda: path.exists() and path.read_bytes().count(b"\n") > 3)
    process.send_signal(signal.SIGKILL if ending == "kill" else signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == (-9 if ending == "kill" else 130)
    kept = path.read_text()
    assert kept.count("\n") <= sweep.count_runs()
    path.write_text(kept + "1,phase-transition,re")
    assert rwf_lab(*arguments(sweep), cwd=tmp_path).returncode == 0
    assert path.read_text().startswith(kept)
    assert written(tmp_path) == outcomes(run_sweep(sweep))
