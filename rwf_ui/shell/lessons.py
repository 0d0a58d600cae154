"""One-click demonstrations. tests/ui/shell/test_lessons.py checks that each shows what its answer claims."""

from dataclasses import dataclass
from urllib.parse import parse_qsl


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    question: str
    answer: str
    page: str
    query: str

    @property
    def settings(self) -> dict[str, str]:
        return dict(parse_qsl(self.query)) | {"lesson": self.name}


LESSONS = {
    lesson.name: lesson
    for lesson in (
        Lesson(
            "rwf-against-wf",
            "RWF against WF",
            "Both are gradient descent from the same start. Does squaring the magnitudes matter?",
            "Yes: WF needs more than three times the passes. Its loss is a quartic, steep in some directions and "
            "flat in others, so its step must be short. RWF's loss is nearly a round bowl.",
            "convergence",
            "algorithms=rwf,wf&init=rwf&n=256",
        ),
        Lesson(
            "signs",
            "Signs hardly matter",
            "RWF guesses each lost sign. Press Play: which guesses are wrong, and for how long?",
            "Mostly those of small measurements, which count for little. All are right before a third of the "
            "run is over, and from there on RWF is plain least squares.",
            "convergence",
            "algorithms=rwf&view=signs&n=256",
        ),
        Lesson(
            "step-too-large",
            "A step too large",
            "RWF's default step is 0.8. Would a step of 3 get there sooner?",
            "No, it diverges. A step above 2 divided by the sharpest curvature overshoots by more than it "
            "corrects, so the error grows at every pass. Set the step back to 0.8 and it converges.",
            "convergence",
            "algorithms=rwf&step_rwf=3",
        ),
        Lesson(
            "few-measurements",
            "Few measurements",
            "Every real signal is determined from m = 2n − 1 magnitudes on. Can an algorithm get by with 2n?",
            "Auto can, while RWF stops at a wrong answer. Updating from a few measurements at a time shakes the "
            "estimate out of false minima. RWF wants m/n of about 4.",
            "convergence",
            "algorithms=auto,rwf&ratio=2&n=256&seed=1",
        ),
        Lesson(
            "random-start",
            "Escaping from a random start",
            "With no spectral start and only 4n measurements, which algorithm still finds the signal?",
            "Minibatch IRWF. RWF slides into the nearest false minimum and stays there. The jitter of small "
            "batches carries IRWF out again, as the paper's conclusion observes.",
            "convergence",
            "algorithms=rwf,minibatch-irwf&init=random&ratio=4&n=256",
        ),
        Lesson(
            "noise-floor",
            "The noise floor",
            "The measurements carry 5% noise. Where does the error stop?",
            "Below the dotted level ‖w‖/(√m ‖x‖), and within a factor of five of it. The stability theorem "
            "promises a floor in proportion to the noise: a tenth of the noise leaves a tenth of the error.",
            "convergence",
            "algorithms=rwf&noise=gaussian&level=0.05",
        ),
        Lesson(
            "outliers",
            "One bad measurement in ten",
            "A tenth of the measurements are wildly too large. Is the signal lost?",
            "RWF fits the outliers and ends with an error larger than the signal. Median RWF drops whatever "
            "fits far worse than the median, and recovers the signal exactly.",
            "convergence",
            "algorithms=rwf,median-rwf&noise=outliers&level=0.1",
        ),
        Lesson(
            "masks",
            "Few masks",
            "How many masks does a photo need? Are three enough, for either method?",
            "Three are enough if we use what we know about pictures: real, non-negative values halve the "
            "unknowns. The paper's method assumes nothing, so it fails with three and succeeds with six.",
            "image",
            "masks=3&size=256&gray=true",
        ),
    )
}
