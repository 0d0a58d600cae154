"""Numbers quoted from the paper. They are shown beside ours, and always labelled as the paper's."""

from itertools import product

CITATION = (
    "Zhang, Zhou, Liang and Chi, "
    "“Reshaped Wirtinger Flow and Incremental Algorithm for Solving Quadratic System of Equations”"
)

# Its first table: passes to relative error 1e-14 at n = 1000, m = 8n.
PRINTED_PASSES: dict[str, dict[str, float]] = {
    "rwf": {"real": 72, "complex": 177},
    "twf": {"real": 182, "complex": 484},
    "wf": {"real": 217, "complex": 922},
    "altmin": {"real": 6, "complex": 157},
    "irwf": {"real": 9, "complex": 21},
    "minibatch-irwf": {"real": 9, "complex": 21},
    "itwf": {"real": 15, "complex": 28.6},
    "kaczmarz": {"real": 9, "complex": 21},
    "block-kaczmarz": {"real": 8, "complex": 21},
}

# Its Figure 4, as its text describes it: in each pair, the first needs fewer measurements.
_AHEAD = (*product(("minibatch-irwf", "itwf"), ("rwf", "twf", "wf")), ("minibatch-irwf", "itwf"), ("rwf", "wf"))
NEEDS_FEWER = {
    "real": (*_AHEAD, ("twf", "rwf")),
    "complex": (*_AHEAD, ("rwf", "twf")),
    "cdp": (*_AHEAD, ("rwf", "twf")),
}
PAPER_N = 1000


def printed_passes(algorithm: str, model: str, ratio: float) -> float | None:
    """The paper's count, if it has one for this setting."""
    return PRINTED_PASSES.get(algorithm, {}).get(model) if ratio == 8 else None
