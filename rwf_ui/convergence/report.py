"""The Convergence page's verdicts, table, CSV and script."""

import inspect
from collections.abc import Callable
from typing import Any

from rwf_core import simulate, solve
from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.matrices import MATRICES
from rwf_core.problems.noise import NOISE_MODELS
from rwf_core.studies.convergence import Contest, Standings
from rwf_core.studies.outcomes import Outcome

from ..plotting.style import label
from ..shell.text import duration, listed, number, passes, table


def verdict(standings: Standings) -> str:
    """A sentence on the runs that went well, and one on the noise."""
    sentences = []
    recovered = sorted((e for e in standings.entries if e.outcome is Outcome.RECOVERED), key=lambda e: e.result.passes)
    if recovered:
        first, *others = recovered
        rest = listed([f"{label(entry.algorithm)} in {entry.result.passes}" for entry in others])
        lead = f"{label(first.algorithm)} recovered the signal in {passes(first.result.passes)}"
        sentences.append(f"{lead}, {rest}." if rest else f"{lead}.")
    if recovered and standings.m < standings.contest.n and standings.contest.sparsity:
        sentences.append(
            f"That took {standings.m} measurements for {standings.contest.n} unknowns, since only "
            f"{standings.contest.sparsity} of them are not zero."
        )
    if floored := [entry for entry in standings.entries if entry.outcome is Outcome.NOISE_FLOOR]:
        errors = listed([f"{label(entry.algorithm)} at error {number(entry.errors[-1])}" for entry in floored])
        sentences.append(f"Noise stopped {errors}.")
    if MATRICES[standings.contest.matrix].distort and any(
        entry.algorithm == "auto" and entry.outcome.is_good for entry in standings.entries
    ):
        sentences.append(
            "Auto evens out the matrix first. Scaling a row together with its magnitude, or changing the basis of x, "
            "leaves the problem the same, and makes the loss a round bowl again."
        )
    if standings.noise_floor:
        contest = standings.contest
        sentences.append(
            f"The SNR is {standings.snr_db:.1f} dB, and the stability theorem bounds RWF's error by a multiple of "
            f"the dotted level, {number(standings.noise_floor)}. The noise setting {contest.noise_level:g} is "
            f"{NOISE_MODELS[str(contest.noise)].level_means}."
        )
    return " ".join(sentences)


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


def update_rules(contest: Contest) -> str:
    algorithms = [ALGORITHMS[name] for name, _ in contest.entrants]
    return "\n\n".join(f"**{a.label}.** {a.summary} :gray[({a.source})]\n\n$$\n{a.formula}\n$$" for a in algorithms)


def script(contest: Contest) -> str:
    """A program that prints the table's passes and errors. Every value in it has passed the contest's checks."""

    def spelled(function: Callable, arguments: dict[str, Any], always: tuple[str, ...]) -> str:
        defaults = inspect.signature(function).parameters
        return ", ".join(f"{k}={v!r}" for k, v in arguments.items() if k in always or v != defaults[k].default)

    options = spelled(solve, contest.solve_arguments(), ("seed",))
    if told := {name: k for name, _ in contest.entrants if (k := contest.prior_of(name))}:
        options += f", sparsity={told!r}.get(name)"
    return (
        "import rwf_core as rwf\n\n"
        f"p = rwf.simulate({spelled(simulate, contest.simulate_arguments(), ('model', 'n', 'ratio', 'seed'))})\n"
        f"steps = {dict(contest.entrants)!r}  # None is the default step\n"
        "for name, step in steps.items():\n"
        f"    r = rwf.solve(p.A, p.y, name, step=step, truth=p.x, {options})\n"
        '    print(name, r.status, r.passes, f"{r.errors[-1]:.1e}")\n'
    )
