import io

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.core.writers import npz


@pytest.mark.slow
def test_an_upload_can_be_stopped_and_downloaded_and_stays_private(visit):
    noise = np.random.default_rng(0).uniform(size=(64, 64))  # no object fits it, so the search goes on
    tab = visit("your_data?example=matrix&passes=50000")
    tab.upload("mine.npz", npz(y=noise, secret_notes=np.ones(3)))
    expect(tab.text("Searching for the support, start")).to_be_visible()
    tab.page.get_by_role("button", name="Stop").click()
    expect(tab.text("The result could not be checked")).to_be_visible()
    expect(tab.text("secret_notes")).to_be_visible()
    saved = np.load(io.BytesIO(tab.settle().download("Result (.npz)")))
    assert (saved["x"].shape, saved["status"]) == ((64, 64), "cancelled")

    other = visit("your_data?example=matrix&passes=50000")
    expect(other.text("Simulated example:")).to_be_visible()
    expect(other.text("secret_notes")).to_have_count(0)
