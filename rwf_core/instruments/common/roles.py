"""Which array is which: by the usual names first, and then by shape."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...checks import InputError
from ...files.names import PLAINLY, Y_ROLES, Role
from .appearance import SMALLEST_PATTERN, could_be_magnitudes, is_axis
from .choices import NONE, Choices
from .inventory import Candidate, find, listed
from .matching import by_values, shapes_fit
from .unmodeled import lone_array, refuse_other_shapes, refuse_photograph

_MAX_PAIRS = 50  # more than one is already ambiguous


class ChoiceNeeded(InputError):
    """The files could be read, but do not say which array is which."""


@dataclass(frozen=True)
class Pairing:
    kind: Role  # the operator's
    operator: Candidate | None  # the matrix, the masks or the support; a pattern may have none
    y: Candidate

    @property
    def strength(self) -> int:
        return sum(each.naming.strength for each in (self.operator, self.y) if each and each.naming)


_ANY_KIND = (Role.MATRIX, Role.MASKS, Role.SUPPORT)

Operators = list[tuple[Candidate, tuple[Role, ...]]]


def pair_up(candidates: list[Candidate], choices: Choices) -> Pairing:
    """The measurements, and what made them."""
    taken = [find(candidates, "bad_pixels", choices.bad_pixels)] if choices.bad_pixels not in (None, NONE) else []
    pool = [each for each in candidates if each not in taken]
    axes: list[Candidate] = []
    for operators, ys in _attempts(pool, choices):
        pairings = _pairings(operators, ys)
        axes += [each.y for each in pairings if not choices.y and each.y.size >= SMALLEST_PATTERN and is_axis(each.y)]
        if pairings := [each for each in pairings if each.y not in axes]:
            return _only(pairings, pool)
    pool = [each for each in pool if each not in axes]
    if axes and not any(each.role not in _ANY_KIND and could_be_magnitudes(each) for each in pool if each.shape[1:]):
        first, last = axes[0].values[[0, -1]]
        raise InputError(f"{axes[0]} only counts from {first:g} to {last:g}, as an axis does. Give the measurements.")
    return _pattern_alone(pool, choices)


def _chosen_operator(pool: list[Candidate], choices: Choices) -> Operators:
    named = (("matrix", choices.matrix), ("masks", choices.masks), ("support", choices.support))
    return [
        (find(pool, argument, name), (kind,))
        for (argument, name), kind in zip(named, _ANY_KIND, strict=True)
        if name not in (None, NONE)
    ]


def _attempts(pool: list[Candidate], choices: Choices) -> Iterator[tuple[Operators, list[Candidate]]]:
    """Ever less likely readings. A plain name is never overruled: if its array does not fit, that is an error."""
    if choices.support == NONE:
        return
    chosen_operators = _chosen_operator(pool, choices)
    chosen_ys = [find(pool, "y", choices.y)] if choices.y else []
    plain = [each for each in pool if not each.stored.is_fallback and each not in chosen_ys]

    def is_firm(each: Candidate) -> bool:
        return bool(each.naming and each.naming.strength == PLAINLY and not each.is_named_by_file)

    named: Operators = [
        (each, (Role.MATRIX, Role.MASKS) if each.role is Role.MATRIX and len(each.shape) == 3 else (each.role,))
        for each in plain
        if each.role in _ANY_KIND
    ]
    named_ys = [each for each in plain if each.role in Y_ROLES]
    unnamed = [each for each in plain if each.role is None]
    ys = chosen_ys or named_ys or unnamed
    firm = chosen_operators or [(each, kinds) for each, kinds in named if is_firm(each)]
    firm_ys = chosen_ys or [each for each in named_ys if is_firm(each)]
    yield chosen_operators or named, ys
    masks = [each for each in plain if each.role is Role.MASK]
    yield firm or [(each, (Role.MASKS, Role.SUPPORT)) for each in masks], ys
    yield firm or [(each, _ANY_KIND) for each in unnamed], ys
    yield firm or [(each, (Role.MATRIX,)) for each in plain if each.role is Role.TRUTH], ys  # X, as in statistics
    # Weak names, and the names of files, may mislead.
    loose = [
        each
        for each in plain
        if not is_firm(each) and (each.role in (None, *_ANY_KIND, *Y_ROLES) or each.is_named_by_file)
    ]
    loose = [each for each in loose if each.role not in (Role.MASK, Role.DETECTOR_MASK, Role.BAD_PIXELS, Role.TRUTH)]
    operators = firm or [(each, _ANY_KIND) for each in loose]
    yield operators, firm_ys or loose
    if not chosen_ys:
        yield operators, [each for each in pool if each.stored.is_fallback]
    if not firm_ys and len(plain) == len({each.file for each in plain}) == 2:  # R heads any vector with "x"
        matrices = [each for each, _ in firm] or plain
        yield (
            [(each, (Role.MATRIX,)) for each in matrices],
            [e for e in plain if len(e.shape) > 1 or could_be_magnitudes(e)],
        )


def _pairings(operators: Operators, ys: list[Candidate]) -> list[Pairing]:
    pairings = []
    for y in ys:
        for operator, kinds in operators:
            if y.stored.is_fallback and operator.file == y.file and not (y.stored.column_major or y.stored.is_picture):
                continue  # a column of that very table
            fitting = [kind for kind in kinds if operator is not y and shapes_fit(kind, operator, y)]
            if len(kinds) > 1 and fitting and not (could_be_magnitudes(y) or y.role in Y_ROLES):
                continue
            pairings += [
                Pairing(kind, operator, y) for kind in (by_values(fitting, operator, y) if len(kinds) > 1 else fitting)
            ]
            if len(pairings) > _MAX_PAIRS:
                return pairings
    return pairings


def _only(pairings: list[Pairing], pool: list[Candidate]) -> Pairing:
    pairings = [each for each in pairings if each.y.stored.kind != "c"] or pairings
    if len(pairings) > 1:
        pairings = [each for each in pairings if not is_axis(each.y)] or pairings
    if len(pairings) > 1:
        pairings = [each for each in pairings if could_be_magnitudes(each.y)] or pairings
    # A support next to masks or a matrix is prior knowledge, not what made the measurements.
    pairings = [each for each in pairings if each.kind is not Role.SUPPORT] or pairings
    strongest = max(each.strength for each in pairings)
    best = [each for each in pairings if each.strength == strongest]
    if len(best) == 1:
        return best[0]
    ys, operators = dict.fromkeys(each.y for each in best), dict.fromkeys(each.operator for each in best)
    doubts = [f"the measurements could be any of {listed(ys)}"] if len(ys) > 1 else []
    if len(operators) > 1:
        doubts.append(f"the {best[0].kind.name.lower()} could be any of {listed(operators)}")
    others = [each for each in pool if not each.stored.is_fallback and (len(ys) < 2 or each not in ys)]
    others = [each for each in others if len(operators) < 2 or each not in operators]
    also = f" There is also {listed(others)}." if others else ""
    raise ChoiceNeeded(f"It is not clear which array is which: {', and '.join(doubts)}.{also} Choose by name.")


def _pattern_alone(pool: list[Candidate], choices: Choices) -> Pairing:
    """One diffraction pattern, whose support is not known."""
    plain = [each for each in pool if not each.stored.is_fallback]
    operators = [each for each, _ in _chosen_operator(pool, choices)]
    if choices.support != NONE:
        operators = operators or [each for each in plain if each.role in _ANY_KIND and each.naming[1] > 1]  # type: ignore[index]
    ys = [find(pool, "y", choices.y)] if choices.y else [each for each in plain if each.role in Y_ROLES]
    if operators and ys:
        if len(operators[0].shape) == len(ys[0].shape) == 2 and max(operators[0].shape) in ys[0].shape:
            raise ChoiceNeeded(
                f"{ys[0]} does not fit {operators[0]}. If it holds the measurements of several signals, "
                "save each signal's as an array of its own, and choose one by name."
            )
        raise ChoiceNeeded(
            f"{listed(ys)} does not fit {listed(operators)}. A matrix needs one measurement for each row, "
            "masks need patterns of their own shape, and a support must lie within its pattern. "
            f"In all there are: {listed(plain)}."
        )
    frames = [each for each in ys or plain if len(each.shape) == 2 and each.role in (None, *Y_ROLES)]
    if not choices.y:
        frames = [each for each in frames if min(each.shape) >= SMALLEST_PATTERN]
        frames = [each for each in frames if could_be_magnitudes(each) and not each.is_binary]
    # Beside a vector without a name, a table without a name is more likely a matrix that does not match.
    vectors = [each for each in plain if len(each.shape) == 1 and each.size >= SMALLEST_PATTERN]
    has_vectors = any(each.role is None and not is_axis(each) for each in vectors)
    if frames and not operators and (ys or not has_vectors):
        pairing = _only([Pairing(Role.SUPPORT, None, frame) for frame in frames], pool)
        if not (choices.kind or choices.y):
            refuse_photograph(pairing.y)
        return pairing
    if not operators and (alone := lone_array(ys if choices.y else plain)):
        if choices.kind and len(alone.shape) == 1:
            return Pairing(Role.SUPPORT, None, alone)
        refuse_other_shapes(alone)
    if len(plain) == 1:
        lacking = "the matrix or the masks" if could_be_magnitudes(plain[0]) and not operators else "the magnitudes"
        raise InputError(
            f"There is only one array, {plain[0]}. Give {lacking} too, in the same file or a second one."
            + " In one table, head their column y." * (lacking == "the magnitudes" and not plain[0].stored.name)
        )
    raise ChoiceNeeded(
        f"No two arrays fit together: {listed(plain)}. A matrix needs one measurement for each row, "
        "and masks need patterns of their own shape. Check the files, or choose by name."
    )
