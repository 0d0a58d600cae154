"""What the Sound page plays: one spectrogram with the wrong phases, and with those found after a few passes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...arrays import Array, norm
from ...files.audio import Sound
from ...instruments.sound.spectrogram import magnitudes, with_phases
from ...instruments.sound.start import random_phases
from ...metrics import relative_error
from ...seeds import Stream, generator
from .experiment import Experiment, window_for

PASSES = (1, 3, 10, 30, 100)
_BYTES_PER_SAMPLE, _BYTES_PER_ENTRY = 250, 130  # measured with RAAR, which takes the most
_LOUDNESS, _HIGHEST_PEAK = 0.1, 0.95  # the root mean square of every clip, unless one would then pass this peak


@dataclass(frozen=True)
class Setup:
    algorithm: str
    window_ms: float
    overlap: float  # the share of a window that the next one covers too
    seed: int = 0

    def window_and_hop(self, rate: int) -> tuple[int, int]:
        window = window_for(rate, self.window_ms)
        return window, max(1, round(window * (1 - self.overlap)))


class Clip(NamedTuple):
    samples: Array  # at the loudness of all the others
    misfit: float  # to the spectrogram
    error: float  # of its magnitudes between the frames, against the original's
    waveform_error: float  # up to the overall sign


@dataclass(frozen=True, eq=False)
class Listening:
    setup: Setup
    rate: int
    window: int
    hop: int
    y: Array = field(repr=False)
    ratio: float  # m/n
    original: Clip
    zero_phases: Clip
    random_phases: Clip
    after: dict[int, Clip]  # by the passes. A run that ended sooner repeats its last estimate.
    residuals: Array = field(repr=False)
    notes: tuple[str, ...]  # on the file


def listen(sound: Sound, setup: Setup, report: Callable[[float], None] = lambda _: None) -> Listening:
    """`report` receives the share of the work that is done."""
    window, hop = setup.window_and_hop(sound.rate)
    experiment = Experiment(sound, window, hop)
    A, y = experiment.A, experiment.y
    # Zero at the middle of each frame. Counted from its start, every pulse would fall where the window is zero.
    centered = np.pi * np.arange(len(y))[:, None]
    shuffled = random_phases(y.shape, generator(setup.seed, Stream.NOISE))
    signals = [with_phases(A, y, phases) for phases in (centered, shuffled)]
    run = experiment.start(setup.algorithm, PASSES[-1], setup.seed)
    for passes in PASSES:
        while run.status is None and run.passes < passes:
            run.advance()
            report(run.passes / PASSES[-1])
        signals.append(run.x)

    clips = [Clip(sound.samples.astype(float), 0, 0, 0)]
    for x in signals:
        samples, misfit = experiment.samples_of(x), norm(magnitudes(A, x) - y) / norm(y)
        clips.append(Clip(samples, misfit, experiment.error(samples), relative_error(samples, sound.samples)))
    levels = matched([clip.samples for clip in clips])
    original, zero, random, *later = (clip._replace(samples=each) for clip, each in zip(clips, levels, strict=True))
    return Listening(
        setup=setup,
        rate=sound.rate,
        window=window,
        hop=hop,
        y=y.astype(np.float32),
        ratio=experiment.ratio,
        original=original,
        zero_phases=zero,
        random_phases=random,
        after=dict(zip(PASSES, later, strict=True)),
        residuals=np.array(run.residuals),
        notes=sound.notes,
    )


def peak_bytes(sound: Sound, setup: Setup) -> int:
    """What `listen` takes at most."""
    window, hop = setup.window_and_hop(sound.rate)
    return round(sound.samples.size * (_BYTES_PER_SAMPLE + _BYTES_PER_ENTRY * (window // 2 + 1) / hop))


def matched(clips: list[Array]) -> list[Array]:
    """At one root mean square, and none clipped."""
    even = [clip * (_LOUDNESS / (np.sqrt(np.mean(clip**2)) or 1)) for clip in clips]
    room = _HIGHEST_PEAK / max(_HIGHEST_PEAK, *(np.abs(clip).max() for clip in even))
    return [(room * clip).astype(np.float32) for clip in even]
