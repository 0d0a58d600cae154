import numpy as np

import rwf_core as rwf
from rwf_core.imaging.pixels import to_gray
from rwf_core.imaging.samples import load_sample
from rwf_core.studies.without_masks.experiment import Setup, measure
from rwf_ui.without_masks.settings import SETTINGS
from tests.ui.visit import control, figures, visit, words


def test_it_opens_on_hio_finding_what_er_cannot():
    app = visit("without_masks")
    assert "**HIO found the object" in words(app.markdown)
    assert "cannot leave a false minimum" in words(app.markdown)
    (figure,) = figures(app)
    assert len(figure["layout"]["images"]) == 4
    assert len({frame["layout"]["images"][0]["source"] for frame in figure["frames"]}) > 20


def test_too_little_oversampling_is_named():
    app = visit("without_masks", "size=24&passes=60&oversampling=1.2&compare=rwf")
    assert "HIO has too little oversampling" in words(app.markdown)
    assert "RWF has too little oversampling" in words(app.markdown)


def test_an_unknown_support_brings_the_algorithms_that_look_for_it():
    app = visit("without_masks", "picture=particles&size=24&passes=30&algorithm=er")
    control(app, "button_group", "Support").set_value("unknown").run()
    assert [control(app, "selectbox", name).value for name in ("Algorithm", "Beside it")] == ["auto", "shrinkwrap"]


def test_the_opening_run_does_not_hang_on_the_rounding():
    """HIO is chaotic, and another processor rounds differently."""
    seed = next(setting.default for setting in SETTINGS if setting.name == "seed")
    experiment = measure(to_gray(load_sample("cat", 64).pixels), Setup(seed=seed))
    for jitter in np.random.default_rng(0).standard_normal((3, *experiment.x.shape)):
        start = experiment.start() * (1 + 1e-15 * jitter)
        result = rwf.solve(experiment.A, experiment.y, "hio", init=start, constraint="nonnegative", max_passes=600)
        assert rwf.relative_error(result.x, experiment.x) < 0.05
