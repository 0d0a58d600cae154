import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect

from benchmarks.light_client import LightClient, connect_to
from rwf_ui.shell.menu import PAGES
from tests.browser.driver import Tab, serve
from tests.support import colors, encoded, free_port, wait_until

SEED = ("Seed", "seed", 2, 3)
# A quick link into each page; then a control's label, its name in the link, and two values for it.
EDITS = {
    "convergence": ("algorithms=rwf", "RWF step", "step_rwf", 0.7, 0.3),
    "landscape": ("m=5&map=basins", "Start z₁", "z1", 0.7, 0.3),
    "image": ("size=16&masks=5", *SEED),
    "without_masks": ("size=16&passes=20", *SEED),
    "your_data": ("example=matrix&passes=20", *SEED),
    "design": ("trials=1&passes=20", *SEED),
    "sound": ("overlap=50", *SEED),
    "lens": ("planes=2", *SEED),
    "theory": ("ratio=8", "Step size μ", "step", 0.7, 0.3),
    "phase_transition": ("n=8&trials=1&passes=20&algorithms=rwf", *SEED),
    "initialization": ("n=8&trials=1", *SEED),
    "noise": ("n=8&trials=1&passes=20&algorithms=rwf", *SEED),
    "step_size": ("n=8&trials=1&passes=20", *SEED),
    "race": ("n=8&trials=1&algorithms=rwf", *SEED),
}


@pytest.mark.slow
def test_after_a_restart_the_next_edit_counts_and_a_lost_upload_is_named(browser):
    port = free_port()
    with serve(port=port) as server:
        race = Tab(browser, f"{server.url}/convergence?algorithms=rwf&step_rwf=0.7").settle()
        picture = Tab(browser, f"{server.url}/image?size=64").settle()
        picture.upload("mine.png", encoded(colors(50, 40), "PNG"))
        expect(picture.text("PNG, 50×40")).to_be_visible()
        before = race.data()
    race.wait_for_connection(is_up=False)

    with serve(port=port) as server:
        race.wait_for_connection().type("RWF step", 0.3)
        expect(race.page).to_have_url(re.compile(r"step_rwf=0\.3(&|$)"))
        wait_until(lambda: race.data() not in ([], before))
        assert "algorithms=rwf&" in race.page.url

        expect(picture.text("The upload of mine.png was lost")).to_be_visible()
        expect(picture.text("PNG, 50×40")).to_be_hidden()
        picture.settle().upload("again.png", encoded(colors(60, 40), "PNG"))
        expect(picture.text("PNG, 60×40")).to_be_visible()
        assert "Traceback" not in server.log.read_text()
    race.page.close()
    picture.page.close()


@pytest.mark.parametrize("page", [name for name in PAGES if name not in ("start", "measuring")])
def test_an_edit_counts_even_if_it_is_the_first_thing_that_a_new_session_hears(server, page):
    query, label, name, before, after = EDITS[page]

    async def come_back():
        client = await LightClient.open(server.url, page, query)
        await client.follow(f"{query}&{name}={before}")  # the control is now not the session's first
        await client.socket.close()
        client.socket = await connect_to(server.url)
        await client.change(label, after)
        await client.socket.close()
        newcomer = await LightClient.open(server.url, page, f"{query}&{name}={after}")
        await newcomer.socket.close()
        return client, newcomer

    with ThreadPoolExecutor() as pool:  # Playwright keeps this thread's event loop
        client, newcomer = pool.submit(asyncio.run, come_back()).result()
    assert client.link.items() >= (dict(parse_qsl(query)) | {name: str(after)}).items()
    assert (sorted(client.charts.values()), client.errors) == (sorted(newcomer.charts.values()), 0)
