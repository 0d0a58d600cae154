import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.studies.convergence import Contest, hold

RWF = (("rwf", None),)


@pytest.mark.parametrize(
    ("contest", "outcome"),
    [
        (Contest(RWF), "recovered"),
        (Contest(RWF, noise="gaussian", noise_level=0.05), "at the noise floor"),
        (Contest(RWF, ratio=2), "stuck at a wrong answer"),
        (Contest((("auto", None),), ratio=0.5), "fits the data but is not the signal"),
        (Contest(RWF, max_passes=5), "out of passes"),
        (Contest((("rwf", 3),)), "diverged"),
    ],
)
def test_outcomes_are_told_apart(contest, outcome):
    assert hold(contest).entries[0].outcome == outcome


def test_a_shared_start_is_shared():
    entrants = tuple((name, None) for name in ("auto", "wf", "taf"))
    shared, own = (hold(Contest(entrants, init=init, max_passes=1)).entries for init in ("twf", None))
    assert len({entry.errors[0] for entry in shared}) == 1
    assert len({entry.errors[0] for entry in own}) == 3


def test_wrong_signs_are_counted():
    p = rwf.simulate(n=128)
    z = rwf.solve(p.A, p.y, "rwf", max_passes=0).x
    snapshots = hold(Contest(RWF)).entries[0].snapshots
    assert snapshots[0].signs.wrong_count == np.sum((p.A @ z) * (p.A @ p.x) * (z @ p.x) < 0) > 0
    guesses, magnitudes = (p.A @ z) * np.sign(p.A @ p.x) * np.sign(z @ p.x), np.abs(p.A @ p.x)
    points = np.column_stack([magnitudes, guesses])
    np.testing.assert_allclose(snapshots[0].signs.wrong, points[guesses < 0], rtol=1e-6)
    np.testing.assert_allclose(snapshots[0].signs.right, points[:400][guesses[:400] >= 0], rtol=1e-6)
    assert snapshots[-1].signs.wrong_count == 0


@pytest.mark.parametrize(("n", "ratio"), [(2001, 1), (2000, 5.1)])
def test_limits(n, ratio):
    with pytest.raises(rwf.InputError, match="n ≤ 2000 and m·n ≤ 2e7"):
        Contest(RWF, n=n, ratio=ratio)
