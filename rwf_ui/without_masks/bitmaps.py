"""A drawing in a link: a preset's name, or the pad's pixels row by row, a bit each, in URL-safe base 64."""

import base64
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rwf_core.arrays import Array
from rwf_core.studies.without_masks.drawings import PAD_SIDE, PRESETS

from ..shell.setting_kinds import Setting

BLANK = "none"
NAMED: Mapping[str, Array] = {BLANK: np.zeros((PAD_SIDE, PAD_SIDE), bool), **PRESETS}
_CODE = re.compile(f"[A-Za-z0-9_-]{{{PAD_SIDE**2 // 6}}}")


def code_of(pixels: Array) -> str:
    return base64.urlsafe_b64encode(np.packbits(pixels).tobytes()).decode()


def pixels_of(text: str) -> Array:
    if text in NAMED:
        return NAMED[text]
    bits = np.unpackbits(np.frombuffer(base64.urlsafe_b64decode(text), np.uint8))
    return bits.reshape(PAD_SIDE, PAD_SIDE).astype(bool)


@dataclass(frozen=True)
class Bitmap(Setting):
    """Its value stays text, which `pixels_of` reads."""

    def parse(self, text: str) -> str:
        if text not in NAMED and not _CODE.fullmatch(text):
            raise ValueError(f"a whole drawing, or one of {', '.join(NAMED)}")
        return text

    def draw(self, value: Any, **common: Any) -> None:
        """It has no widget, only the pad."""
