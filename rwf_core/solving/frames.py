"""Which passes of a run are kept for animation."""

from functools import cache


@cache
def frame_passes(last: int, growth: float) -> tuple[int, ...]:
    """0, 1, 2, ... and then gaps that widen by `growth`, because most of the action comes early."""
    passes = [0]
    while passes[-1] < last:
        passes.append(min(last, max(passes[-1] + 1, round(passes[-1] * growth))))
    return tuple(passes)
