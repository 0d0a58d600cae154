from playwright.sync_api import expect


def test_a_click_on_the_map_starts_both_paths_there(visit):
    tab = visit("landscape")
    for x, y, axes in ((-1.5, 0.4, "2"), (0.7, -1.8, "3")):
        tab.click_point(x, y, index=1, axes=axes)
        expect(tab.page.get_by_role("spinbutton", name="Start z₁")).to_have_value(str(x))
        assert [(path["x"][0], path["y"][0]) for path in tab.settle().data(1)[-2:]] == [(x, y)] * 2
