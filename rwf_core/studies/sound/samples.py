"""The sounds that come with the app."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...files.audio import Sound, read_sound
from ...instruments.sound import synthesis


class Sample(NamedTuple):
    label: str
    credit: str
    compute: Callable[[], Array] | None = None  # without it, a file of its name holds it


SAMPLES = {
    "speech": Sample("A reading", "The reading is from LibriVox's Sense and Sensibility (public domain)."),
    "melody": Sample("Plucked notes", "The notes are computed.", synthesis.melody),
    "drums": Sample("Drums", "The drums are computed.", synthesis.drums),
    "vowel": Sample("A sung vowel", "The vowel is computed.", synthesis.vowel),
}


@cache
def load_sample(name: str) -> Sound:
    if compute := SAMPLES[name].compute:
        return Sound(compute().astype(np.float32), synthesis.RATE)
    return read_sound(Path(__file__).with_name(f"{name}.flac"))
