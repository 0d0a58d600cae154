"""Each experiment's quick default and the paper's full settings.

They enter the fingerprint of a command's file, so changing one would keep that command from resuming its old files.
"""

from typing import Any

from ... import checks
from ...algorithms import ALGORITHMS
from ...checks import InputError
from ...problems.models import MODELS
from .notation import parse_numbers
from .sweep import TARGETS, Sweep

NOISE_LEVELS = {
    "gaussian": (0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
    "bounded": (0.001, 0.003, 0.01, 0.03, 0.1, 0.3),
    "poisson": (0.0001, 0.001, 0.01, 0.1, 1.0, 10.0),
    "outliers": (0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.45, 0.5, 0.6),
}
RACERS = ("rwf", "twf", "wf", "altmin", "irwf", "minibatch-irwf", "itwf", "kaczmarz", "block-kaczmarz")


def _span(text: str) -> tuple[float, ...]:
    return parse_numbers("preset", text)


def _quick(experiment: str, model: str, noise: str, algorithm: str) -> dict[str, Any]:
    masks = MODELS[model].uses_masks
    match experiment:
        case "phase-transition":
            ratios = _span("2:7:1" if masks else "1.5:6:0.5")
            return {"ratios": ratios, "algorithms": ("rwf", "minibatch-irwf", "twf", "wf")}
        case "initialization":
            inits = ("wf", "twf", "taf", "rwf", "optimal")
            return {"n": (32, 64, 128, 256, 512), "ratios": (6,), "inits": inits, "max_passes": 0, "trials": 20}
        case "noise":
            algorithms = ("rwf", "twf", "median-rwf" if noise == "outliers" else "minibatch-irwf")
            levels = NOISE_LEVELS[checks.choice("noise", noise, NOISE_LEVELS)]
            if masks and noise == "poisson":  # these intensities are n times smaller than Gaussian ones
                levels = tuple(float(f"{level / 100:g}") for level in levels)
            return {
                "n": (128,),
                "algorithms": algorithms,
                "inits": ("own",),
                "noise": noise,
                "levels": levels,
            }
        case "step-size":
            default = ALGORITHMS[algorithm].published_step(MODELS[model]) or 1.0
            steps = tuple(round(default * quarters / 4, 4) for quarters in range(1, 10))
            return {"ratios": (3, 4, 5, 6, 8, 12), "steps": steps, "trials": 5}
        case "scaling":
            rivals = ("rwf", "lbfgs", "phasemax", "phaselift")
            return {"n": (16, 32, 64, 96, 128), "algorithms": rivals, "max_passes": 2000, "trials": 3}
        case _:
            return {"n": (256,), "algorithms": RACERS, "max_passes": 2000, "trials": 3}


def _paper(experiment: str, model: str, noise: str) -> dict[str, Any]:
    """Where the paper's text gives no value, this is ours; docs/paper.md says which."""
    masks = MODELS[model].uses_masks
    size: dict[str, Any] = {"n": (1024 if masks else 1000,), "trials": 10}
    match experiment:
        case "phase-transition":
            algorithms = ("rwf", "minibatch-irwf", "twf", "itwf", "wf")
            ratios = _span("1:8:1" if masks else "2:6:0.1")
            return size | {"ratios": ratios, "algorithms": algorithms, "inits": ("own",), "trials": 100}
        case "initialization":
            return size | {"n": (1000, 2000, 3000, 4000), "inits": ("wf", "twf", "taf", "rwf")}
        case "noise" if noise == "poisson":
            return size | {"algorithms": ("rwf", "twf")} | ({} if masks else {"levels": (0.001, 0.01, 0.1, 1)})
        case "scaling":
            return size | {"n": (16, 32, 64, 128, 256, 512, size["n"][0])}
        case _:
            return size


def preset(experiment: str, paper: bool = False, **chosen: Any) -> Sweep:
    """The experiment's settings, with the `chosen` ones that are not None in place of its own."""
    checks.choice("experiment", experiment, TARGETS)
    chosen = {name: value for name, value in chosen.items() if value is not None}
    model, noise = checks.choice("model", chosen.get("model", "real"), MODELS), chosen.get("noise", "poisson")
    algorithm = next(
        (name for name in chosen.get("algorithms", ()) if name in ALGORITHMS and ALGORITHMS[name].steps), "rwf"
    )
    settings = _quick(experiment, model, noise, algorithm) | (_paper(experiment, model, noise) if paper else {})
    if "sparsity" in chosen and experiment == "phase-transition":
        settings["algorithms"] = ("auto", "sparta", "rwf")
        settings |= {} if MODELS[model].uses_masks else {"ratios": _span("0.1:1:0.1")}
    settings |= chosen
    if "noise" in settings and "levels" not in settings:
        raise InputError(f"noise = {noise!r} needs levels. Give one or more.")
    return Sweep(experiment, **settings)
