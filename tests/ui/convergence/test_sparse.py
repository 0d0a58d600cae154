import numpy as np
import plotly.graph_objects as go

import rwf_core as rwf
from tests.ui.visit import control, figures, results, visit, words


def test_the_switch_leads_to_a_support_being_found_below_one_measurement_per_unknown(capsys):
    app = visit("convergence", "n=16&ratio=6&algorithms=wf")
    control(app, "toggle", "Sparse signal").set_value(True).run()
    assert control(app, "select_slider", "Measurements m/n").value == 0.5
    assert results(app)["Auto"][0] == "recovered"
    assert "does not know that the signal is sparse" in words(app.warning)

    (figure,) = figures(app)
    go.Figure(figure | {"frames": figure["frames"][:1]})
    support = np.flatnonzero(rwf.simulate(n=256, ratio=0.5, sparsity=6).x).tolist()
    found, wrong, count = figure["data"][-9:-6]
    assert (found["x"], wrong["x"]) == (support, [])
    assert "6 of 6 found" in count["text"][0]
    assert "6 of 6 found" not in figure["frames"][0]["data"][-7]["text"][0]

    exec(app.code[0].value)
    printed = [line.split()[-2] for line in capsys.readouterr().out.splitlines()]
    assert printed == [row[1] for row in results(app).values()]


def test_what_cannot_be_is_named():
    assert "SPARTA needs a sparse signal" in words(visit("convergence", "algorithms=sparta").error)
    assert "Lower k" in words(visit("convergence", "signal=sparse&n=8&sparsity=9").error)
    assert "lower k" in words(
        visit("convergence", "signal=sparse&n=64&sparsity=20&ratio=0.4&algorithms=sparta").warning
    )


def test_the_slider_for_a_sparse_signal_goes_below_one_and_its_stops_can_be_entered():
    app = visit("convergence", "signal=sparse&n=32&sparsity=2&drag=ratio&algorithms=sparta&passes=20")
    stops = [step["label"] for step in figures(app)[0]["layout"]["sliders"][0]["steps"]]
    assert float(stops[0]) < 0.1
    assert set(stops) <= set(control(app, "select_slider", "Measurements m/n").options)
