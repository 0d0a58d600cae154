"""Too few measurements, made audible: the fit gets closer as the sound gets worse."""

from random import Random

from rwf_core.instruments.sound.spectrogram import Spectrogram
from rwf_core.studies.sound.listening import PASSES, Listening, Setup
from rwf_core.studies.sound.samples import load_sample

from ...shell.controls import Controls
from ...sound.report import in_decibels
from ...sound.settings import SETTINGS, read_setup
from ...sound.source import listen_to
from ..judging import NoJob
from ..lesson import Answer, Feedback, Guess, Lesson, Recipe, Task

_FULL = 0.93  # of the room; the next lower overlap or two still meet it
_OVERLAPS = (58, 63, 68, 72, 79, 83)


def _result(controls: Controls) -> Listening:
    return listen_to(controls["sound"], read_setup(controls), NoJob())


def _explain(heard: Listening) -> str:
    clip = heard.after[PASSES[-1]]
    return (
        f"Now there are only {heard.ratio:.2f} magnitudes for each unknown sample, so a great many sounds fit them. "
        f"The solver easily finds one, with a misfit of {in_decibels(clip.misfit)}. But it is not the original: "
        f"between the frames its error is {in_decibels(clip.error)}. Only where frames overlap must their phases agree."
    )


def _task(seed: int) -> Task[Listening]:
    overlap, sound = Random(seed).choice(_OVERLAPS), load_sample("vowel")
    window, hop = Setup("auto", 32, overlap / 100).window_and_hop(sound.rate)
    bins, frames = Spectrogram(sound.samples.size, window, hop).shape
    room = 100 * -(-bins * (frames + 1) // 100)

    def check(heard: Listening, answer: Answer) -> Feedback:
        found = f"An overlap of {answer['overlap']}% gives {heard.y.size:,} magnitudes"
        if not _FULL * room <= heard.y.size <= room:
            return Feedback(f"{found}, which is {heard.y.size / room:.1%} of the room.")
        error = in_decibels(heard.after[PASSES[-1]].error)
        return Feedback(f"{found}, or m/n = {heard.ratio:.2f}. The error between the frames is {error}.", True)

    return Task(
        text=f"This vowel has **{sound.samples.size:,}** samples, and a frame of {window} samples gives {bins} "
        f"magnitudes. There is room to store **{room:,}** magnitudes. Find an overlap that fills at least "
        f"{_FULL:.0%} of it, and no more than all.",
        query="sound=vowel&window=32&overlap=25",
        controls=("overlap",),
        predict="Work out such an overlap, in percent, before anything runs.",
        check=check,
        hints=(
            "The room, divided by the magnitudes of one frame, gives the number of frames.",
            f"The samples, divided by the frames, give the hop $H$. The overlap is $1 - H/{window}$. Round it down.",
        ),
        solutions=(f"overlap={overlap}",),
    )


LESSON = Lesson(
    name="sound",
    title="Hear the threshold",
    page="sound",
    query="sound=speech&overlap=25",
    terms=(
        ("Frame", "a short stretch of the sound, here 32 ms. The next one begins a *hop* later, so they overlap."),
        ("Spectrogram", "the magnitudes of each frame's Fourier transform. These are the $m$ measurements."),
        ("Misfit", "how far a sound's spectrogram is from the measured one. −20 dB is a tenth, −40 dB a hundredth."),
    ),
    setup="A voice is recovered from its spectrogram. With frames that overlap by 75%, there are two magnitudes for "
    "each sample, and the misfit falls below −20 dB.",
    question="What happens when the frames overlap by only 25%?",
    guesses=(
        Guess("The fit and the sound both get worse", "Fewer magnitudes are easier to fit, not harder."),
        Guess("The fit gets closer, and the sound gets worse", "Many sounds now fit.", True),
        Guess("Little changes, since every sample is still in a frame", "It is, but the phases have no tie."),
    ),
    watch="Play the original and the recovery, and read the recovery's misfit.",
    controls=("overlap",),
    views=("after",),
    explain=_explain,
    deeper=r"A real frame of $N$ samples has $N/2 + 1$ distinct magnitudes, and a hop of $H$ gives about $n/H$ frames:"
    "\n\n$$\n\\frac{m}{n} \\approx \\frac{N}{2H} = \\frac{1}{2\\,(1 - \\text{overlap})}\n$$\n\n"
    r"Below an overlap of 50%, $m < n$: there are fewer equations than unknowns, so the sounds that fit form a "
    r"continuum. At 75%, $m = 2n$, which is about what random real measurements need for a unique answer. Even then "
    r"a stretch between two silences keeps its own sign, since no frame spans both it and its neighbor.",
    task=_task,
    takeaway="A close fit is evidence only when there are more measurements than unknowns.",
    recipe=Recipe(SETTINGS, _result),
)
