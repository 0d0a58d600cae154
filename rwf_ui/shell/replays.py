"""Rebuild a picture as a job, keeping frames for a replay."""

import math

import numpy as np

from rwf_core.arrays import Array
from rwf_core.imaging.reconstruction import PictureRun
from rwf_core.imaging.settings import psnr
from rwf_core.imaging.shot import Shot
from rwf_core.solving.frames import frame_passes
from rwf_core.solving.options import Options

from ..plotting.previews import preview
from ..plotting.replay import Frame, Replay
from ..plotting.style import label
from . import jobs
from .text import number

FRAME_SIDE = 450
_FRAME_GROWTH = 1.15


def record_replay(shot: Shot, options: Options, original: Array, white: float, job: jobs.Job) -> tuple[Replay, Array]:
    name = label(options.algorithm)
    job.report(0, f"{name}: finding a start")
    run = PictureRun(shot, options, original, job.checkpoint)
    kept, frames = frame_passes(options.max_passes, _FRAME_GROWTH), {}

    def snapshot() -> None:
        if run.passes not in frames:
            picture = run.picture(original)
            frames[run.passes] = Frame(run.passes, preview(picture, FRAME_SIDE, white), psnr(picture, original, white))

    try:
        while run.status is None:
            if run.passes in kept:
                snapshot()
            residual = run.residual(run.passes)
            digits_gained = math.log(max(residual, 1e-17)) / math.log(max(options.tol, 1e-17))
            share = max(run.passes / options.max_passes, digits_gained)
            job.report(share, f"{name}: pass {run.passes}, misfit {number(residual)}")
            run.advance()
    except jobs.Stopped:
        pass
    snapshot()
    result = run.result(original)
    history = (np.asarray(result.errors), float(result.residuals[-1]), float(result.seconds[-1]))
    return Replay(options.algorithm, result.status, *history, list(frames.values())), result.image
