import re

import pytest
from playwright.sync_api import expect

from rwf_core.studies.sweeps.results_format import parse


@pytest.mark.slow
def test_points_appear_live_and_stop_keeps_them_for_a_file_that_opens_again(visit):
    tab = visit("phase_transition?trials=100&seed=5", settle=False)
    expect(tab.chart()).to_be_visible()
    expect(tab.text("of 100")).to_be_visible()
    tab.page.get_by_role("button", name="Stop").click()
    expect(tab.text("This is the result so far")).to_be_visible()
    saved = tab.settle().download("Download the data")
    assert 0 < len(parse(saved)[0]) < 4000

    live = tab.data()
    tab.upload("results.csv", saved)
    expect(tab.text("rows from results.csv")).to_be_visible()
    assert tab.settle().data() == live


@pytest.mark.slow
def test_a_point_leads_to_its_run(visit):
    tab = visit("step_size?trials=1")
    for path, x, y, setting in (
        ("step_size?trials=1", 3, 4, "ratio=8.*step_rwf=0.8"),
        ("race?trials=1&algorithms=rwf,wf", 100, 0.8, "algorithms=wf"),
        ("phase_transition?trials=1&algorithms=rwf", 1.5, 0, "ratio=1.5"),
    ):
        tab.go(path).settle()
        tab.click_point(x, y)
        tab.text("Watch a typical run").click()
        expect(tab.page).to_have_url(re.compile(f"/convergence.*{setting}"))
        expect(tab.page.get_by_role("columnheader", name="Outcome")).to_be_visible()
