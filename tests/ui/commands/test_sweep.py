import shlex
from dataclasses import replace

import pytest
from click.testing import CliRunner

from rwf_core.version import VERSION
from rwf_ui.cli import lab
from rwf_ui.sweeps.command_line import command_for
from tests.core.studies.sweeps.samples import OLD, SWEEPS, TEXTS


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(sweep):
    return CliRunner().invoke(lab, shlex.split(command_for(sweep))[1:], catch_exceptions=False).output


def test_auto_rows_from_different_versions_are_reported(folder):
    (folder / "phase-transition.csv").write_text(TEXTS[OLD])
    assert "versions" not in run(SWEEPS[OLD])
    extended = run(replace(SWEEPS[OLD], trials=3))
    assert f"different versions of RWF Lab: 4 from 1.0.0, the rest from {VERSION}" in extended
    assert "all 12 rows (8 from before)" in extended
    assert f"4 from 1.0.0, 2 from {VERSION}" in run(replace(SWEEPS[OLD], trials=3))
