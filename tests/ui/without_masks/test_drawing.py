import numpy as np
import pytest

from rwf_core.studies.without_masks.drawings import PRESETS
from rwf_core.studies.without_masks.experiment import Setup, measure
from rwf_core.studies.without_masks.support_worth import STARTS, worth_of
from rwf_ui.without_masks.bitmaps import code_of, pixels_of
from tests.ui.visit import control, figures, visit, words

LETTER = PRESETS["letter"]


def test_a_code_holds_every_pixel():
    pixels = np.random.default_rng(0).random(LETTER.shape) < 0.5
    assert (pixels_of(code_of(pixels)) == pixels).all()


@pytest.mark.parametrize("support", ["dot", "ring", "letter"])
def test_the_support_never_changes_what_was_measured(support):
    experiment = measure(LETTER.astype(float), Setup(), PRESETS[support])
    assert experiment.y == pytest.approx(np.abs(np.fft.fftshift(np.fft.fft2(experiment.x, norm="ortho"))))
    assert experiment.noise_floor == 0


def test_nothing_runs_until_it_is_asked_for():
    app = visit("without_masks", "object=drawing&drawing=slit&passes=150&compare=none&support=unknown")
    assert not figures(app)
    control(app, "button", "Recover it").click().run()
    assert "HIO found the object" in words(app.markdown)
    assert app.query_params.keys() >= {"drawing", "recover"}


def test_a_blank_or_damaged_drawing_is_no_fault():
    assert control(visit("without_masks", "object=drawing&drawing=none&recover=true"), "button", "Recover it").disabled
    assert "a whole drawing" in words(visit("without_masks", f"object=drawing&drawing={code_of(LETTER)[:99]}").warning)


@pytest.mark.slow
def test_a_support_that_misses_the_drawing_is_named():
    app = visit("without_masks", "object=drawing&drawing=letter&outline=dot&recover=true&passes=20&compare=none")
    assert "misses part of the object" in words(app.markdown)
    assert f"| Yours | {PRESETS['dot'].sum()} | 0 of {STARTS} |" in words(app.markdown)


def test_an_exact_support_finds_the_letter_sooner_than_the_whole_pad():
    close, whole = (worth_of(support, LETTER.astype(float), Setup(), "hio") for support in (LETTER, LETTER | True))
    assert len(close.passes) == STARTS
    assert 2 * np.median(close.passes) <= np.median(whole.passes)
