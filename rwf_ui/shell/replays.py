"""Rebuild a picture as a job, keeping frames for a replay."""

import math
from collections.abc import Callable
from threading import Lock
from typing import TypeVar

import numpy as np
from streamlit.typing import UploadedFile

from rwf_core.arrays import Array
from rwf_core.imaging.footprint import decoding_bytes
from rwf_core.imaging.quality import is_recognizable
from rwf_core.imaging.reconstruction import Method
from rwf_core.imaging.shot import Shot
from rwf_core.imaging.snapshots import Snapshot, Snapshots

from ..plotting.previews import preview
from ..plotting.replay import Frame, Replay
from ..plotting.style import label
from . import jobs
from .text import number

T = TypeVar("T")
FRAME_SIDE = 450

# Decoding a 120-megapixel file takes up to a gigabyte, whatever the working size.
one_decoder = Lock()


def with_room_to_decode(work: Callable[[jobs.Job], T], file: UploadedFile | None, side: int) -> Callable[[jobs.Job], T]:
    """For work that begins by reading an uploaded picture."""

    def reserve_and_work(job: jobs.Job) -> T:
        job.reserve(decoding_bytes(file.getvalue(), side) if file else 0, "Save a smaller copy of the picture.")
        return work(job)

    return reserve_and_work


def record_replay(
    shot: Shot, method: Method, original: Array, white: float, job: jobs.Job, bits: int = 8, name: str | None = None
) -> tuple[Replay, Array]:
    """`white` is the value shown as white, and `bits` the depth at which a picture counts as exact."""
    options = method.options
    name = name or label(options.algorithm)
    job.report(0, f"{name}: finding a start")
    snapshots = Snapshots(shot, original, bits, white, FRAME_SIDE, options.max_passes)
    run = method.start(shot, original, job.checkpoint, snapshots.after_mask)
    try:
        while run.status is None:
            snapshots.after_pass(run)
            residual = run.residual(run.passes)
            digits_gained = math.log(max(residual, 1e-17)) / math.log(max(options.tol, 1e-17))
            share = max(run.passes / options.max_passes, digits_gained)
            job.report(share, f"{name}: pass {run.passes}, misfit {number(residual)}")
            run.advance()
        snapshots.after_pass(run)
    except jobs.Stopped:
        pass
    result = run.result(original)
    replay = Replay(
        algorithm="rwf" if method.mode == "smooth" else options.algorithm,
        status=result.status,
        errors=np.asarray(result.errors),
        residual=float(result.residuals[-1]),
        seconds=float(result.seconds[-1]),
        frames=[_frame(snapshot, shot.magnitudes.shape[1]) for snapshot in snapshots.finish(run, result.image)],
        name=name,
        is_recognizable=is_recognizable(result.image / white, original / white),
    )
    return replay, result.image


def _frame(snapshot: Snapshot, masks: int) -> Frame:
    when = f"Pass {snapshot.passes}" if snapshot.passes else "Start"
    if snapshot.masks:
        when = f"Pass {snapshot.passes + 1}, mask {snapshot.masks} of {masks}"
    jpeg = preview(snapshot.pixels, FRAME_SIDE, grainy=True)
    return Frame(
        snapshot.passes + snapshot.masks / masks, when, jpeg, snapshot.error, snapshot.quality, snapshot.is_visible
    )
