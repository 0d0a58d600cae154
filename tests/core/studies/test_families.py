from dataclasses import replace

import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.studies.convergence import Contest, hold
from rwf_core.studies.families import VARIABLES, Family, hold_family

SMALL = Contest((("minibatch-irwf", None), ("rwf", 0.77)), n=16, noise="bounded", noise_level=0.013, max_passes=8)


@pytest.mark.parametrize("variable", VARIABLES)
def test_a_member_is_the_run_that_its_settings_give_alone(variable):
    family, place = Family.around(SMALL, variable, "rwf")
    members = hold_family(family).members
    assert len(members) >= 24
    assert members[place].contest == SMALL
    for member in members[::9]:
        for ours, alone in zip(member.entries, hold(member.contest).entries, strict=True):
            np.testing.assert_array_equal(ours.errors, alone.errors)
        np.testing.assert_array_equal(member.truth, members[0].truth)


@pytest.mark.parametrize("variable", VARIABLES)
def test_members_share_one_family(variable):
    family, _ = Family.around(Contest((("rwf", None),)), variable)
    assert Family.around(family.member(family.values[7]), variable) == (family, 7)


def test_ringing_begins_and_recovery_ends_where_the_extreme_curvatures_say():
    family, _ = Family.around(Contest((("rwf", None),), n=32), "step")
    held, A = hold_family(family), rwf.simulate(n=32).A
    flattest, *_, steepest = np.linalg.eigvalsh(A.T @ A / len(A))
    for step, member, swing in zip(family.values, held.members, held.swings, strict=True):
        (entry,) = member.entries
        if 0.2 < step < 2 / (flattest + steepest) - 0.03:
            assert (entry.outcome, entry.rings) == ("recovered", False)
        elif 2 / (flattest + steepest) + 0.1 < step < 2 / steepest - 0.02:
            assert (entry.outcome, entry.rings) == ("recovered", True)
            assert swing[-1] / swing[-2] == pytest.approx(1 - step * steepest, abs=1e-3)
        elif step > 2 / steepest:
            assert entry.outcome != "recovered"


def test_the_step_of_an_algorithm_that_has_one_is_dragged():
    assert Family.around(Contest((("vamp", None), ("wf", None))), "step", "vamp")[0].algorithm == "wf"
    with pytest.raises(rwf.InputError, match="has a step size"):
        Family.around(Contest((("vamp", None),)), "step")


def test_families_keep_within_the_pages_limits():
    with pytest.raises(rwf.InputError, match="Lower n to 1024"):
        Family.around(replace(SMALL, n=1025), "ratio")
    assert Family.around(replace(SMALL, model="cdp"), "ratio")[0].values == tuple(range(1, 17))
