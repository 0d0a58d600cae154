"""The default recipe: one attempt after another, until the data are fitted or two attempts agree."""

from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...arrays import Array, norm
from ...metrics import distance
from ...system import System
from ..base import MINIBATCH, Algorithm, Pass, Tuning, steps
from .attempts import Attempt
from .fitting import Fitter
from .plan import Plan, attempts
from .sparse import sparse_passes

_ROUNDING = 1e-15
_BRIEF_FIT = 12  # passes; enough to compare an attempt with the others


def planned_passes(system: System, guess: Array, tuning: Tuning, plan: Plan = attempts) -> Iterator[Pass]:
    """A later attempt shows only once it beats the best so far, so a run that is cut short loses nothing."""
    fitter = Fitter(system)
    best: Pass | None = None
    is_scarce = 1 < system.oversampling < (2.5 if system.A.is_real else 2)

    def shown(latest: Pass) -> Pass:
        return (best if best and not latest.residual < best.residual else latest)._replace(may_settle=False)

    for attempt in plan(system, is_scarce and not tuning.step_was_given):
        seen = start = attempt.given(guess) if best is None and guess.any() else attempt.begin(tuning)
        if best is None:
            yield (
                Pass(guess, system.residual(guess)) if guess.any() and attempt.conditioned else attempt.reported(start)
            )
        before = None
        for seen in attempt.passes(start.z, tuning):
            latest = attempt.reported(seen)
            yield shown(latest._replace(is_moving=_is_moving(before, latest, tuning)))
            before = latest if attempt.conditioned else None
        if attempt.system.residual(seen.z) > start.residual:  # heavy noise can shake z further off than it began
            seen = start
        found = attempt.reported(seen)
        is_promising = attempt.conditioned is None or _is_only_noise(attempt, found)
        if attempt.conditioned:
            for found in fitter.toward_own_weights(found.z):  # noqa: B020
                yield shown(found)
        for latest in islice(fitter.until_level(found.z), None if is_promising else _BRIEF_FIT):
            yield shown(latest)
        is_final = _is_only_noise(attempt, latest) or (best is not None and _agree(attempt, best, latest))
        best = shown(latest)
        if is_final:
            break
    assert best
    yield from fitter.endless(best.z)


def _is_moving(before: Pass | None, latest: Pass, tuning: Tuning) -> bool:
    """Unknowns that A hardly sees can be far off at a residual of `tol`. A few more passes fix them too."""
    if before is None or not _ROUNDING < latest.residual < 0.8 * before.residual:
        return False
    return distance(before.z, latest.z) > 1e3 * tuning.tol * norm(latest.z)


def _is_only_noise(attempt: Attempt, latest: Pass) -> bool:
    """Does it fit more closely than a false minimum could? With few measurements, those fit better."""
    limit = (0.1 if attempt.is_gaussian_like else 0.003) * min(1.0, max(attempt.system.oversampling - 1, 0.1) / 2)
    return attempt.seen(latest.z).residual < limit


def _agree(attempt: Attempt, first: Pass, second: Pass) -> bool:
    """Different attempts hardly ever end in the same false minimum.

    Heavy noise breaks the true minimum up into many that fit alike, and lie as far apart as the noise is large.
    """
    has_few_false_minima = attempt.is_gaussian_like and attempt.system.oversampling >= 2
    fit_alike = has_few_false_minima and abs(first.residual - second.residual) < 0.02 * first.residual
    share, cap = (1.2, 1.0) if fit_alike else (0.3, 0.5)
    return all(
        distance(system.A.forward(a.z), system.A.forward(b.z))
        < share * min(a.residual, b.residual, cap) * system.y_norm
        for system, a, b in (
            (attempt.original, first, second),
            (attempt.system, attempt.seen(first.z), attempt.seen(second.z)),
        )
    )


_SPARSE_AUTO = Algorithm(
    name="auto",
    label="Auto",
    summary="Grows a support from one likely entry after another, and solves least squares on it.",
    formula=r"S = \operatorname{supp} H_K\big(z - \tfrac{\mu}{m} A^*(w \odot r)\big), \quad"
    r"z \leftarrow \arg\min_{\operatorname{supp} v \subseteq S} \|Av - y \odot \operatorname{ph}(u)\|_w",
    source="RWF Lab",
    steps=steps(1.2),  # for the general recipe, which goes first where there are enough measurements for it
    start=None,
    passes=partial(sparse_passes, general=planned_passes),
    batch_size=MINIBATCH,
    scales_itself=True,
    replaces_zero_start=True,
    conditions_itself=True,
    needs_sparsity=True,
)

AUTO = Algorithm(
    name="auto",
    label="Auto",
    summary="Evens out the matrix if need be, searches by minibatch IRWF or message passing, and polishes with RWF.",
    formula=r"z \leftarrow z - \frac{\rho}{n} A_S^* r_S, \quad\text{then}\quad z \leftarrow z - \frac{\mu_t}{m} A^* r",
    source="RWF Lab",
    steps=steps(1.2),  # a slight overshoot is quicker, and shakes z out of shallow false minima
    start=None,
    passes=planned_passes,
    batch_size=MINIBATCH,
    scales_itself=True,
    replaces_zero_start=True,
    conditions_itself=True,
    when_sparse=_SPARSE_AUTO,
)
