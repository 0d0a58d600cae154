"""The Design page's formulas and sentences."""

from rwf_core.solving.results import Status
from rwf_core.studies.design.family import Design
from rwf_core.studies.design.presets import PRESET_LABELS, N, preset_name
from rwf_core.studies.design.scores import MEASURES, OUTLIER_SHARES, POISSON_ALPHA, RATIOS, Rules, Score
from rwf_core.studies.design.trials import AMPLE_RATIO, MAX_UPDATES, Ending, Trial

from ..shell.text import listed, number, passes
from .figures import SHOWN_MEDIAN
from .settings import OWN, ROW_LABELS

_TOPICS = {"passes": "passes", "fewest": "measurements needed", "noise": "error under noise", "outliers": "outliers"}


def update_formulas(design: Design) -> list[str]:
    """LaTeX for the move and for r, with only the ingredients in use."""
    rows, count = ("_S", "n") if design.batch else ("", "m")
    descent = rf"\dfrac{{{design.step:g}}}{{{count}}} A{rows}^* r{rows}"
    formulas = [rf"z \leftarrow z - {descent}"]
    if design.momentum:
        formulas = [rf"v \leftarrow {design.momentum:g}\,v - {descent},\ \ z \leftarrow z + v"]
    if design.batch:
        formulas[0] += rf",\ \ |S| = {design.batch}"
    p, weights = design.power, _weights(design)
    misfit = r"(|u| - y)"
    if p != 1:
        slope = _raised("|u|", p - 1)
        misfit = rf"\dfrac{{(|u|^{{{p:g}}} - y^{{{p:g}}})\,{slope}}}{{{p:g}\,{_raised(_RMS, 2 * p - 2)}}}"
    formulas.append(rf"r = {'w' * bool(weights)}\,{misfit}\operatorname{{ph}}(u)")
    return formulas + ["w = " + r"\;".join(weights)] * bool(weights)


_RMS = r"\operatorname{rms}(y)"


def _raised(base: str, exponent: float) -> str:
    return base if exponent == 1 else f"{base}^{{{exponent:.4g}}}"


def _weights(design: Design) -> list[str]:
    factors = (
        (design.gamma, rf"\mathbf 1_{{|u| \ge y/{1 + design.gamma:g}}}"),
        (design.beta, rf"\dfrac{{|u|}}{{|u| + {design.beta:g}\,y}}"),
        (design.misfit, rf"\mathbf 1_{{||u| - y| \le {design.misfit:g}\operatorname{{median}}}}"),
    )
    return [factor for is_used, factor in factors if is_used]


def spelled(measure: str, score: Score) -> str:
    if score.value is None:
        return "none" if measure == "outliers" else "fails"
    if measure == "outliers":
        return f"{score.value:.0%}"
    return f"{score.value:#.2g}" if measure == "noise" else f"{score.value:g}"


def verdict(design: Design, rules: Rules, columns: dict[str, dict[str, Score]]) -> str:
    """Where the design wins, and what that costs."""
    preset = preset_name(design, rules.model)
    if preset == "rwf":
        return (
            "**This is RWF itself.** Add momentum, drop the doubtful rows or shrink the batch, and see what it costs."
        )
    if all(column[OWN].value is None for column in columns.values()):
        return f"**Your design solves none of the four tests.** {advice(design, columns['passes'][OWN].behind)}"

    def where(winner: str, loser: str) -> list[str]:
        return [
            f"{_TOPICS[name]} ({spelled(name, column[OWN])} against {spelled(name, column['rwf'])})"
            for name, column in columns.items()
            if MEASURES[name].beats(column[winner], column[loser])
        ]

    wins, costs = where(OWN, "rwf"), where("rwf", OWN)
    subject = f"This is {PRESET_LABELS[preset]}. It" if preset else "Your design"
    if wins:
        price = f"It pays in {listed(costs)}." if costs else "It pays nothing for that on these problems."
        sentences = [f"{subject} **beats RWF** in {listed(wins)}.", price]
    else:
        sentences = [f"{subject} **does not beat RWF**: it " + (f"loses in {listed(costs)}." if costs else "ties.")]
    if records := [
        _TOPICS[name]
        for name, column in columns.items()
        if all(MEASURES[name].beats(column[OWN], column[rival]) for rival in PRESET_LABELS if rival != preset)
    ]:
        sentences.append(f"In {listed(records)} it is **the best on the card**.")
    if columns["passes"][OWN].value is None:
        sentences.append(advice(design, columns["passes"][OWN].behind))
    return " ".join(sentences)


def advice(design: Design, ending: Ending) -> str:
    """For a run that did not converge on ample, clean data."""
    if ending.status is Status.DIVERGED:
        return "Its runs diverge: shorten the step" + (" or lower the momentum." if design.momentum else ".")
    if ending.status is Status.MAX_PASSES:
        return "Its passes run out: lengthen the step if the error falls steadily, and shorten it if not."
    return "Its runs stall short of the signal: try a shorter step, a spectral start, or dropping fewer rows."


def _problem(trial: Trial) -> str:
    noise = {None: "no noise", "poisson": "Poisson noise", "outliers": f"{trial.noise_level:.0%} outliers"}
    return f"m/n = {trial.ratio:g}, {noise[trial.noise]}"


def run_sentence(row: str, ending: Ending) -> str:
    how = {Status.DIVERGED: "diverges, to", Status.MAX_PASSES: "runs out of passes at", Status.SETTLED: "settles at"}
    verb = "reaches" if ending.is_recovered else how.get(ending.status, "fits the data, but at")
    result = f"error {number(ending.error)} in {passes(ending.passes)}"
    return f"**{ROW_LABELS[row]}** {verb} {result} ({_problem(ending.trial)})."


def method(design: Design, rules: Rules) -> str:
    points = [
        f"All algorithms solve the same {rules.trials} problems with n = {N}, at m/n = {AMPLE_RATIO:g} unless stated. "
        "The presets have their published steps and starts. ✓ and ✗ compare your design with RWF.",
        "**Passes to converge:** the median, to a residual of 10⁻¹⁰. A pass reads every row once.",
        f"**Fewest m/n:** where at least {rules.majority} of the problems are still recovered to an error of 10⁻⁵, "
        f"found by bisection from {RATIOS[0]:g} down to {RATIOS[-1]:g}.",
        f"**Error under noise:** the median, under the paper's Poisson noise with α = {POISSON_ALPHA:g}.",
        "**Outliers survived:** the same vote, with a share of the magnitudes raised by 10 to 30 times their typical "
        f"size, from {OUTLIER_SHARES[0]:.0%} to {OUTLIER_SHARES[-1]:.0%}.",
        "Medians within a tenth of each other tie. A narrow win may be luck: try another seed, or more problems.",
        r"In the formulas, $u = Az$ and $\operatorname{ph}(u) = u/|u|$. The pull is drawn for a real measurement of "
        f"typical size, when the median misfit is {SHOWN_MEDIAN:g} y.",
    ]
    if design.batch:
        points.append(f"A run also ends after {MAX_UPDATES:,} updates, which small batches reach before the last pass.")
    return "\n".join(f"- {point}" for point in points)
