"""Sound: `auto` beside librosa.griffinlim, five minutes by the command, and the page.

SOUNDS holds the paths of recordings, as a shell would split them. Without it, the packaged reading is used.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median
from time import perf_counter, process_time
from typing import NamedTuple

import numpy as np

import rwf_core as rwf
from rwf_core.arrays import Array
from rwf_core.files.audio import read_sound, sound_bytes
from rwf_core.instruments.sound.likeness import decibels
from rwf_core.studies.sound.samples import load_sample
from tests.browser.driver import Tab, chromium, serve
from tests.support import RWF_LAB

from .measure import Figure

PASSES, WINDOW, HOP = 200, 512, 128
_SECONDS = 15  # of each recording, at most
_LONG_RATE, _LONG_SECONDS, _LONG_PASSES = 44_100, 300, 5  # later passes take no more memory


class Contest(NamedTuple):
    theirs: float  # dB
    ours: float
    their_seconds: float
    seconds_to_their_fit: float  # of the same run that gave `ours`, with its start


def contest(x: Array) -> Contest:
    """In CPU time, so that our second core counts against us."""
    import librosa

    y = np.abs(librosa.stft(x, n_fft=WINDOW, hop_length=HOP))

    def misfit(z: Array) -> float:
        return decibels(rwf.relative_error(np.abs(librosa.stft(z, n_fft=WINDOW, hop_length=HOP)), y))

    librosa.griffinlim(y[:, :9], n_iter=1, hop_length=HOP)  # compiles
    began = process_time()
    z = librosa.griffinlim(y, n_iter=PASSES, hop_length=HOP, length=x.size, random_state=0)
    their_seconds, theirs = process_time() - began, misfit(z)
    history: list[tuple[float, float]] = []
    began = process_time()
    found = rwf.solve(
        rwf.Spectrogram(x.size, WINDOW, HOP),
        y,
        max_passes=PASSES,
        callback=lambda progress: history.append((progress.residual, process_time() - began)),
    )
    reached = next((seconds for residual, seconds in history if decibels(residual) <= theirs), np.inf)
    return Contest(theirs, misfit(found.x), their_seconds, reached)


def beside_librosa() -> Iterator[Figure]:
    paths = [Path(each) for each in shlex.split(os.environ.get("SOUNDS", ""))]
    sounds = [(path.name, read_sound(path, _SECONDS)) for path in paths] or [("the reading", load_sample("speech"))]
    results = [(name, contest(sound.samples)) for name, sound in sounds]
    gain = mean(each.theirs - each.ours for _, each in results)
    detail = "; ".join(f"{name}: {each.ours:.1f} against {each.theirs:.1f}" for name, each in results)
    yield Figure(f"Sound: closer than librosa after {PASSES} passes, on average", gain, " dB", detail, at_least=4)
    ratios = [each.their_seconds / each.seconds_to_their_fit for _, each in results]
    detail = "; ".join(f"{each.seconds_to_their_fit:.2f} s against {each.their_seconds:.2f}" for _, each in results)
    yield Figure("Sound: sooner at librosa's fit, at the least", min(ratios), "×", detail, at_least=5)


def five_minutes() -> Figure:
    x = np.resize(np.repeat(load_sample("speech").samples, 3), _LONG_RATE * _LONG_SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "in.wav").write_bytes(sound_bytes(np.stack([x, x], 1), _LONG_RATE))
        command = [*RWF_LAB, "sound", "in.wav", "-o", "out.wav", f"--max-passes={_LONG_PASSES}"]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, "The command failed."
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    return Figure("Sound: five minutes by the command, peak memory", peak, " GB", "44.1 kHz, stereo", at_most=2)


def opening() -> Figure:
    times = []
    with chromium() as browser, serve() as server:
        tab = Tab(browser, f"{server.url}/sound").settle()  # loads the scripts
        for seed in (1, 2, 3):
            tab.go("/theory").settle()
            began = perf_counter()
            tab.go(f"/sound?seed={seed}")
            tab.page.wait_for_function("[...document.querySelectorAll('audio')].filter(a => a.duration).length == 4")
            tab.chart().wait_for()
            times.append(perf_counter() - began)
    return Figure("Sound: the page opens", median(times), " s", "With nothing in the cache", at_most=2)


def figures() -> Iterator[Figure]:
    yield five_minutes()  # first, since a child's peak counts the memory that it was forked with
    yield from beside_librosa()
    yield opening()
