import json
import random
from importlib import import_module

import plotly.graph_objects as go
import pytest

from rwf_ui.shell.menu import PAGES
from rwf_ui.shell.setting_kinds import Choice, Choices, Number, Switch
from tests.ui.visit import figures, visit, words


def settings_of(page):
    if page == "start":
        return ()
    declared = import_module(f"rwf_ui.{page}.settings")
    return declared.FORM.settings if PAGES[page].is_experiment else declared.SETTINGS


def boards(app):
    """What is drawn by hand in the browser, in the place of a chart."""
    return [each for each in app.get("bidi_component") if "board-" in each.proto.id]


SETTINGS = {page: settings_of(page) for page in PAGES}
# Links outlive releases: a page may gain names, but never lose one.
RELEASED = {
    "convergence": "model n ratio noise level algorithms step_rwf step_minibatch-irwf signal init seed passes tol "
    "batch sampling alpha_l alpha_u view axis follow matrix drag sparsity step_sparta",
    "landscape": "z1 z2 step_rwf step_wf m map shared x1 x2 seed power ramp",
    "image": "picture mode masks photons algorithm compare size gray kind step init passes tol seed pattern update "
    "smoothing beside zoom across down",
    "your_data": "example values centered focus positions stacking constraint algorithm passes seed frame kind "
    "wavelength distance detector_pixel position_unit faults hop sample_rate window length support_size candidate "
    "center_row center_column crop binning numerical_aperture pixel focus_step focus_plane index obstruction",
    "without_masks": "picture support algorithm compare oversampling beam_stop photons placed size passes seed update "
    "object drawing outline recover",
    "measuring": "view x angles noise z method steps shade first second turn estimate",
    "design": "power step momentum batch gamma beta misfit start model trials passes seed row measure",
    "sound": "sound algorithm window overlap after seed",
    "lens": "spherical coma astigmatism defocus planes spacing photons hidden seed",
    "theory": "ratio step distance angle regularity_ratio theta printed",
    "phase_transition": "model n trials passes init seed algorithms ratios all_passes live sparsity",
    "initialization": "model n trials seed study inits sizes ratio ratios alpha_l alpha_u",
    "noise": "model n trials passes init seed noise algorithms levels ratio",
    "step_size": "model n trials passes init seed algorithm steps ratios",
    "race": "model n trials passes init seed algorithms ratio study sizes",
}
NONSENSE = [
    "",
    "nan",
    "inf",
    "-1",
    "0",
    "1e999",
    "1e-999",
    "9" * 500,
    "0.5",
    "<b>x</b>",
    "٣",
    "a,b",
    "1:2",
    "\0",
    "true",
]
ROUNDS = 8
SMALL = {"n": (1, 2, 9, 24), "size": (1, 2, 17, 40), "trials": (1, 2), "passes": (1, 7, 40), "sizes": ("1,3", "8")}
SMALL["example"] = ("matrix", "masks", "squared")  # a scan takes seconds


@pytest.mark.parametrize("page", PAGES)
def test_opens_on_a_valid_and_light_figure(page):
    app = visit(page)
    assert not app.error
    assert not app.warning
    assert figures(app) or boards(app)
    assert len(json.dumps(figures(app))) < 3_000_000
    assert all(go.Figure(figure).data for figure in figures(app))


@pytest.mark.parametrize("page", RELEASED)
def test_released_link_names(page):
    assert set(RELEASED[page].split()) <= {setting.name for setting in SETTINGS[page]}


def valid(setting, rng):
    if isinstance(setting, Choices):
        return ",".join(rng.sample(list(setting.options), rng.randint(1, 3)))
    if isinstance(setting, Choice):
        return rng.choice(list(setting.options))
    if isinstance(setting, Number):
        return str(rng.choice([setting.low, setting.high, *setting.stops[:4], min(setting.high, setting.low + 1)]))
    return rng.choice(
        ["true", "false"] if isinstance(setting, Switch) else ["1", "0,1", "1:3:1", "0.001,1", "1e300", "1e-300"]
    )


def random_link(page, rng):
    link, faults = {"lesson": rng.choice(["masks", "signs", "?"])}, rng.choice([0, 0, 0.15])
    for setting in SETTINGS[page]:
        if setting.name in SMALL:
            link[setting.name] = str(rng.choice(SMALL[setting.name]))
        elif rng.random() < 0.4:
            link[setting.name] = rng.choice(NONSENSE) if rng.random() < 3 * faults else valid(setting, rng)
    return link


@pytest.mark.parametrize("page", PAGES)
def test_random_links_give_a_figure_or_a_reason_but_never_a_traceback(page):
    rng = random.Random(page)
    for _ in range(ROUNDS if SETTINGS[page] else 2):
        link = random_link(page, rng)
        app = visit(page, link)
        assert figures(app) or boards(app) or app.error or "too large" in words(app.warning), link
        for figure in figures(app):
            go.Figure(figure | {"frames": figure.get("frames", [])[:1]})


@pytest.mark.parametrize("page", RELEASED)
def test_nonsense_in_every_parameter_is_named_as_plain_text(page):
    app = visit(page, {setting.name: "[x](y)" for setting in SETTINGS[page]})
    for setting in SETTINGS[page]:
        if isinstance(setting, Choice | Number | Switch):
            assert f"{setting.name} = '[x](y)'" in words(app.warning)
    assert "[x](y)" not in app.warning[0].value
