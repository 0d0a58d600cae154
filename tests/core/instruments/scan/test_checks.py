import pytest

from rwf_core.instruments.common.verdict import Trust
from rwf_core.instruments.scan.checks import judge_scan
from rwf_core.instruments.scan.cxi import read_scan
from rwf_core.instruments.scan.geometry_checks import geometry_fault
from rwf_core.instruments.scan.orientation import ORIENTATIONS, reoriented
from tests.core.beamline import TRANSLATION, Experiment

FAR = Experiment((24, 24), "pinhole", count=6, photons=1e6)
NEAR = Experiment((32, 32), "wide", count=5, step=0.1, focus_distance=3e-3, photons=1e7)


def verdict(lab, translations=None, focus_distance=None, **options):
    changes = {} if translations is None else {TRANSLATION: translations}
    scan = read_scan(lab.datasets() | changes, focus_distance or lab.focus_distance or 0)
    return judge_scan(scan.A, scan.y, **options)


@pytest.mark.parametrize(
    "lab", [FAR, NEAR, Experiment(beam="astigmatic", count=6, photons=1e4)], ids=["far", "near", "dim and astigmatic"]
)
def test_a_sound_scan_is_trusted(lab):
    found = verdict(lab)
    assert found.trust is Trust.YES
    assert found.held_out < 0.7 * found.featureless


@pytest.mark.parametrize(
    ("lab", "fault", "advice"),
    [
        (NEAR, {"translations": NEAR.translations * [-1, 1, 1]}, "mirrored left to right"),
        (NEAR, {"focus_distance": 6e-3}, "focus distance of about 0.003"),
        (FAR, {"translations": FAR.translations * [1, -1, 1]}, "signs"),
    ],
    ids=["near, mirrored", "focus doubled", "far, mirrored"],
)
def test_wrong_geometry_is_not(lab, fault, advice):
    found = verdict(lab, **fault)
    assert found.trust is Trust.NO
    assert advice in str(found)


@pytest.mark.parametrize("name", ORIENTATIONS)
def test_the_advice_names_the_choice_that_mends_the_positions(name):
    scan = read_scan(NEAR.datasets(), NEAR.focus_distance)
    wrong = reoriented(reoriented(reoriented(scan.A, name), name), name)  # a fourth time undoes each of them
    assert f"were {ORIENTATIONS[name]}." in geometry_fault(wrong, scan.y)
    assert geometry_fault(reoriented(wrong, name), scan.y) is None


def test_too_few_frames_are_said_to_be_so():
    found = verdict(Experiment(count=3))
    assert found.trust is Trust.UNKNOWN
    assert "Only 9 frames" in str(found)


def test_the_callback_ends_the_check():
    assert verdict(NEAR, callback=lambda progress: progress.passes == 2) is None
