import pickle
from dataclasses import replace

import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.instruments.common.fits import Fits
from rwf_core.instruments.common.verdict import Trust
from rwf_core.instruments.scan.ambiguities import look_for_a_raster, try_another_model
from rwf_core.instruments.scan.cxi import read_scan
from rwf_core.instruments.scan.fitted import FittedScan
from rwf_core.instruments.scan.geometry_checks import geometry_fault
from rwf_core.instruments.scan.orientation import ORIENTATIONS, reoriented
from tests.core.beamline import TRANSLATION, Experiment

FAR = Experiment((24, 24), "pinhole", count=6, photons=1e6)
NEAR = Experiment((32, 32), "wide", count=5, step=0.1, focus_distance=3e-3, photons=1e7)
SHADOWED = Experiment((24, 24), "converging", count=6, phase=0.5, grain=2, photons=1e6)


def recovery(lab, translations=None, focus_distance=None, **options):
    changes = {} if translations is None else {TRANSLATION: translations}
    scan = read_scan(lab.datasets() | changes, focus_distance or lab.focus_distance or 0)
    return rwf.recover(scan.A, scan.y, **options)


def verdict(lab, **options):
    return recovery(lab, **options).verdict


def fitted(lab, **options):
    scan = read_scan(lab.datasets(), lab.focus_distance or 0)
    result = rwf.solve(scan.A, scan.y, **options)
    return FittedScan(scan.A, scan.y, np.arange(len(scan.y)), result, Fits(lambda _: None, 60), 0)


@pytest.mark.parametrize(
    "lab", [FAR, NEAR, Experiment(beam="astigmatic", count=6, photons=1e4)], ids=["far", "near", "dim and astigmatic"]
)
def test_a_sound_scan_is_trusted_with_what_was_taken_on_faith(lab):
    found = verdict(lab)
    assert found.trust is Trust.YES
    assert found.held_out < 0.7 * found.featureless
    assert {note.code for note in found.unchecked} == {"scale", "slow-phase" if lab.focus_distance else "twin"}
    assert "photon noise" in found.scope[0]
    assert "scale of the positions" in pickle.loads(pickle.dumps(found))


@pytest.mark.parametrize(
    ("lab", "fault", "advice"),
    [
        (NEAR, {"translations": NEAR.translations * [-1, 1, 1]}, "mirrored left to right"),
        (NEAR, {"focus_distance": 6e-3}, "focus distance of about 0.003"),
        (FAR, {"translations": FAR.translations * [1, -1, 1]}, "signs"),
    ],
    ids=["near, mirrored", "focus doubled", "far, mirrored"],
)
@pytest.mark.slow
def test_wrong_geometry_is_not(lab, fault, advice):
    found = verdict(lab, max_passes=20, **fault)
    assert found.trust is Trust.NO
    assert advice in str(found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lab", "factors", "advice"),
    [
        (replace(SHADOWED, seed=1), [-1, 1, 1], "--positions mirror-x"),
        (replace(SHADOWED, count=8, shape=(32, 32)), 1.25, "multiplied by 0.8"),
        (replace(NEAR, phase=0.4, grain=2, count=7), [-1, -1, 1], "--positions mirror-both"),
    ],
    ids=["mirrored", "steps too long", "near, mirrored both ways"],
)
def test_a_wrong_geometry_that_predicts_well_is_found_by_fitting(lab, factors, advice):
    found = recovery(lab, lab.translations * factors)
    assert found.verdict.held_out < 0.55 * found.verdict.featureless
    assert lab.errors(found.x, found.result.extras)[0] > 0.2
    assert found.trust is Trust.NO
    assert advice in found.verdict


@pytest.mark.parametrize("name", ORIENTATIONS)
def test_the_advice_names_the_choice_that_mends_the_positions(name):
    scan = read_scan(NEAR.datasets(), NEAR.focus_distance)
    wrong = reoriented(reoriented(reoriented(scan.A, name), name), name)  # a fourth time undoes each of them
    assert f"were {ORIENTATIONS[name]}." in geometry_fault(wrong, scan.y)
    assert geometry_fault(reoriented(wrong, name), scan.y) is None


@pytest.mark.parametrize(("path", "trust"), [("raster", Trust.DOUBTFUL), ("jittered", Trust.YES)])
def test_a_pattern_that_repeats_with_the_positions_casts_doubt_only_on_a_raster(path, trust):
    scan = fitted(replace(NEAR, path=path, step=0.125), max_passes=15)
    assert look_for_a_raster(scan).at_best is Trust.YES
    pattern = np.exp(0.5j * np.sin(np.pi * np.arange(len(scan.result.x)) / 2))[:, None]  # a step is 4 pixels
    patterned = replace(scan, result=replace(scan.result, x=scan.result.x * pattern))
    assert look_for_a_raster(patterned).at_best is trust


def test_slow_phase_that_has_not_formed_is_not_trusted():
    lab = Experiment(beam="wide", focus_distance=3e-2, grain=4, phase=1, photons=1e6, count=6)
    found = recovery(lab)
    assert lab.errors(found.x, found.result.extras)[0] > 0.1
    assert found.trust is Trust.DOUBTFUL
    assert "has not settled" in found.verdict


@pytest.mark.slow
def test_a_rival_model_casts_doubt_only_if_its_object_differs():
    scan = fitted(replace(FAR, second_mode=0.3))
    agreeing = try_another_model(scan)
    assert agreeing.checked
    assert agreeing.at_best is Trust.YES
    stronger = scan.result.x * np.exp(0.4j * np.angle(scan.result.x / scan.result.x.mean()))
    assert try_another_model(replace(scan, result=replace(scan.result, x=stronger))).at_best is Trust.DOUBTFUL
    assert not try_another_model(fitted(FAR)).checked


def test_too_few_frames_are_said_to_be_so():
    found = verdict(Experiment(count=3), max_passes=3)
    assert found.trust is Trust.UNKNOWN
    assert "Only 9 frames" in str(found)


@pytest.mark.parametrize("fit", [1, 2, 3])
def test_a_stop_in_any_fit_leaves_a_picture_that_is_not_vouched_for(fit):
    found = recovery(NEAR, callback=lambda step: step.fit == fit and step.progress.passes == 2)
    assert found.stopped_at == (fit, 2)
    assert found.trust is not Trust.YES
    assert found.fit == min(fit, 2)
    assert found.result.extras["probe"].any()
