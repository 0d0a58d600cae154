"""Numbers quoted from the paper. They are shown beside ours, and always labelled as the paper's."""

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


def printed_passes(algorithm: str, model: str, ratio: float) -> float | None:
    """The paper's count, if it has one for this setting."""
    return PRINTED_PASSES.get(algorithm, {}).get(model) if ratio == 8 else None
