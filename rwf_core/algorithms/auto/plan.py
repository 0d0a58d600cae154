"""Which attempts `auto` makes, and in which order. Nothing is computed for an attempt until it is reached."""

from collections.abc import Callable, Iterator

import numpy as np

from ...notes import fault
from ...operators.base import Feature
from ...operators.conditioning import Conditioned
from ...operators.general import GeneralOperator
from ...operators.survey import reciprocal
from ...system import System
from .attempts import Attempt, by_messages, directly

_LARGE_N = 400  # from here on, a spectral start costs more than the passes that it saves
_RESTARTS = 8
_GROUPS = 8

# (the equations, whether measurements are scarce) -> attempts
Plan = Callable[[System, bool], Iterator[Attempt]]


def attempts(system: System, is_scarce: bool) -> Iterator[Attempt]:
    if isinstance(system.A, GeneralOperator):
        yield from _for_a_matrix(system, system.A, is_scarce)
        return
    # Of any other operator nothing is known, so only a close fit or two attempts that agree end the search.
    yield Attempt(system, directly)
    if Feature.EIGENVECTORS in system.A.offers and system.oversampling > 1:
        yield Attempt(system, by_messages)
    for _ in range(_RESTARTS):
        yield Attempt(system, directly, "random")


def direct_attempt(system: System, is_even: bool) -> Attempt:
    is_easy = is_even and Feature.ROWS in system.A.offers and system.A.n >= _LARGE_N and system.oversampling >= 3
    return Attempt(system, directly, "flat" if is_easy else "best", is_gaussian_like=is_even)


def _for_a_matrix(system: System, A: GeneralOperator, is_scarce: bool) -> Iterator[Attempt]:
    real, plain = system.is_real, Conditioned(A)
    may_pass_messages = A.can_factor and system.oversampling > 1
    if is_scarce and not A.can_factor:
        note_no_messages(system, f"the singular vectors of this {A.m:,} × {A.n:,} operator would take too long")
    is_scarce = is_scarce and A.can_factor

    if not A.irregularities():
        if is_scarce:
            for start in ("best", *["random"] * 3):
                yield Attempt(system, by_messages, start, is_gaussian_like=True)
        yield direct_attempt(system, is_even=True)
        if may_pass_messages and A.is_cheap_to_factor and not is_scarce:
            yield Attempt(system, by_messages, is_gaussian_like=True)
        else:
            yield Attempt(system, directly, "random" if is_scarce else "spectral", is_gaussian_like=True)
    if floor := _share_of_drowned_rows(system, A):
        strong = plain.with_even_rows(floor)
        strong = strong.whitened(real) if A.can_factor else strong.with_even_columns()
        for start in ("best", "random", "random"):
            yield Attempt(system, directly, start, strong)
    even = plain.equilibrated()
    if is_scarce:
        yield Attempt(system, by_messages, "best", even)  # whitening would throw away what the spectrum says of x
    if not A.can_factor:
        yield Attempt(system, directly, "best", even)
        yield Attempt(system, directly, "random", plain.with_even_rows(0.5).with_even_columns())
        return
    if Feature.EIGENVECTORS not in even.operator.offers:  # whitening is dear for anything but a dense matrix
        yield Attempt(system, directly, "best", even)
    # Correlated complex rows can leave a real signal free to turn its phase. A complex one has no such trouble.
    real = real and (A.is_real or A.m < 5 * A.n)
    white = even.whitened(real)
    balanced = white.balanced(real)
    yield Attempt(system, by_messages if is_scarce else directly, "best", balanced)
    if may_pass_messages:
        yield Attempt(system, by_messages, "best", white)
    yield Attempt(system, directly, "best", plain.with_even_rows(0.5).whitened(real))
    for _ in range(_RESTARTS):
        yield Attempt(system, by_messages if may_pass_messages else directly, "random", balanced)
        yield Attempt(system, directly, "random", balanced)


def _share_of_drowned_rows(system: System, A: GeneralOperator) -> float:
    """Where noise drowns the shortest rows, their y is too large for their length. Those must stay short."""
    lengths = np.sqrt(A.row_powers())
    order = np.argsort(lengths)
    sizes = (np.abs(system.y) * reciprocal(lengths))[order[lengths[order] > 0]]
    if sizes.size < 8 * _GROUPS:
        return 0.0
    typical = np.array([np.median(group) for group in np.array_split(sizes, _GROUPS)])
    drowned = int(np.argmin(typical > 1.7 * typical[-2:].mean()))
    return min((drowned + 1.5) / _GROUPS, 0.75) if drowned else 0.0


def note_no_messages(system: System, reason: str) -> None:
    system.notes.append(
        fault(
            f"Measurements are scarce, but auto went without message passing (vamp): {reason}. "
            "If the fit is poor, add measurements or ask for vamp by name.",
            "no-message-passing",
        )
    )
