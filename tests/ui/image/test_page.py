import base64
import io

import numpy as np
import pytest
from PIL import Image

from rwf_ui.image.magnifier import window
from rwf_ui.image.report import FEWEST_MASKS
from tests.ui.visit import control, figures, visit, words

SMALL = "size=96&gray=true&"


def said(app):
    return words([*app.markdown, *app.warning])


def shown(frame):
    jpeg = base64.b64decode(frame["layout"]["images"][0]["source"].partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(jpeg))) / 255


def test_by_default_the_picture_emerges_over_six_frames_and_three_seconds():
    figure = figures(visit("image"))[0]
    changes = np.sqrt((np.diff([shown(frame) for frame in figure["frames"]], axis=0) ** 2).mean((1, 2, 3)))
    visible = int((changes > 2 / 255).sum())
    pace = figure["layout"]["updatemenus"][0]["buttons"][0]["args"][1]["frame"]["duration"]
    assert visible >= 5
    assert len(changes) - visible <= 4
    assert 2400 <= visible * pace <= 3600
    assert figure["layout"]["sliders"][0]["steps"][1]["label"] == "Pass 1, mask 1 of 6"


@pytest.mark.parametrize(("mode", "fewest"), FEWEST_MASKS.items())
def test_the_advice_on_masks_is_true(mode, fewest):
    link = f"picture=cell&size=96&mode={mode}&masks="
    assert f"needs at least {fewest} masks" in said(visit("image", f"{link}{fewest - 1}"))
    assert "exact to the last bit" in said(visit("image", f"{link}{fewest}"))


@pytest.mark.parametrize(
    ("link", "look", "advice"),
    [
        ("masks=1", "recognizable, but not exact", "at least 2 masks"),
        ("photons=10", "limited by noise", "Add photons"),
        ("photons=1e6&passes=1", "recognizable, but not exact", "ran out of passes"),
        ("mode=paper&masks=1&passes=20", "did not find the picture", "at least 3 masks"),
        ("mode=paper&algorithm=rwf&step=30", "did not find the picture", "smaller step"),
    ],
)
def test_verdicts(link, look, advice):
    text = said(visit("image", SMALL + link))
    assert look in text
    assert advice in text


def test_few_photons_suggest_smoothing_which_then_plays_beside_the_first_method():
    app = visit("image", SMALL + "masks=2&photons=3&algorithm=irwf")
    control(app, "button", "Try it, side by side").click().run()
    assert (app.query_params["mode"], app.query_params["beside"]) in [("smooth", "picture"), (["smooth"], ["picture"])]
    smooth, plain = (trace["y"][-1] for trace in figures(app)[0]["data"][:2])
    assert smooth < plain / 2
    assert "prior knowledge" in words(app.caption)


def test_the_switch_starts_from_noise():
    app = visit("image", SMALL)
    assert shown(figures(app)[0]["frames"][0]).std() < 0.01
    control(app, "toggle", "Start from pure noise").set_value(True).run()
    assert shown(figures(app)[0]["frames"][0]).std() > 0.1


def test_a_detail_stays_inside_the_picture():
    assert window((300, 400, 3), 4, 0.5, 0.5) == (slice(100, 200), slice(150, 250))
    assert window((300, 400), 4, 1, 0) == (slice(0, 100), slice(300, 400))
    assert window((1, 3), 32, 1, 1) == (slice(0, 1), slice(2, 3))
