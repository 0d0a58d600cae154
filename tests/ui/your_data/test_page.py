import numpy as np
import pytest

from tests.core.writers import SAMPLE_FILES, masks_problem, matrix_problem, npz
from tests.ui.visit import control, figures, visit, words

A, Y, _ = matrix_problem(96, 6)
TRUSTED, DISTRUSTED = "The result can be trusted", "Do not trust the result"


def upload(app, files):
    app.file_uploader[0].set_value([(name, data, "") for name, data in files.items()]).run()
    assert not app.exception
    return app


def choose(app, label, value):
    return control(app, "selectbox", label).set_value(value).run()


@pytest.fixture
def app():
    return visit("your_data", "example=matrix")


def test_it_opens_on_a_finished_scan_that_is_labelled_as_simulated():
    app = visit("your_data")
    assert "Simulated example" in words(app.caption)
    assert TRUSTED in words(app.success)
    replay, positions = figures(app)
    assert len(replay["frames"]) > 5
    assert [trace["name"] for trace in positions["data"]] == ["In the file", "Refined", "Frame 1"]


def test_a_faulty_example_names_the_control_that_mends_it():
    app = visit("your_data", "example=squared")
    assert DISTRUSTED in words(app.error)
    assert "Set **The measurements are** to Intensities." in words(app.info)
    assert TRUSTED in words(choose(app, "The measurements are", "intensities").success)


@pytest.mark.parametrize("names", [["run.npz"], ["magnitudes.csv", "matrix.csv"], ["masks.mat"]])
def test_sample_files_can_be_uploaded(app, names):
    upload(app, {name: SAMPLE_FILES[name].make() for name in names})
    assert TRUSTED in words(app.success)
    assert "Simulated example" not in words(app.caption)


def test_what_was_said_of_one_file_is_not_applied_to_the_next():
    app = visit("your_data", "example=squared&values=intensities")
    assert TRUSTED in words(upload(app, {"first.npz": npz(A=A, y=Y)}).success)
    upload(app, {"second.npz": npz(A=A, y=Y**2)})
    assert TRUSTED in words(choose(app, "The measurements are", "intensities").success)
    assert TRUSTED in words(upload(app, {"third.npz": npz(A=A, y=Y)}).success)


def test_doubt_lists_the_arrays_and_a_choice_settles_it(app):
    upload(app, {"two.npz": npz(A=A, y_before=Y[::-1], y_after=Y)})
    assert "'y_before' (96 values), 'y_after' (96 values)" in words(app.error)
    assert TRUSTED in words(choose(app, "Measurements", "y_after").success)
    assert DISTRUSTED in words(choose(app, "Measurements", "y_before").error)


def test_a_files_name_stays_text(app):
    upload(app, {"![x](y).csv": b"no numbers"})
    assert words(app.error).startswith("![x](y).csv: The file is text")
    assert "![x](y)" not in app.error[0].value


@pytest.mark.parametrize("y", [0 * Y, 1 + 0 * Y, 1e300 * Y, 1e-300 * Y, -Y, Y[:1].repeat(96) * (Y[0] == Y)])
def test_odd_measurements_give_a_verdict_or_a_reason(app, y):
    upload(app, {"odd.npz": npz(A=A, y=y)})
    said = words([*app.success, *app.warning, *app.error])
    assert said
    assert "nan" not in said.split()


def test_masks_in_one_dimension(app):
    masks, y, _ = masks_problem(shape=(24,))
    assert TRUSTED in words(upload(app, {"line.npz": npz(masks=masks, y=y)}).success)


def test_a_candidate_can_be_picked():
    app = upload(visit("your_data", "passes=100"), {"noise.npz": npz(y=np.random.default_rng(0).random((20, 20)))})
    assert "Pick one to go on with it." in words(app.info)
    control(app, "button", "Go on with 2").click().run()
    assert control(app, "button", "2 is shown").disabled
    assert control(app, "text_input", "Candidate").value == "2"


def test_an_example_ignores_what_was_typed_for_another_instrument():
    app = visit("your_data", "example=matrix&hop=64&numerical_aperture=0.5")
    assert figures(app)


@pytest.mark.slow
def test_a_verdict_leads_with_its_cause_and_names_the_control():
    cause = visit("your_data", "example=mirrored").error[0].value.split("\n\n")[0]
    assert "mirrored" in cause
    assert "**Positions**" in cause
    assert "featureless" not in cause
