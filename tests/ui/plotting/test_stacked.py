import pytest

from rwf_ui.plotting.player import animate
from rwf_ui.plotting.stacked import with_controls_under_first_panel
from rwf_ui.plotting.style import axis, boxes, curve, figure, panel_axes


def pixels_from_top(layout, name):
    margin = layout["margin"]
    height = layout["height"] - margin["t"] - margin["b"]
    return [margin["t"] + (1 - edge) * height for edge in layout[name]["domain"]]


def test_the_player_moves_between_the_panels_with_its_room():
    upper, lower = boxes(2, narrow=True)
    axes = panel_axes(1, upper, axis(""), axis("")) | panel_axes(2, lower, axis(""), axis(""))
    before = animate(figure([], 600, **axes), [[curve([0], [k], None, {})] for k in range(2)], "ab", "")
    old, new = before["layout"], with_controls_under_first_panel(before)["layout"]
    room = old["margin"]["b"] - new["margin"]["b"]
    assert room > 40
    assert pixels_from_top(new, "yaxis") == pytest.approx(pixels_from_top(old, "yaxis"))
    assert pixels_from_top(new, "yaxis2") == pytest.approx([edge + room for edge in pixels_from_top(old, "yaxis2")])
    assert new["sliders"][0]["y"] == new["updatemenus"][0]["y"] == new["yaxis"]["domain"][0]
