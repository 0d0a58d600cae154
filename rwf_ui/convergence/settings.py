"""The Convergence page's settings."""

from dataclasses import replace

from rwf_core.algorithms import ALGORITHMS
from rwf_core.operators.base import Feature
from rwf_core.problems.matrices import MATRICES
from rwf_core.problems.models import MAX_MASK_N, MODELS, PAGE_LIMITS, Model
from rwf_core.problems.noise import typical_level
from rwf_core.problems.signals import SIGNALS
from rwf_core.studies.convergence import Contest
from rwf_core.studies.families import Family, with_a_step

from ..shell.common_settings import (
    INITIALIZER_LABELS,
    MODEL,
    NOISE_HELP,
    NOISE_LABELS,
    RATIO_HELP,
    SEED,
    Labels,
    summaries,
)
from ..shell.controls import Controls
from ..shell.setting_kinds import Choice, Choices, Number

# No simulated model has a known support.
ALGORITHM_LABELS = Labels(ALGORITHMS, lambda algorithm: Feature.SUPPORT not in algorithm.needs)
SPARSE = "sparse"


def is_sparse(controls: Controls) -> bool:
    return controls["signal"] == SPARSE


def _usual_ratio(controls: Controls) -> float:
    if not is_sparse(controls) or _model(controls).uses_masks:
        return 8.0
    return 0.5 if _model(controls).is_real else 0.8


def _model(controls: Controls) -> Model:
    return MODELS[controls["model"]]


def _step(name: str) -> Number:
    algorithm = ALGORITHMS[name]
    return Number(
        f"step_{name}",
        f"{algorithm.label} step",
        lambda controls: algorithm.published_step(_model(controls)) or 1.0,
        f"The step size of {algorithm.label}, in the paper's units. It starts at the default for these measurements.",
        0.001,
        100.0,
        step=0.1,
    )


def _usual_noise(controls: Controls) -> str:
    return "gaussian" if controls["drag"] == "noise" else "none"


def _typical_level(controls: Controls) -> float:
    return typical_level(controls["noise"], _model(controls).uses_masks) if controls.optional("noise") else 0.0


def _matrix(controls: Controls) -> str:
    return "gaussian" if _model(controls).uses_masks else controls["matrix"]


def _usual_algorithms(controls: Controls) -> tuple[str, ...]:
    if is_sparse(controls):
        return ("auto", "sparta", "lbfgs")
    return ("rwf", "wf", "minibatch-irwf") if _matrix(controls) == "gaussian" else ("rwf", "auto")


_STEPS = [_step(name) for name in ALGORITHM_LABELS if ALGORITHMS[name].steps]
_MATRIX_HELP = "\n".join(f"- **{kind.label}**: {kind.description}." for kind in MATRICES.values())
SETTINGS = (
    replace(MODEL, resets=tuple(step.name for step in _STEPS)),
    Number(
        "n",
        "Signal length n",
        lambda controls: 256 if is_sparse(controls) else 128,
        f"The number of unknowns. {PAGE_LIMITS}",
        1,
        MAX_MASK_N,
        stops=(8, 16, 32, 64, 128, 256, 512, 1000, 1500, 2000),
        limit=PAGE_LIMITS,
    ),
    Number("ratio", "Measurements m/n", _usual_ratio, RATIO_HELP, 0.01, 100.0, limit=PAGE_LIMITS),
    Choice("matrix", "Matrix", "gaussian", _MATRIX_HELP, Labels(MATRICES)),
    Choice("noise", "Noise", _usual_noise, NOISE_HELP, {"none": "None"} | NOISE_LABELS, resets=("level",)),
    Number("level", "Level", _typical_level, NOISE_HELP, 0.0, 1e6, step=0.01),
    Choices("algorithms", "Algorithms", _usual_algorithms, summaries(ALGORITHM_LABELS), ALGORITHM_LABELS),
    *_STEPS,
    Choice(
        "signal",
        "Signal shape",
        "waves",
        "The shape is there for your eye. The algorithms know nothing of it, unless it is sparse.",
        {name: name.capitalize() for name in (*SIGNALS, SPARSE)},
    ),
    Number(
        "sparsity",
        "Entries k",
        6,
        "The number of entries that are not zero. Auto and SPARTA are told it, but not where they are.",
        1,
        200,
    ),
    Choice(
        "init",
        "Start",
        "own",
        "Each algorithm starts as its authors chose, or all share one starting point.",
        {"own": "Each one's own"} | {name: f"Shared: {label}" for name, label in INITIALIZER_LABELS.items()},
    ),
    SEED,
    Number("passes", "Most passes", 1000, "A pass reads every measurement once.", 1, 5000, step=100),
    Number("tol", "Tolerance", 1e-10, "Stop at this relative misfit. 0 runs all the passes.", 0.0, 0.1, step=1e-10),
    Number("batch", "Batch size", None, "Rows per update of the incremental methods, on Gaussian models.", 1, 100_000),
    Choice(
        "sampling",
        "Order of batches",
        "shuffle",
        "Shuffling reads each measurement once per pass. The paper's algorithms state independent draws.",
        {"shuffle": "Shuffled", "independent": "Independent draws"},
    ),
    Number(
        "alpha_l", "Lower α", 1.0, "The RWF start ignores magnitudes below this many times ‖x‖.", 0.0, 100.0, step=0.25
    ),
    Number(
        "alpha_u", "Upper α", 5.0, "The RWF start ignores magnitudes above this many times ‖x‖.", 0.0, 100.0, step=0.25
    ),
    Choice(
        "view",
        "Beside the error",
        lambda controls: "support" if is_sparse(controls) else "signal",
        "The estimate against the true signal, or the measurements whose sign is still guessed wrongly. "
        "The support of a sparse signal is the places of its entries that are not zero.",
        {"support": "Support", "signal": "Signal", "signs": "Wrong signs"},
        style="buttons",
    ),
    Choice(
        "axis",
        "Horizontal axis",
        "passes",
        "Passes over the data, or seconds on this server, the start included.",
        {"passes": "Passes", "seconds": "Seconds"},
        style="buttons",
    ),
    Choice("follow", "Signs of", "rwf", "The algorithm whose signs are shown.", ALGORITHM_LABELS),
    Choice(
        "drag",
        "Drag",
        "passes",
        "What the slider in the figure goes through. Every run behind it is computed first, on one problem.",
        {"passes": "Passes", "step": "Step", "ratio": "m/n", "noise": "Noise"},
        style="buttons",
    ),
)


def usable_ratio(controls: Controls) -> float:
    return _model(controls).nearest_ratio(controls["ratio"])


def read_contest(controls: Controls) -> Contest:
    def step(name: str) -> float | None:
        default = ALGORITHMS[name].published_step(_model(controls))
        return None if default is None or controls[f"step_{name}"] == default else controls[f"step_{name}"]

    noise = controls.optional("noise")
    return Contest(
        entrants=tuple((name, step(name)) for name in controls["algorithms"]),
        model=controls["model"],
        n=controls["n"],
        ratio=usable_ratio(controls),
        signal="random" if is_sparse(controls) else controls["signal"],
        noise=noise,
        noise_level=controls["level"] if noise else 0.0,
        seed=controls["seed"],
        init=controls.optional("init"),
        max_passes=controls["passes"],
        tol=controls["tol"],
        batch_size=controls["batch"],
        sampling=controls["sampling"],
        init_thresholds=(controls["alpha_l"], controls["alpha_u"]),
        matrix=_matrix(controls),
        sparsity=controls["sparsity"] if is_sparse(controls) else None,
    )


def read_family(controls: Controls, contest: Contest) -> tuple[Family, int]:
    """The runs behind the figure's slider, and the place of `contest` among them."""
    variable = controls["drag"]
    if variable == "step":
        first = controls.before_drag(f"step_{with_a_step(contest, controls['follow'])}")
    elif variable == "ratio":
        first = _model(controls).nearest_ratio(controls.before_drag("ratio"))
    else:
        first = controls.before_drag("level") if contest.noise else 0.0
    return Family.around(contest, variable, controls["follow"], first)


def settings_at(family: Family, value: float) -> dict[str, object]:
    """What the controls must be for one member."""
    if family.variable == "noise":
        return {"noise": family.contest.noise, "level": value}
    return {f"step_{family.algorithm}" if family.algorithm else "ratio": value}
