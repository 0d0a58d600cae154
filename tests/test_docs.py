"""The docs' examples run, and their links and tables match the product."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.files.audio import sound_bytes
from rwf_core.initializers import INITIALIZERS
from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.sweeps.results_format import COLUMNS
from rwf_ui.cli import lab
from tests.support import ROOT, colors
from tests.ui.visit import figures, visit

DOCS = {str(path.relative_to(ROOT)): path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}
# The last value of an option wins, so these shrink a command without hiding a mistake in it.
SHRINK = {"sweep": ["--n", "8", "--trials", "1", "--max-passes", "2", "--jobs", "1"], "image": ["--size", "32"]}
SHRINK["solve"] = SHRINK["sound"] = ["--max-passes", "20"]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


COMMANDS = sorted(
    {
        line
        for text in DOCS.values()
        for block in blocks(text, "bash")
        for line in block.splitlines()
        if re.match("rwf-lab (sweep|image|solve|sound)", line)
        and not re.search("--scheduler|cxi", line)  # tested elsewhere
    }
)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    colors().save(tmp_path / "photo.jpg")
    p = rwf.simulate(n=8)
    np.savez(tmp_path / "run.npz", A=p.A, y=p.y)
    (tmp_path / "speech.wav").write_bytes(sound_bytes(np.sin(np.arange(4000) / 3), 8000))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", sorted(name for name, text in DOCS.items() if blocks(text, "python")))
def test_python_examples(name, folder):
    done = subprocess.run([sys.executable, "-c", "\n".join(blocks(DOCS[name], "python"))], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(command, folder):
    words = [str(ROOT / word) if word.startswith("rwf_core/") else word for word in shlex.split(command)[1:]]
    assert CliRunner().invoke(lab, words + SHRINK[words[0]], catch_exceptions=False).exit_code == 0
    assert len(list(folder.iterdir())) == 4


@pytest.mark.parametrize("name", sorted(DOCS))
def test_links_between_docs(name):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)(?:#([^)]+))?\)", DOCS[name]):
        path = (ROOT / name).parent / target
        assert path.exists(), target
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower()


@pytest.mark.slow
def test_other_page_addresses():
    addresses = re.findall(r"`/(\w+)\?([^`]+)`", "".join(DOCS.values()))
    assert addresses
    for page, query in addresses:
        if "lesson=" not in query:
            app = visit(page, f"{query}&trials=1".replace("size=256", "size=64"))
            assert figures(app)
            assert not app.warning


@pytest.mark.parametrize(
    ("name", "terms"),
    [
        ("docs/algorithms.md", [*ALGORITHMS, *INITIALIZERS]),
        ("docs/library.md", [*rwf.__all__, *NOISE_MODELS]),
        ("docs/sweeps.md", COLUMNS),
    ],
)
def test_every_name_is_documented(name, terms):
    assert [term for term in terms if f"`{term}`" not in DOCS[name]] == []
