"""Real Chromium, with a replay open in it."""

import os
import shutil

import pytest

from scenarios import run
from scenarios.replay import write_replay

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def unavailable(reason):
    if os.environ.get("NETSIM_REQUIRE_BROWSER"):
        pytest.fail(f"NETSIM_REQUIRE_BROWSER is set, but {reason}")
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    if executable is None:
        unavailable("no Chromium or Chrome is on the PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture
def replay(browser, tmp_path):
    """Opens a scenario's replay. An error in the console, or any request, fails the test."""
    context = browser.new_context(viewport={"width": 1280, "height": 760}, offline=True)
    context.set_default_timeout(20_000)
    page, faults, file = context.new_page(), [], tmp_path / "page.html"
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))

    def opened(scenario, action=run):
        action(scenario.replace(trace=tmp_path / "trace"))
        write_replay(tmp_path / "trace", file)
        page.goto(file.as_uri())
        return page

    yield opened
    context.close()
    assert faults == []
