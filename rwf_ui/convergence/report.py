"""The Convergence page's verdicts, table, CSV and script."""

import inspect
from collections.abc import Callable
from typing import Any

from rwf_core import simulate, solve
from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.convergence import Contest, Entry, Standings
from rwf_core.studies.outcomes import Outcome

from ..plotting.style import label
from ..shell.text import duration, listed, number, passes, table

_GOOD = (Outcome.RECOVERED, Outcome.NOISE_FLOOR)


def verdict(standings: Standings) -> str:
    """A sentence on the runs that went well, and one on the noise."""
    sentences = []
    recovered = sorted((e for e in standings.entries if e.outcome is Outcome.RECOVERED), key=lambda e: e.result.passes)
    if recovered:
        first, *others = recovered
        rest = listed([f"{label(entry.algorithm)} in {entry.result.passes}" for entry in others])
        lead = f"{label(first.algorithm)} recovered the signal in {passes(first.result.passes)}"
        sentences.append(f"{lead}, {rest}." if rest else f"{lead}.")
    if floored := [entry for entry in standings.entries if entry.outcome is Outcome.NOISE_FLOOR]:
        errors = listed([f"{label(entry.algorithm)} at error {number(entry.errors[-1])}" for entry in floored])
        sentences.append(f"Noise stopped {errors}.")
    if standings.noise_floor:
        contest = standings.contest
        sentences.append(
            f"The SNR is {standings.snr_db:.1f} dB, and the stability theorem bounds RWF's error by a multiple of "
            f"the dotted level, {number(standings.noise_floor)}. The noise setting {contest.noise_level:g} is "
            f"{NOISE_MODELS[str(contest.noise)].level_means}."
        )
    return " ".join(sentences)


def troubles(standings: Standings) -> list[str]:
    """Why each failed run probably failed, and what to change. Runs with the same story share a line."""
    stories: dict[tuple[Outcome, str], list[str]] = {}
    for entry in standings.entries:
        if entry.outcome not in _GOOD:
            stories.setdefault((entry.outcome, _advice(standings, entry)), []).append(label(entry.algorithm))
    return [f"**{listed(names)}: {outcome}.** {advice}" for (outcome, advice), names in stories.items()]


def _advice(standings: Standings, entry: Entry) -> str:
    contest, algorithm = standings.contest, ALGORITHMS[entry.algorithm]
    default = algorithm.published_step(MODELS[contest.model]) or 1.0
    step = dict(contest.entrants)[entry.algorithm] or default
    residuals = entry.result.residuals
    needed = 2 * MODELS[contest.model].information_limit
    is_hopeless = contest.ratio <= needed / 2  # no more measurements than real unknowns
    if is_hopeless or (entry.outcome is Outcome.AMBIGUOUS and contest.ratio < needed):
        return f"With so few measurements, other signals give the same magnitudes. Raise m/n to {needed} or more."
    if entry.outcome is Outcome.AMBIGUOUS:
        return "The fit is as close as was asked, but the error is not small. Lower the tolerance or the noise."
    if step > default:
        return f"Step {step:g} overshoots. Try a smaller step size, such as the default {default:g}."
    if entry.outcome is Outcome.DIVERGED or residuals[-1] > 1.5 * residuals.min():
        return f"Step {step:g} is too long for this problem. Try a smaller step size, or more measurements."
    if contest.noise == "outliers" and standings.noise_floor:
        cure = "Lower their share, or raise m/n." if entry.algorithm == "median-rwf" else "Median RWF ignores them."
        return f"The outliers pull the fit away from the signal. {cure}"
    if standings.noise_floor > 0.3:
        return "The noise drowns the signal. Lower it, or raise m/n."
    if entry.outcome is Outcome.OUT_OF_PASSES:
        if contest.tol == 0:
            return "With tolerance 0, every run uses all its passes."
        if entry.errors[-1] < 0.5 * entry.errors[0] or contest.max_passes < 100 or step < default:
            return "Allow more passes, or try a longer step or more measurements."
    if contest.init in ("random", "flat"):
        return (
            "It fell into a false minimum from this blind start. Try a spectral start, Minibatch IRWF or a higher m/n."
        )
    cure = "Raise m/n." if entry.algorithm == "auto" else "Raise m/n, or try Auto."
    return f"With few measurements, the loss has false minima and the start is poor. {cure}"


def results_table(standings: Standings) -> str:
    rows = [
        (label(e.algorithm), e.outcome, e.result.passes, duration(e.result.seconds[-1]), number(e.errors[-1]))
        for e in standings.entries
    ]
    return table(("Algorithm", "Outcome", "Passes", "Time", "Error"), rows)


def curves_csv(standings: Standings) -> str:
    lines = ["algorithm,pass,seconds,error,residual"]
    for entry in standings.entries:
        history = zip(entry.result.seconds, entry.errors, entry.result.residuals, strict=True)
        lines += [f"{entry.algorithm},{k},{t:.6f},{error},{residual}" for k, (t, error, residual) in enumerate(history)]
    return "\n".join(lines) + "\n"


def script(contest: Contest) -> str:
    """A program that prints the table's passes and errors. Every value in it has passed the contest's checks."""

    def spelled(function: Callable, arguments: dict[str, Any], always: tuple[str, ...]) -> str:
        defaults = inspect.signature(function).parameters
        return ", ".join(f"{k}={v!r}" for k, v in arguments.items() if k in always or v != defaults[k].default)

    options = spelled(solve, contest.solve_arguments(), ("seed",))
    return (
        "import rwf_core as rwf\n\n"
        f"p = rwf.simulate({spelled(simulate, contest.simulate_arguments(), ('model', 'n', 'ratio', 'seed'))})\n"
        f"steps = {dict(contest.entrants)!r}  # None is the default step\n"
        "for name, step in steps.items():\n"
        f"    r = rwf.solve(p.A, p.y, name, step=step, truth=p.x, {options})\n"
        '    print(name, r.status, r.passes, f"{r.errors[-1]:.1e}")\n'
    )
