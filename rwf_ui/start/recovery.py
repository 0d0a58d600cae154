"""The Start page's animation: a cat that emerges from noise."""

from rwf_core.imaging.samples import load_sample
from rwf_core.imaging.settings import ImageSettings

from ..plotting.replay import Replay
from ..shell.jobs import Job
from ..shell.replays import record_replay

FROM_NOISE = ImageSettings(size=300, gray=True, masks=6, mode="paper", init="random", tol=1e-4)


def record_recovery(job: Job) -> Replay:
    cat = FROM_NOISE.original(load_sample("cat", FROM_NOISE.size))
    return record_replay(FROM_NOISE.measure(cat), FROM_NOISE.methods()[0], cat, 1.0, job)[0]
