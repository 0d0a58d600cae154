"""What an operator of someone else's needs, and what it may leave out."""

import pickle

import numpy as np
import pytest

import rwf_core as rwf
from rwf_core.algorithms import ALGORITHMS
from rwf_core.notes import Note
from rwf_core.operators import as_operator
from rwf_core.operators.base import Feature, MappedBlock, Operator
from rwf_core.recovery import recovering

P = rwf.simulate("complex", n=12, ratio=8)


class Bare(Operator):
    def __init__(self, offers=()):
        (self.m, self.n), self.offers = P.A.shape, frozenset(offers)
        self.signal_shape, self.data_shape = (3, 4), (self.m,)
        self.blocks = [MappedBlock(slice(None), P.A.dot, P.A.conj().T.dot)]


@pytest.mark.parametrize("algorithm", ["auto", "rwf", "wf", "taf", "altmin", "hio"])
def test_shapes_and_blocks_are_enough(algorithm):
    y = np.where(np.arange(P.y.size) % 20, P.y, np.nan)
    assert rwf.solve(Bare(), y, algorithm, truth=P.x.reshape(3, 4), max_passes=3000).errors[-1] < 1e-6


@pytest.mark.parametrize("feature", Feature)
def test_a_feature_without_its_method_is_named(feature):
    with pytest.raises(rwf.InputError, match="has no method"):
        rwf.solve(Bare([feature]), P.y)


def test_only_masks_get_the_recipe_for_masks():
    auto = ALGORITHMS["auto"]
    assert auto.suited_to(Bare()) is auto
    assert auto.suited_to(as_operator(rwf.CodedDiffraction(np.ones((2, 4))))) is not auto


def test_a_note_is_a_string_that_keeps_its_code():
    (note,) = pickle.loads(pickle.dumps(rwf.solve(P.A, P.y**2).notes))
    assert isinstance(note, str)
    assert (note.code, note.is_fault) == ("intensities", True)


def test_rewording_the_notes_leaves_the_verdict(monkeypatch):
    def reworded(*arguments, **options):
        result = rwf.solve(*arguments, **options)
        object.__setattr__(result, "notes", tuple(Note("…", each.code, each.is_fault) for each in result.notes))
        return result

    cases = P.y**2, np.where(np.arange(P.y.size) % 20, P.y, np.nan)
    before = [rwf.recover(P.A, y).verdict for y in cases]
    monkeypatch.setattr(recovering, "solve", reworded)
    assert [rwf.recover(P.A, y).verdict for y in cases] == before
    assert [verdict.trust for verdict in before] == ["no", "yes"]


@pytest.mark.parametrize("arguments", [(P.A,), (rwf.load_measurements, P.y), (P.A, P.y[1:])])
def test_recover_names_bad_arguments(arguments):
    with pytest.raises(rwf.InputError):
        rwf.recover(*arguments)
