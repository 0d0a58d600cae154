"""How an incremental method walks through the rows of a matrix."""

from collections.abc import Callable, Iterable, Iterator

from ..arrays import Array
from .base import Batching, Block


def row_batches(m: int, batching: Batching, batch: Callable[[Array], Block]) -> Iterator[Iterable[Block]]:
    """The batches of one pass after another. `batch` gathers the rows with the given indices."""
    size, rng = min(batching.size, m), batching.rng
    starts = range(0, m, size)
    if batching.sampling == "independent":
        while True:
            yield (batch(rng.choice(m, size, replace=False)) for _ in starts)
    # Rows are dealt into batches once, and each pass shuffles the batches: gathering fresh rows
    # for every batch would cost more than the update itself.
    order = rng.permutation(m)
    batches = [batch(order[first : first + size]) for first in starts]
    while True:
        yield [batches[i] for i in batching.order(len(batches))]
