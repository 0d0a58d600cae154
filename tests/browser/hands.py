"""What the tests of the boards share: a finger, a paused server, and the link."""

import os
import signal
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit


@contextmanager
def paused(server):
    os.kill(server.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(server.pid, signal.SIGCONT)


@contextmanager
def finger(tab, *points):
    """Touch the first point, slide through the others, and lift when the block ends."""
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for count, (x, y) in enumerate(points):
        kind = "touchMove" if count else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    yield
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@contextmanager
def mouse(tab, first, *others):
    tab.page.mouse.move(*first)
    tab.page.mouse.down()
    for point in others:
        tab.page.mouse.move(*point)
    yield
    tab.page.mouse.up()


def on_board(tab, expression):
    return tab.page.locator(".board").evaluate(f"({{ board }}) => {expression}")


def link_of(tab):
    """Once the server has heard of every edit."""
    tab.page.wait_for_function("root => root.link.awaited === null", arg=tab.page.locator(".board").element_handle())
    tab.settle()  # the link is written later in the run that answers the board
    return dict(parse_qsl(urlsplit(tab.page.evaluate("location.href")).query))


def press(tab, name):
    tab.page.locator(".board").get_by_role("button", name=name, exact=True).click()
