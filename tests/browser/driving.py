"""Running the dashboard, and using it in Chromium as a dispatcher would."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import requests
from playwright.sync_api import expect

from tests.support import ROOT, free_port

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
expect.set_options(timeout=30_000)


def find_chromium():
    names = (os.environ.get("HENHAUL_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def serving(home, command=(sys.executable, "-m", "henhaul"), folder=ROOT, **settings):
    port = free_port()
    environment = os.environ | {"HENHAUL_HOME": str(home), "STREAMLIT_SERVER_HEADLESS": "true"} | settings
    with subprocess.Popen([*command, "--port", str(port)], cwd=folder, env=environment) as server:
        try:
            for _ in range(600):
                with suppress(requests.ConnectionError):
                    requests.get(f"http://127.0.0.1:{port}/_stcore/health", timeout=30)
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(10)
            server.kill()


class Dispatcher:
    """One visitor at laptop size. Every request beyond loopback is aborted, and noted in `outside`."""

    def __init__(self, browser, url, path="", **options):
        self.url, self.outside = url, set()
        self.context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        self.context.route(lambda address: urlsplit(address).hostname != "127.0.0.1", self._abort)
        self.page = self.context.new_page()
        self.main = self.page.get_by_test_id("stMain")
        self.map = self.page.frame_locator("iframe").first
        self.visit(path)

    def _abort(self, route):
        self.outside.add(urlsplit(route.request.url).hostname)
        route.abort()

    def settle(self):
        self.page.wait_for_timeout(200)
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        expect(self.page.get_by_test_id("stException")).to_have_count(0)

    def visit(self, path):
        self.page.goto(f"{self.url}/{path}")
        expect(self.main.locator("h1")).to_be_visible()
        self.settle()

    def go(self, title):
        self.page.get_by_test_id("stSidebarNav").get_by_role("link", name=re.compile(f"(^| ){title}$")).click()
        expect(self.main.locator("h1")).to_have_text(title)
        self.settle()

    def button(self, label):
        return self.page.get_by_role("button", name=re.compile(f"(^| ){re.escape(label)}$")).filter(visible=True).last

    def press(self, label):
        self.button(label).click()
        self.settle()

    def tab(self, label):
        self.page.get_by_role("tab", name=label).click()
        self.settle()

    def upload(self, *files):
        given = [
            file
            if isinstance(file, Path)
            else {"name": file.name, "mimeType": "application/octet-stream", "buffer": file.content}
            for file in files
        ]
        with self.page.expect_response(re.compile("upload_file")):
            self.main.locator("input[type=file]").set_input_files(given)
        self.page.wait_for_timeout(300)
        self.settle()

    def field(self, label):
        return self.main.locator(f'input[aria-label="{label}"]')

    def fill(self, label, value):
        self.field(label).fill(str(value))
        self.field(label).press("Enter")
        self.settle()

    def choose(self, box, option):
        box.click()
        self.page.keyboard.press("ControlOrMeta+A")
        self.page.keyboard.type(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.page.wait_for_timeout(200)
        self.main.locator("h1").click(force=True)
        self.settle()

    def solve(self, seconds=1):
        self.go("Solve")
        self.fill("Time limit (s)", seconds)
        self.press("Solve")
        self.button("See the plan").click(timeout=60_000)
        self.await_plan()

    def await_plan(self):
        expect(self.main.locator("h1")).to_have_text("Plan")
        self.settle()
        expect(self.button("Download CSV")).to_be_visible()
        self.settle()

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def select_cell(self, row, column):
        """The grid is a canvas, so cells are reached with the keyboard from the first one."""
        self.main.locator(".dvn-scroller").first.click(position={"x": 120, "y": 52})
        for key in ["Home", *["ArrowDown"] * row, *["ArrowRight"] * column]:
            self.page.wait_for_timeout(60)
            self.page.keyboard.press(key)
        self.page.wait_for_timeout(150)

    def type_in_cell(self, row, column, value):
        self.select_cell(row, column)
        self.page.keyboard.press("Enter")
        self.page.locator("#portal input, #portal textarea").first.fill(str(value))
        self.page.wait_for_timeout(150)
        self.page.keyboard.press("Enter")
        self.page.wait_for_timeout(300)
        self.settle()

    def download(self, label):
        with self.page.expect_download() as download:
            self.button(label).click()
        return download.value

    def plan_rows(self):
        return list(csv.DictReader(io.StringIO(Path(self.download("Download CSV").path()).read_text("utf-8-sig"))))
