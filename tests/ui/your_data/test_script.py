import os

import numpy as np
import pytest

from rwf_core.instruments.common.choices import Choices
from rwf_core.recovery.recovering import FitSettings, fit_and_judge
from rwf_ui.your_data.recording import read
from rwf_ui.your_data.report import script
from tests.core.writers import gaussian, matrix_problem, npz, pattern_problem, sample_bytes

A, Y, _ = matrix_problem(96, 6)
COMPLEX = np.abs(A @ gaussian(np.random.default_rng(1), 6, True))
HOSTILE = "a'\"\"\"\\');open('harm','w')#\n{0}\u2028.npz"
SUPPORT, PATTERN, _ = pattern_problem()


@pytest.mark.parametrize(
    ("name", "contents", "choices", "method", "stop_at"),
    [
        (
            HOSTILE,
            npz(**{"A": A, "y": Y[::-1], HOSTILE: Y**2}),
            Choices(HOSTILE, intensities=True),
            FitSettings(),
            None,
        ),
        ("result.npz", npz(A=A, y=Y + 0.01), Choices(), FitSettings("irwf", seed=3), None),
        ("complex.npz", npz(A=A, y=COMPLEX), Choices(), FitSettings(), None),
        ("stopped.npz", npz(support=SUPPORT, y=PATTERN), Choices(), FitSettings(), 30),
        ("scan.cxi", None, Choices.of(positions="mirror-x"), FitSettings(max_passes=3), None),
    ],
    ids=["hostile names", "named as the output", "complex signal", "stopped", "scan"],
)
def test_the_script_gives_the_same_result(name, contents, choices, method, stop_at, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(contents := contents or sample_bytes("mirrored.cxi"))
    recovery = fit_and_judge(
        read(((name, contents),), choices).data, method, lambda step: step.progress.passes == stop_at
    )
    exec(script([name], choices, recovery), {})
    (written,) = set(os.listdir()) - {name}
    assert np.array_equal(np.load(written)["x"], recovery.result.x)
    assert (tmp_path / name).read_bytes() == contents
