"""Which variant of an algorithm runs on a problem, or why none can. This is decided before any work is done."""

from ..algorithms import ALGORITHMS
from ..algorithms.base import Algorithm
from ..checks import InputError
from ..operators.base import Operator


def suited(algorithm: Algorithm, A: Operator, sparsity: int | None) -> Algorithm:
    check_sparsity_use(algorithm, sparsity)
    if sparsity is not None:
        _check_sparse_problem(A, sparsity)
        return algorithm.when_sparse or algorithm
    variant = algorithm.suited_to(A)
    if variant.runs_on(A):
        return variant
    fault = f"cannot solve {A.description}"
    if lacking := variant.needs - A.offers:
        fault = f"needs {min(lacking)}, which {A.description} does not offer"
    elif not A.has_only_recipes:
        fault = size_fault(variant, A.m, A.n) or fault
    others = ", ".join(name for name, other in ALGORITHMS.items() if other.runs_on(A))
    raise InputError(f"algorithm = {variant.name!r} {fault}. Choose one of: {others}.")


def size_fault(algorithm: Algorithm, m: int, n: int) -> str | None:
    if algorithm.largest is None or algorithm.fits(m, n):
        return None
    most = algorithm.largest
    return f"is limited to n ≤ {most.n:,} and m ≤ {most.m:,}, and this problem has n = {n:,} and m = {m:,}"


def check_sparsity_use(algorithm: Algorithm, sparsity: int | None) -> None:
    if sparsity is None and algorithm.needs_sparsity:
        raise InputError(
            f"algorithm = {algorithm.name!r} is for sparse signals. Give sparsity, the most entries that are not zero."
        )
    if sparsity is not None and not algorithm.takes_sparsity:
        takers = " or ".join(name for name, other in ALGORITHMS.items() if other.takes_sparsity)
        raise InputError(
            f"sparsity = {sparsity} is of no use to algorithm = {algorithm.name!r}. Choose {takers}, or leave it out."
        )


def _check_sparse_problem(A: Operator, sparsity: int) -> None:
    if A.has_only_recipes or not A.mixes_at_random:
        raise InputError(f"sparsity = {sparsity} is for a matrix or masks, not for {A.description}. Leave it out.")
    if sparsity > A.n:
        raise InputError(
            f"sparsity = {sparsity} is more than the signal's {A.n:,} entries. Give a whole number from 1 to {A.n}."
        )
