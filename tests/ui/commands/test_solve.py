import os

import numpy as np
import pytest
import scipy.io
from click.testing import CliRunner
from PIL import Image

import rwf_core as rwf
from rwf_core.recovery.comparison import distance
from rwf_ui.cli import lab
from tests.core.writers import masks_problem, matrix_problem, npz, pattern_problem, sample_bytes, table, tiff
from tests.support import rwf_lab

A, Y, X = matrix_problem(96, 6, is_complex=True)
TRUSTED = "Verdict: The result can be trusted"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savez("run.npz", A=A, y=Y)
    return tmp_path


def solve(line):
    return CliRunner().invoke(lab, ["solve", *line.split()], catch_exceptions=False).stdout


@pytest.mark.parametrize(
    ("out", "read"),
    [
        ("out.npz", lambda name: np.load(name)["x"]),
        ("out.MAT", lambda name: scipy.io.loadmat(name)["x"].ravel()),
        ("out.csv", lambda name: np.loadtxt(name, complex)),
    ],
)
def test_the_extension_chooses_the_format(out, read):
    assert TRUSTED in solve(f"run.npz -o {out}")
    assert rwf.relative_error(read(out), X) < 1e-8
    assert sorted(os.listdir()) == sorted([out, "run.npz"])


def test_two_files_in_either_order_and_intensities_by_flag(folder):
    (folder / "first.dat").write_text(table(A))
    (folder / "second.dat").write_text(table(Y**2))
    for files in ("first.dat second.dat", "second.dat first.dat"):
        solve(f"{files} --intensities -o out.npz")
        assert rwf.relative_error(np.load("out.npz")["x"], X) < 1e-8


def test_a_result_that_is_not_to_be_trusted_says_so_in_its_file_too():
    np.savez("mixed.npz", A=A, y=matrix_problem(96, 6, True, seed=1)[1])
    assert "Verdict: Do not trust" in solve("mixed.npz -o out.npz --max-passes 100")
    saved = np.load("out.npz")
    assert saved["trust"] == "no"
    y = np.load("mixed.npz")["y"]
    assert saved["residual"] == pytest.approx(np.linalg.norm(np.abs(A @ saved["x"]) - y) / np.linalg.norm(y))


def test_centered_patterns_get_a_note_and_with_the_flag_a_picture():
    masks, y, x = masks_problem()
    np.savez("shot.npz", masks=masks, y=np.fft.fftshift(y, (1, 2)))
    assert "--centered" in solve("shot.npz -o out.npz")
    solve("shot.npz --centered -o out.npz")
    assert rwf.relative_error(np.load("out.npz")["x"], x) < 1e-8
    with Image.open("out.png") as picture:
        assert np.asarray(picture).std() > 20


@pytest.mark.parametrize("support", ["", "--support outline.tif"])
def test_a_single_pattern_as_a_tiff(support, folder):
    inside, y, x = pattern_problem(64, 20)
    (folder / "frame.tif").write_bytes(tiff(np.float32(np.fft.fftshift(y**2))))
    (folder / "outline.tif").write_bytes(tiff(np.uint8(255 * inside)))
    assert TRUSTED in solve(f"frame.tif {support} --max-passes 3000 -o out.npz")
    assert distance(rwf.load_measurements("frame.tif"), np.load("out.npz")["x"], x) < 0.05


def test_a_scan_is_saved_with_its_probe_and_pixel_size(folder):
    (folder / "scan.cxi").write_bytes(sample_bytes("mirrored.cxi"))
    solve("scan.cxi --positions mirror-x --max-passes 10 -o out.npz")
    saved = np.load("out.npz")
    assert saved["residual"] < 0.08
    assert saved["probe"].shape == (48, 48)
    assert saved["pixel_size"] == pytest.approx(1.5e-10 * 1.5 / (48 * 75e-6))


def test_doubt_names_the_flag_that_settles_it():
    np.savez("two.npz", A=A, y_before=Y[::-1], y_after=Y)
    with pytest.raises(rwf.InputError, match=r"'y_before' \(96 values\), 'y_after' .* --y NAME"):
        solve("two.npz -o out.npz")
    assert TRUSTED in solve("two.npz --y y_after -o out.npz")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("missing.npz", "cannot be opened"),
        ("short.npz", "does not fit"),
        ("run.npz --y z", "does not name one array"),
        ("run.npz --max-passes -1", "max_passes"),
        ("run.npz --algorithm shrinkwrap", "(?i)shrinkwrap"),
        ("run.npz out.npz", "the input itself"),
    ],
)
def test_bad_input_leaves_the_output_as_it_was(line, cause, folder):
    np.savez("short.npz", A=A, y=Y[1:])
    (folder / "out.npz").write_bytes(b"precious")
    with pytest.raises(rwf.InputError, match=cause):
        solve(f"{line} -o out.npz")
    assert (folder / "out.npz").read_bytes() == b"precious"


def test_a_damaged_file_gives_one_line_and_a_failing_exit(folder):
    (folder / "cut.npz").write_bytes(npz(A=A, y=Y)[:500])
    done = rwf_lab("solve", "cut.npz", "-o", "out.npz", cwd=folder)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "cut.npz: The file is damaged" in done.stderr


def test_names_from_a_file_cannot_control_the_terminal():
    np.savez("odd.npz", **{"A": A, "y": Y, "\x1b[2J": np.ones(3), "\x1b[3J": np.array([{}])})
    said = CliRunner().invoke(lab, ["solve", "odd.npz", "-o", "out.npz"], color=True).stdout
    assert "[2J" in said
    assert "\x1b" not in said


def test_a_sparse_signal_comes_back_from_fewer_measurements_than_entries():
    p = rwf.simulate("real", 200, 0.5, sparsity=4)
    np.savez("few.npz", A=p.A, y=p.y)
    for flags, is_found in (("--sparsity 4", True), ("", False)):
        solve(f"few.npz -o out.npz {flags}")
        result = np.load("out.npz")
        assert (rwf.relative_error(result["x"], p.x) < 1e-8) == (result["trust"] == "yes") == is_found
