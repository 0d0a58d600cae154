"""Why a run failed, and what to change."""

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.matrices import MATRICES
from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import Entry, Standings, enough_for_sparse
from rwf_core.studies.outcomes import Outcome

from ..plotting.style import label
from ..shell.text import listed, plain

_FRUGAL = ("auto", "vamp")  # they work down to a model's practical limit


def troubles(standings: Standings) -> list[str]:
    """A line for each failed run. Runs with the same story share one."""
    stories: dict[str, dict[Outcome, list[str]]] = {}
    for entry in standings.entries:
        if not entry.outcome.is_good:
            story = stories.setdefault(_advice(standings, entry), {})
            story.setdefault(entry.outcome, []).append(label(entry.algorithm))
    return [
        " ".join([*(f"**{listed(names)}: {outcome}.**" for outcome, names in story.items()), advice])
        for advice, story in stories.items()
    ]


def solver_notes(standings: Standings) -> list[str]:
    """What `solve` itself said of each run, without the true signal. Runs with the same note share a line."""
    noted: dict[str, list[str]] = {}
    for entry in standings.entries:
        for note in entry.result.notes:
            noted.setdefault(note, []).append(label(entry.algorithm))
    return [f"**{listed(names)}:** {plain(note)}" for note, names in noted.items()]


def _advice(standings: Standings, entry: Entry) -> str:
    contest, model = standings.contest, MODELS[standings.contest.model]
    if contest.prior_of(entry.algorithm):
        return _on_the_noise(standings, entry) or _on_the_support(standings, entry)
    if contest.sparsity and contest.ratio <= model.information_limit:
        return (
            "Other signals give the same magnitudes, and a method that does not know that the signal is sparse "
            "cannot rule them out."
        ) + " Its step is also too long for so few measurements." * (entry.outcome is Outcome.DIVERGED)
    is_unique = contest.ratio >= 2 * model.information_limit
    if contest.ratio <= model.information_limit or (entry.outcome is Outcome.AMBIGUOUS and not is_unique):
        return (
            "With so few measurements, other signals give the same magnitudes. "
            f"Raise m/n: Auto and VAMP need about {model.practical_limit:g}, and the others more. "
            "Only a prior, such as that the signal is sparse, lets a method go below the limit."
        )
    if entry.outcome is Outcome.AMBIGUOUS:
        return "The fit is as close as was asked, but the error is not small. Lower the tolerance or the noise."
    return (
        _on_the_matrix(standings, entry)
        or _on_the_step(standings, entry)
        or _on_the_noise(standings, entry)
        or _on_the_passes(standings, entry)
        or _on_false_minima(standings, entry)
    )


def _steps(standings: Standings, entry: Entry) -> tuple[float, float] | None:
    """The step that was taken and the default, for an algorithm that has one."""
    default = ALGORITHMS[entry.algorithm].published_step(MODELS[standings.contest.model])
    return (dict(standings.contest.entrants)[entry.algorithm] or default, default) if default else None


def _on_the_matrix(standings: Standings, entry: Entry) -> str:
    kind = MATRICES[standings.contest.matrix]
    if not kind.distort or entry.algorithm == "auto" or (standings.contest.max_passes < 100 and _is_gaining(entry)):
        return ""
    cure = "" if "auto" in dict(standings.contest.entrants) else " Add Auto, which evens out the matrix first."
    return f"The paper assumes Gaussian entries, but here {kind.description}. {kind.consequence}{cure}"


def _on_the_step(standings: Standings, entry: Entry) -> str:
    if not (steps := _steps(standings, entry)):
        return ""
    (step, default), residuals = steps, entry.result.residuals
    if step > default:
        return f"Step {step:g} overshoots. Try a smaller step size, such as the default {default:g}."
    chooses_its_own = entry.algorithm == "auto" and step == default
    # Projection methods wander by design, so a rising misfit alone is no fault of the step.
    bounces = (entry.rings or ALGORITHMS[entry.algorithm].batch_size) and residuals[-1] > 1.5 * residuals.min()
    if not chooses_its_own and (entry.outcome is Outcome.DIVERGED or bounces):
        return f"Step {step:g} is too long for this problem. Try a smaller step size, or more measurements."
    return ""


def _on_the_noise(standings: Standings, entry: Entry) -> str:
    if standings.contest.noise == "outliers" and standings.noise_floor:
        cure = "Lower their share, or raise m/n." if entry.algorithm == "median-rwf" else "Median RWF ignores them."
        return f"The outliers pull the fit away from the signal. {cure}"
    return "The noise drowns the signal. Lower it, or raise m/n." if standings.noise_floor > 0.3 else ""


def _on_the_support(standings: Standings, entry: Entry) -> str:
    contest, steps = standings.contest, _steps(standings, entry)
    if steps and steps[0] > steps[1]:
        return _on_the_step(standings, entry)
    if contest.max_passes < 100 and entry.outcome is Outcome.OUT_OF_PASSES:
        return "Allow more passes."
    k = contest.sparsity or contest.n
    enough = enough_for_sparse(contest.n, k, MODELS[contest.model].is_real)
    return (
        f"The support was not found from {standings.m} measurements. For k = {k}, Auto mostly finds it from about "
        f"{enough:.0f} Gaussian ones, and SPARTA needs more. Raise m/n, lower k, or try another seed."
    )


def _is_gaining(entry: Entry) -> bool:
    return entry.outcome is Outcome.OUT_OF_PASSES and entry.errors[-1] < 0.5 * entry.errors[0]


def _on_the_passes(standings: Standings, entry: Entry) -> str:
    contest, steps = standings.contest, _steps(standings, entry)
    if entry.outcome is not Outcome.OUT_OF_PASSES:
        return ""
    if contest.tol == 0:
        return "With tolerance 0, every run uses all its passes."
    if _is_gaining(entry) or contest.max_passes < 100 or (steps and steps[0] < steps[1]):
        return f"Allow more passes, or try {'a longer step or ' * bool(steps)}more measurements."
    return ""


def _on_false_minima(standings: Standings, entry: Entry) -> str:
    contest, limit = standings.contest, MODELS[standings.contest.model].practical_limit
    if contest.ratio < limit:
        return f"This is close to the limit without a prior. Raise m/n: Auto and VAMP need about {limit:g}."
    if contest.init in ("random", "flat"):
        return (
            "It fell into a false minimum from this blind start. Try a spectral start, Minibatch IRWF or a higher m/n."
        )
    if entry.algorithm in _FRUGAL:
        return (
            f"From m/n = {limit:g} it recovers most clean problems with a few hundred unknowns, but not all. "
            "Raise m/n or n, or try another seed."
        )
    return (
        "With few measurements, the loss has false minima and the start is poor. "
        f"Raise m/n, or try Auto or VAMP, which work down to about {limit:g}."
    )
