"""Sentences about a recovered sound."""

from rwf_core.instruments.sound.likeness import decibels
from rwf_core.instruments.sound.operator import ENOUGH
from rwf_core.studies.sound.listening import Clip, Listening

from ..shell import text
from .figures import RANGE_DB
from .settings import LABELS

_CLOSE = 0.1  # an error between the frames
_OTHER_WAVEFORM = 0.3

METHOD = r"""Each frame is cut out with a smooth window $w$ and transformed. The spectrogram keeps only the magnitudes:
$y = |Ax|$, as on the other pages. Frames overlap, so most choices of phases belong to no sound at all.
Griffin and Lim take the phases of the estimate, give them the measured magnitudes, and add the frames up again:

$$
z \leftarrow \frac{\sum_t w_t \cdot \operatorname{IFFT}\big(y_t \odot \operatorname{ph}(Az)_t\big)}{\sum_t w_t^2}
$$

That is AltMin, and it descends RWF's own loss. The **misfit** is $\||Az| - y\| / \|y\|$, and −20 dB means a tenth.
The **error** is the same for frames that lie between the measured ones. It takes the original, which no solver sees."""


def in_decibels(ratio: float) -> str:
    return f"{round(decibels(ratio))}\N{NO-BREAK SPACE}dB".replace("-", "−")


def titled_clips(heard: Listening, passes: int) -> dict[str, tuple[str, str, Clip]]:
    """By a name for each player: its title, the words after that, and what it holds."""
    return {
        "original": ("Original", "", heard.original),
        "recovered": ("Recovered", f" after {text.passes(passes)}", heard.after[passes]),
        "zero": ("Zero phases", ": a robot", heard.zero_phases),
        "random": ("Random phases", ": a whisper", heard.random_phases),
    }


def counts(heard: Listening) -> str:
    return f"**m/n = {heard.ratio:.2f}**: {heard.window:,} samples, hop {heard.hop:,}."


def verdict(heard: Listening, passes: int) -> str:
    clip = heard.after[passes]
    found = (
        f"After {text.passes(passes)}, **{LABELS[heard.setup.algorithm]}** fits the spectrogram to "
        f"{in_decibels(clip.misfit)}. Between the frames, its error is **{in_decibels(clip.error)}**."
    )
    if heard.ratio < ENOUGH and clip.error > 2 * clip.misfit:
        return (
            f"{found} With only {heard.ratio:.2f} magnitudes per sample, other sounds fit as well as the right one. "
            "As on the other pages, it takes about 2: an overlap of 75%."
        )
    if clip.error > _CLOSE:
        cures = ["more passes"] * (passes < max(heard.after)) + ["Auto"] * (heard.setup.algorithm != "auto")
        return f"{found} The frames do not yet agree on their phases. Try {' or '.join(cures) or 'more overlap'}."
    if clip.waveform_error < _OTHER_WAVEFORM:
        return f"{found} Even the waveform is close: it differs by {clip.waveform_error:.0%}, up to its sign."
    return (
        f"{found} Yet the waveform differs from the original's by {clip.waveform_error:.0%}: a slow drift of phase "
        "hardly shows in a spectrogram, and the ear hardly notices it."
    )


def key(heard: Listening) -> str:
    return (
        f"Colors span {RANGE_DB} dB, and the dotted line marks the waveforms' moment. All clips are equally strong. "
        f"The robot's pitch is the rate of the frames, {heard.rate / heard.hop:.0f} Hz."
    )
