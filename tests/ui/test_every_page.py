import json
import random

import plotly.graph_objects as go
import pytest

from rwf_ui.convergence import settings as convergence
from rwf_ui.image import settings as image
from rwf_ui.initialization import settings as initialization
from rwf_ui.landscape import settings as landscape
from rwf_ui.noise import settings as noise
from rwf_ui.phase_transition import settings as phase_transition
from rwf_ui.race import settings as race
from rwf_ui.shell.menu import PAGES
from rwf_ui.shell.setting_kinds import Choice, Choices, Number, Switch
from rwf_ui.step_size import settings as step_size
from rwf_ui.theory import settings as theory
from rwf_ui.without_masks import settings as without_masks
from rwf_ui.your_data import settings as your_data
from tests.ui.visit import figures, visit, words

SETTINGS = {
    "start": (),
    "convergence": convergence.SETTINGS,
    "landscape": landscape.SETTINGS,
    "image": image.SETTINGS,
    "without_masks": without_masks.SETTINGS,
    "your_data": your_data.SETTINGS,
    "theory": theory.SETTINGS,
    "phase_transition": phase_transition.FORM.settings,
    "initialization": initialization.FORM.settings,
    "noise": noise.FORM.settings,
    "step_size": step_size.FORM.settings,
    "race": race.FORM.settings,
}
# Links outlive releases: a page may gain names, but never lose one.
RELEASED = {
    "convergence": "model n ratio noise level algorithms step_rwf step_minibatch-irwf signal init seed passes tol "
    "batch sampling alpha_l alpha_u view axis follow matrix drag",
    "landscape": "z1 z2 step_rwf step_wf m map shared x1 x2 seed power",
    "image": "picture mode masks photons algorithm compare size gray kind step init passes tol seed pattern update "
    "smoothing beside zoom across down",
    "your_data": "example values centered focus positions stacking constraint algorithm passes seed frame",
    "without_masks": "picture support algorithm compare oversampling beam_stop photons placed size passes seed update",
    "theory": "ratio step distance angle regularity_ratio theta printed",
    "phase_transition": "model n trials passes init seed algorithms ratios all_passes live",
    "initialization": "model n trials seed study inits sizes ratio ratios alpha_l alpha_u",
    "noise": "model n trials passes init seed noise algorithms levels ratio",
    "step_size": "model n trials passes init seed algorithm steps ratios",
    "race": "model n trials passes init seed algorithms ratio",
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
    assert figures(app)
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
        assert figures(app) or app.error or "too large" in words(app.warning), link
        for figure in figures(app):
            go.Figure(figure | {"frames": figure.get("frames", [])[:1]})


@pytest.mark.parametrize("page", RELEASED)
def test_nonsense_in_every_parameter_is_named_as_plain_text(page):
    app = visit(page, {setting.name: "[x](y)" for setting in SETTINGS[page]})
    for setting in SETTINGS[page]:
        if isinstance(setting, Choice | Number | Switch):
            assert f"{setting.name} = '[x](y)'" in words(app.warning)
    assert "[x](y)" not in app.warning[0].value
