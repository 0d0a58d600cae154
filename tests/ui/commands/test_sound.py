import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

import rwf_core as rwf
from rwf_core.instruments.sound.synthesis import vowel
from rwf_ui.cli import lab

X = vowel()[2000:8100]


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, x=X):
    soundfile.write("in.wav", x, 16_000, "FLOAT")
    return CliRunner().invoke(lab, line.split(), catch_exceptions=False)


def misfit(name, x=X):
    z, rate = soundfile.read(name)
    assert rate == 16_000
    A = rwf.Spectrogram(x.size)
    return rwf.relative_error(np.abs(A @ z[: x.size]), np.abs(A @ x))


@pytest.mark.parametrize(("out", "level"), [("out.wav", 1), ("out.flac", 1e-3)])
def test_the_output_has_the_spectrogram_but_not_the_phases(out, level):
    said = run(f"sound in.wav -o {out} --max-passes 30", level * X)
    assert misfit(out, level * X) < 0.06
    assert soundfile.info(out).frames == X.size
    assert rwf.relative_error(soundfile.read(out)[0], level * X) > 0.3
    assert f"to {20 * np.log10(misfit(out, level * X)):.1f} dB" in said.stdout
    assert "0/30" in said.stderr


def test_a_loud_result_is_turned_down_and_not_clipped():
    said = run("sound in.wav -o out.wav --max-passes 30", 5 * X)
    z = soundfile.read("out.wav")[0]
    assert "turned down" in said.stdout
    assert misfit("out.wav", X * z.std() / X.std()) < 0.06


def test_a_long_hop_leaves_no_click_at_the_end():
    said = run("sound in.wav -o out.wav --hop 256 --algorithm altmin --max-passes 5", X[:2559])
    assert np.abs(soundfile.read("out.wav")[0]).max() < 1.5 * X.max()
    assert "only 1.10 measurements per sample" in said.stdout


@pytest.mark.parametrize(
    ("x", "flags", "words"),
    [(0 * X, "", "silent"), (X[:100], "", "fewer than one window"), (X, "--hop 0", "hop"), (X, "-o in.wav", "input")],
)
def test_bad_input_is_named_and_nothing_is_written(x, flags, words, tmp_path):
    with pytest.raises(rwf.InputError, match=words):
        run(f"sound in.wav -o out.wav {flags}", x)
    assert [path.name for path in tmp_path.iterdir()] == ["in.wav"]


def test_solve_asks_for_what_it_cannot_know_and_writes_a_sound():
    np.save("S.npy", np.abs(rwf.Spectrogram(X.size) @ X))
    with pytest.raises(rwf.InputError, match="--hop, --sample-rate"):
        run("solve S.npy -o out.npz")
    said = run("solve S.npy -o out.npz --hop 128 --sample-rate 16000 --max-passes 30")
    assert "the waveform" in said.stdout
    assert misfit("out.wav") < 0.06
