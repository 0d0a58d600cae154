import asyncio
import re
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from benchmarks.light_client import LightClient, connect_to
from tests.browser.driver import Tab, serve
from tests.support import colors, encoded, free_port, wait_until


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


def test_an_edit_counts_even_if_it_is_the_first_thing_that_a_new_session_hears(server):
    async def come_back():
        client = await LightClient.open(server.url, "convergence", "algorithms=rwf&step_rwf=0.6")
        await client.follow("algorithms=rwf&step_rwf=0.7")  # the box is now not the session's first
        await client.socket.close()
        client.socket = await connect_to(server.url)
        await client.change("RWF step", 0.3)
        await client.socket.close()
        return client

    with ThreadPoolExecutor() as pool:  # Playwright keeps this thread's event loop
        client = pool.submit(asyncio.run, come_back()).result()
    assert (client.link["step_rwf"], client.link["algorithms"], client.errors) == ("0.3", "rwf", 0)
