"""Is a matrix as even as a Gaussian one? Each limit lies far above what chance gives such a matrix."""

import numpy as np

from ..arrays import Array, power

UNEVEN_ROWS = "its rows are of very uneven size"
UNEVEN_COLUMNS = "its columns are of very uneven size"
HEAVY_TAILS = "a few of its entries are far larger than the rest"
CORRELATED = "its columns are correlated, or share a mean"
DEPENDENT = "some of its columns are nearly dependent"
SPARSE = "most of its entries are zero"
_COMPARED_ROWS = 64


def sampled_rows(m: int, thorough: bool) -> Array:
    """Spread over the whole matrix, whose rows may be sorted."""
    return np.random.default_rng(0).choice(m, min(m, 1024 if thorough else 96), replace=False)


def is_uneven(powers: Array, terms: int) -> bool:
    """Are these sums of `terms` squares each more spread out than sums of Gaussian squares? Empty ones do no harm."""
    lit = powers[powers > 0]
    if not lit.size:
        return False
    ratios = lit / lit.mean()
    chance = 2 / terms
    return bool(ratios.var() > 0.1 + 3 * chance or ratios.max() > 2 + 7 * chance**0.5 + 15 * chance)


def survey(rows: Array) -> list[str]:
    """What is irregular about a matrix, judged by some of its rows."""
    count, n = rows.shape
    squares, found = power(rows), []
    row_powers = squares.sum(1)
    if is_uneven(row_powers, n):
        found.append(UNEVEN_ROWS)
    row_scale = reciprocal(row_powers)
    column_powers = row_scale @ squares
    if is_uneven(column_powers, count):
        found.append(UNEVEN_COLUMNS)
    column_scale = reciprocal(column_powers)
    if min(count, n) < 8:
        return found
    even = squares * row_scale[:, None] * column_scale
    if np.vdot(even, even) * even.size > 5 * even.sum() ** 2:  # the kurtosis, which is 3 for real Gaussian entries
        return [SPARSE if np.count_nonzero(rows) < rows.size / 2 else HEAVY_TAILS]  # which explains the rest
    few = rows[:_COMPARED_ROWS] * np.sqrt(column_scale)
    few *= np.sqrt(reciprocal(power(few).sum(1)))[:, None]
    overlaps = power(few @ few.conj().T)
    mean_overlap = (overlaps.sum() - overlaps.trace()) / (len(few) * (len(few) - 1))
    if n * mean_overlap > 1.25 + 10 / len(few):  # independent rows overlap by 1/n
        found.append(CORRELATED)
    return found


def reciprocal(values: Array) -> Array:
    """1 / values, and 0 for 0."""
    return np.divide(1, values, out=np.zeros_like(values), where=values > 1e-300)
