import re

import pytest
from playwright.sync_api import expect


@pytest.mark.slow
def test_the_card_fills_in_and_the_keyboard_leads_to_a_run(visit):
    tab = visit("design?trials=1", settle=False)
    expect(tab.page.locator(".st-key-card").get_by_role("button")).to_have_count(28)
    expect(tab.text("beat")).to_be_visible()
    tab.page.get_by_role("button", name="Median RWF, Outliers survived").press("Enter")
    expect(tab.text(re.compile(r"Median RWF reaches error .* outliers"))).to_be_visible()
    expect(tab.page).to_have_url(re.compile("row=median-rwf&measure=outliers"))
    tab.page.locator(".st-key-presets").get_by_role("button", name="TAF").click()
    expect(tab.text("This is TAF")).to_be_visible()
    expect(tab.page.locator(".katex-error")).to_have_count(0)
