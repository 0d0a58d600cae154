"""Lessons on what is lost with the phases, and on the two losses."""

from rwf_core.arrays import Array
from rwf_core.studies.convergence import Standings
from rwf_core.studies.landscape import Fate
from rwf_core.studies.spoiled_spectrum import Spoiled

from ..lesson import Feedback, Guess, Lesson
from .contests import has_recovered, run_of
from .unseeded import same_for_all

Descents = dict[str, tuple[Array, Fate]]
_SAME_HARM = 0.05
_WF_PASSES = 215


def _explain_phases(spoiled: Spoiled) -> str:
    return (
        f"The error is {spoiled.magnitude_error:.2f} with spoiled magnitudes, and {spoiled.phase_error:.2f} with "
        "spoiled phases. An edge is a place where many waves peak together. Wrong heights leave the peaks in place, "
        "but wrong phases move them apart. Yet the phases are just what a detector loses."
    )


def _check_phases(spoiled: Spoiled) -> Feedback:
    gap = spoiled.phase_error - spoiled.magnitude_error
    errors = f"error {spoiled.phase_error:.2f} against {spoiled.magnitude_error:.2f}"
    if gap > _SAME_HARM:
        return Feedback(f"The phases still do more harm: {errors}. Turn them less.")
    if gap < -_SAME_HARM:
        return Feedback(f"Now the phases do less harm: {errors}. Turn them more.")
    return Feedback(f"Turns of up to {spoiled.degrees}° already do as much harm: {errors}.", True)


PHASES = Lesson(
    name="phases",
    title="Magnitudes and phases",
    page="start",
    query="turn=90",
    setup="A picture is a sum of waves. Each has a **magnitude**, its height, and a **phase**, which says where its "
    "peaks lie. We spoil two copies of a photo at random. In one, each magnitude is multiplied by anything from "
    "0 to 2. In the other, each phase is turned by up to 90°, a quarter of a wave.",
    question="Which copy ends up further from the photo?",
    guesses=(
        Guess("The one with spoiled magnitudes", "Even heights that are off by up to 100% do less harm."),
        Guess("The one with spoiled phases", "A quarter turn is enough.", True),
        Guess("They come out about the same", "The phases do clearly more harm."),
    ),
    watch="The damage grows as it plays. Look at the eyes and the whiskers, and at the error under each copy.",
    explain=_explain_phases,
    deeper="",
    task=same_for_all(
        "Lower **Largest turn of a phase** until both copies have the same error, to within 0.05.",
        ("turn",),
        _check_phases,
    ),
    takeaway="The phases hold more of a picture than the magnitudes do.",
)


def _explain_two_losses(descents: Descents) -> str:
    return (
        f"RWF arrives in {len(descents['rwf'][0]) - 1} steps. Its loss grows like a parabola, so a fixed step suits it "
        "at any distance. WF's grows with the fourth power: out here it is so steep that the first step lands higher "
        "on the opposite wall, and the next one higher still."
    )


def _check_two_losses(descents: Descents) -> Feedback:
    (path, fate), rwf_steps = descents["wf"], len(descents["rwf"][0]) - 1
    if fate is Fate.DIVERGED:
        return Feedback("WF is thrown out. Its step must be shorter.")
    if fate not in (Fate.PLUS_X, Fate.MINUS_X):
        return Feedback("WF stays in the valley, but does not arrive. Try a step between this one and 0.2.")
    return Feedback(f"WF arrives, but it takes {len(path) - 1} steps where RWF takes {rwf_steps}.", True)


TWO_LOSSES = Lesson(
    name="two-losses",
    title="Two losses",
    page="landscape",
    query="z1=2.5&z2=1.5",
    setup="We know only the magnitudes $y_i = |a_i^T x|$ of a signal $x$. To find it, we score an estimate $z$ by a "
    "**loss**, and step downhill. Wirtinger Flow (**WF**) compares squares, and Reshaped Wirtinger Flow (**RWF**) "
    "compares the magnitudes themselves:\n\n"
    r"${\ell_\text{WF} \propto \sum_i \big(|a_i^T z|^2 - y_i^2\big)^2}$ &emsp; "
    r"${\ell_\text{RWF} \propto \sum_i \big(|a_i^T z| - y_i\big)^2}$"
    "\n\nBoth start at a point twice as far from the origin as $x$, each with the step that its authors suggest.",
    question="Which of them reaches the signal?",
    guesses=(
        Guess("Only RWF", "WF is thrown out.", True),
        Guess("Only WF, whose loss is smooth", "The creases in RWF's loss do no harm here, but WF's steepness does."),
        Guess("Both", "Both losses have the right minima, but WF jumps over them."),
    ),
    watch="The red paths are the descents, and the wells are x and −x. Compare the heights of the two surfaces.",
    explain=_explain_two_losses,
    deeper="",
    task=same_for_all("Change **WF step** until WF arrives from this start too.", ("step_wf",), _check_two_losses),
    takeaway="RWF's loss grows like a parabola. WF's is a quartic, too steep far from the signal.",
)


def _explain_race(standings: Standings) -> str:
    rwf, wf = (run_of(standings, name).result.passes for name in ("rwf", "wf"))
    return (
        f"RWF takes {rwf} passes and WF {wf}. Even near the signal, WF's loss is steep in some directions and flat in "
        "others. The steep ones limit its step, and the flat ones then set its pace. RWF's loss is nearly a round bowl."
    )


def _check_race(standings: Standings) -> Feedback:
    wf, rwf = run_of(standings, "wf"), run_of(standings, "rwf")
    if not has_recovered(wf):
        is_short = (dict(standings.contest.entrants)["wf"] or 0.2) < 0.2
        return Feedback(f"WF no longer arrives: this step is too {'short' if is_short else 'long'}.")
    if wf.result.passes > _WF_PASSES:
        return Feedback(f"With the step in the box, WF takes {wf.result.passes} passes. A longer one is faster.")
    times = wf.result.passes / rwf.result.passes
    return Feedback(f"{wf.result.passes} passes is about WF's best, and still {times:.1f} times RWF's.", True)


RWF_AGAINST_WF = Lesson(
    name="rwf-against-wf",
    title="RWF against WF",
    page="convergence",
    query="algorithms=rwf,wf&init=rwf&n=256",
    setup="Now the signal has n = 256 unknowns, and there are m = 8n magnitudes. RWF and WF share one good starting "
    "point, so neither is thrown out. We count **passes**: a pass reads every measurement once.",
    question="How many passes does WF need, compared with RWF?",
    guesses=(
        Guess("Fewer, because its loss is steeper", "A steeper loss only forces a shorter step."),
        Guess("About as many", "The same start and the same minimum do not make the same pace."),
        Guess("More than three times as many", "Squaring the magnitudes is costly.", True),
    ),
    watch="The curves show the error, on a scale where each tick is many times smaller than the last. "
    "Which falls faster?",
    explain=_explain_race,
    deeper="",
    task=same_for_all(
        f"Can a better step save WF? Drag the slider in the figure to find one that takes {_WF_PASSES} passes or "
        "fewer. Then enter it under **WF step**.",
        ("step_wf",),
        _check_race,
        "drag=step&follow=wf",
    ),
    takeaway="WF needs over three times the passes of RWF, even at its best step.",
)
