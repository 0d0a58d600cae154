"""Which attempts `auto` makes on coded diffraction."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...algorithms.auto import AUTO, planned_passes
from ...algorithms.auto.attempts import Attempt, by_messages
from ...algorithms.auto.plan import direct_attempt, note_no_messages
from ...system import System

_MAX_MESSAGES = 2**22  # measurements; message passing holds several fields at once
_FEW_UNKNOWNS = 2**14


def _attempts(system: System, is_scarce: bool) -> Iterator[Attempt]:
    # Message passing cannot use non-negativity, which is worth more than it is.
    may_pass_messages = system.constraint != "nonnegative"
    if may_pass_messages and system.A.m > _MAX_MESSAGES:
        may_pass_messages = False
        if is_scarce:
            note_no_messages(system, f"more than {_MAX_MESSAGES:,} measurements would take too much memory")
    if is_scarce and may_pass_messages:
        yield Attempt(system, by_messages, is_gaussian_like=system.A.lighting.batch_peak == 1)
    yield direct_attempt(system, system.A.lighting.batch_peak == 1)
    # A large signal with enough measurements has no false minima to speak of: what stopped it is noise.
    if (
        may_pass_messages
        and system.oversampling > 1
        and (system.A.n <= _FEW_UNKNOWNS or system.A.lighting.batch_peak > 1)
    ):
        yield Attempt(system, by_messages, "random" if is_scarce else "best")


RECIPES = {"auto": replace(AUTO, passes=partial(planned_passes, plan=_attempts))}
