"""Where a contest differs from the paper's race, and why."""

from rwf_core.algorithms import ALGORITHMS
from rwf_core.problems.models import MODELS
from rwf_core.studies.convergence import Contest


def differences(contest: Contest) -> str:
    names, model = set(dict(contest.entrants)), MODELS[contest.model]
    reasons = [
        "Its race counts passes to error 10⁻¹⁴ at n = 1000 and m = 8n, all from RWF's start. "
        "A solver cannot see the error, so these runs stop on the misfit."
    ]
    if contest.sparsity:
        reasons.append("It assumes nothing about the signal: the sparse methods came later.")
    if contest.init is None and any(ALGORITHMS[name].start is not ALGORITHMS["rwf"].start for name in names):
        reasons.append("Here each algorithm takes its own start.")
    if "wf" in names and model.is_real:
        reasons.append(
            "Real WF is slower than in its table: it does not state all of WF's settings, so we use its authors'."
        )
    if names & {"twf", "itwf"}:
        reasons.append("TWF and ITWF are faster than in its table; we use their authors' published settings.")
    if contest.sampling == "shuffle" and any(ALGORITHMS[name].batch_size for name in names - {"auto"}):
        reasons.append(
            "Batches are shuffled: it states independent draws, but its pass counts need every row once per pass."
        )
    if "altmin" in names:
        reasons.append("AltMin takes less time here, because it factors A once and does not solve afresh in each pass.")
    return "**Compared with the paper.** " + " ".join(reasons)
