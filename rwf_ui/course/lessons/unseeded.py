"""A task that is the same for every student."""

from collections.abc import Callable

from ..lesson import Feedback, Result, Task


def same_for_all(
    text: str,
    controls: tuple[str, ...],
    check: Callable[[Result], Feedback],
    query: str = "",
    also_free: tuple[str, ...] = (),
) -> Callable[[int], Task[Result]]:
    return lambda _: Task(
        text=text,
        controls=controls,
        check=lambda result, _: check(result),
        query=query,
        also_free=also_free,
        hints=(),
        solutions=(),
    )
