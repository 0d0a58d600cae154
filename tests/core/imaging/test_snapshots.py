import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.imaging.quality import psnr
from rwf_core.imaging.samples import load_sample
from rwf_core.imaging.settings import ImageSettings
from rwf_core.imaging.snapshots import MOST_SNAPSHOTS, Snapshots

CAT = load_sample("cat", 48).pixels


def watched(picture, side=48, **chosen):
    settings = ImageSettings(**chosen)
    shot = settings.measure(picture)
    snapshots = Snapshots(shot, picture, 8, 1.0, side, settings.max_passes)
    run = settings.methods()[0].start(shot, picture, after_mask=snapshots.after_mask)
    snapshots.after_pass(run)
    while run.status is None:
        run.advance()
        snapshots.after_pass(run)
    return shot, snapshots.finish(run, run.picture(picture))


def test_a_snapshot_within_a_pass_is_the_update_from_one_mask():
    gray = CAT[..., 1]
    shot, (_, first, *_) = watched(gray, algorithm="irwf")
    flat = np.sqrt((shot.magnitudes**2).mean())
    updates = [
        np.maximum(
            (mask.conj() * np.fft.ifft2(y * np.exp(1j * np.angle(np.fft.fft2(mask * flat))), norm="ortho")).real, 0
        )
        for mask, y in zip(shot.masks, shot.magnitudes[0], strict=True)
    ]
    (update,) = (each for each in updates if np.abs(np.minimum(each, 1) - first.pixels / 255).max() < 0.003)
    assert (first.passes, first.masks) == (0, 1)
    assert first.error == pytest.approx(rwf.relative_error(update, gray), rel=1e-4)


@pytest.mark.parametrize(
    "chosen", [{"masks": 2, "photons": 3}, {"mode": "paper", "init": "random"}, {"algorithm": "rwf"}, {"side": 16}]
)
def test_snapshots_are_few_and_in_order_and_leave_the_run_alone(chosen):
    shot, kept = watched(CAT, **chosen)
    moments = [(each.passes, each.masks) for each in kept]
    options = {name: chosen[name] for name in ("mode", "init", "algorithm") if name in chosen}
    alone = rwf.reconstruct_image(shot, max_passes=300, **options)
    assert 4 <= len(kept) <= MOST_SNAPSHOTS
    assert moments == sorted(set(moments))
    assert (moments[0], moments[-1]) == ((0, 0), (alone.passes, 0))
    assert kept[-1].quality.psnr == psnr(alone.image, CAT)
