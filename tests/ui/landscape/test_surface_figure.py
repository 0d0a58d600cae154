import json

import numpy as np
import plotly.graph_objects as go
import pytest

from rwf_core.studies.landscape import Landscape
from rwf_ui.landscape.scenery import Scenery
from rwf_ui.landscape.surface_figure import surfaces_figure


def test_each_stop_holds_its_own_loss_with_the_path_on_it():
    figure = surfaces_figure(Scenery(Landscape(m=7), 1.33, (1.5, 0.5), 0.8, 0.2, False))
    go.Figure(figure | {"frames": figure["frames"][:2]})
    assert len(json.dumps(figure)) < 1_000_000
    assert [rail["steps"][rail["active"]]["label"] for rail in figure["layout"]["sliders"]] == ["7", "1.33"]
    frames = {frame["name"]: frame["data"] for frame in figure["frames"]}
    for name, m, power in (("power=1.0", 7, "rwf"), ("power=2.0", 7, "wf"), ("m=0", None, 1.33), ("m=3", 3, 1.33)):
        landscape, (surface, _, steps) = Landscape(m=m), frames[name][3:]
        corner = np.array([surface["x"][0], surface["y"][-1]])
        assert surface["z"][-1][0] == pytest.approx(landscape.loss(corner, power), rel=0.01)
        assert (steps["x"][0], steps["y"][0]) == (1.5, 0.5)
        assert steps["z"][0] == pytest.approx(landscape.loss(np.array([1.5, 0.5]), power), abs=0.03 * surface["cmax"])


@pytest.mark.parametrize("start", [(0, 0), (1, -1), (10, -10)])
def test_paths_that_stand_still_or_run_away_can_be_sent(start):
    figure = surfaces_figure(Scenery(Landscape(), 1.5, start, 5, 5, True))
    assert json.loads(json.dumps(figure, allow_nan=False))["data"][2]["x"][0] == (None if start[0] > 2 else start[0])


def test_the_square_widens_to_show_the_start_from_which_only_a_ramp_saves_wf():
    for ramp, ending in ((False, "step 0.2 diverges"), (True, "ramped up to 0.2 reaches")):
        figure = surfaces_figure(Scenery(Landscape(), 2.0, (2.5, 1.5), 0.8, 0.2, False, ramp))
        assert figure["data"][5]["x"][0] == 2.5
        assert ending in figure["layout"]["annotations"][1]["text"]
