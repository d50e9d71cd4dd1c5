import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import QUIET, Dispatcher, find_chromium, serving
from tests.support import skip_unless_ci


@pytest.fixture(scope="session")
def browser(compiled):
    if not (chromium := find_chromium()):
        skip_unless_ci("Chromium is not installed; put it on PATH or name it in HENHAUL_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """One for all tests that need no settings or store of their own."""
    with serving(tmp_path_factory.mktemp("home")) as url:
        yield url


@pytest.fixture
def user(browser, server):
    dispatcher = Dispatcher(browser, server)
    yield dispatcher
    dispatcher.context.close()
