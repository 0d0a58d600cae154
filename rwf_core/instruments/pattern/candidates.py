"""The different pictures that a search has found, for the user to choose from."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ..common.instrument import Alternative, Extras, upright
from .averaging import difference
from .descent import Answer, in_the_middle
from .parameters import CANDIDATE
from .search import SAME, Search

_MOST = 6  # one row on a projector
_DIFFERENT = 0.35  # a relative distance
_UNREPEATED = 1.5  # times the score of an answer that no other start gives
_PLAUSIBLE = 1.6  # times the best score


def candidates(search: Search) -> list[Answer]:
    """The best first, and then the best of what looks different: each start's own choice before its other sizes."""
    other_sizes = sorted((each for start in search.starts for each in start.answers[1:]), key=lambda each: each.score)
    finished = search.finished()

    def standing(answer: Answer) -> float:
        is_repeated = any(difference(each.z, answer.z) <= SAME for each in finished if each is not answer)
        return answer.score * (1 if is_repeated else _UNREPEATED)

    chosen = min((each for each in finished if each.score <= _UNREPEATED * finished[0].score), key=standing)
    rest = [each for each in (*finished, *other_sizes) if each is not chosen]
    found = [chosen]
    for each in rest:
        is_plausible = len(found) < _MOST and each.score < _PLAUSIBLE * chosen.score
        if is_plausible and all(difference(each.z, other.z) > _DIFFERENT for other in found):
            found.append(each)
    return found


def as_extras(found: Sequence[Answer], shown: int, unit: float, pixel_area: float) -> dict[str, Array]:
    """The pictures share one window, on the pixels of the search."""
    pictures = np.array([in_the_middle(each.z, each.support)[0] for each in found])
    lit = np.argwhere((np.abs(pictures) > 0.15 * np.abs(pictures).max((1, 2), keepdims=True)).any(0))
    (top, left), (bottom, right) = np.maximum(lit.min(0) - 2, 0), lit.max(0) + 3
    return {
        "candidates": unit * pictures[:, top:bottom, left:right].astype(np.result_type(pictures, float)),
        "candidate_sizes": np.array([round(each.size * pixel_area) for each in found]),
        "candidate_residuals": np.array([each.residual for each in found]),
        "candidate": np.array(shown),
    }


def alternatives(extras: Extras) -> list[Alternative]:
    offered = []
    for index, picture in enumerate(extras.get("candidates", ())):
        kind = "complex" if picture.imag.any() else "non-negative"
        figures = f"{extras['candidate_sizes'][index]:,} pixels, residual {extras['candidate_residuals'][index]:.2g}"
        is_shown = bool(extras["candidate"] == index + 1)
        offered.append(Alternative(f"{kind}, {figures}", upright(picture), is_shown, (CANDIDATE, index + 1)))
    return offered
