"""Timing, and a figure beside its target."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple


class Figure(NamedTuple):
    case: str
    value: float
    unit: str
    detail: str = ""
    at_least: float | None = None
    at_most: float | None = None

    def row(self) -> str:
        is_met = (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )
        target = f"≥ {self.at_least:g}" if self.at_least is not None else f"≤ {self.at_most:g}"
        return (
            f"| {self.case} | {self.value:.3g}{self.unit} | {target}{'' if is_met else ' **missed**'} | {self.detail} |"
        )


def seconds(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def best_times(*works: Callable[[], object], rounds: int) -> list[float]:
    """The works take turns, so that a busy spell on the machine hits them all."""
    return [min(times) for times in zip(*([seconds(work) for work in works] for _ in range(rounds)), strict=True)]
