"""Takes the pictures in docs/images: python -m tests.browser.screenshots"""

import tempfile

from playwright.sync_api import sync_playwright

from tests.browser.driving import QUIET, Dispatcher, find_chromium, serving
from tests.support import ROOT

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, serving(home) as url, sync_playwright() as playwright:
        user = Dispatcher(
            playwright.chromium.launch(executable_path=find_chromium(), args=QUIET),
            url,
            viewport={"width": 1366, "height": 850},
        )
        user.button("Plan the example").click()
        user.await_plan()
        for name, title in (
            ("data", "Data"),
            ("plan", "Plan"),
            ("timetable", "Timetable"),
            ("change", "Change the plan"),
        ):
            user.go(title)
            user.page.mouse.move(0, 0)
            user.page.wait_for_timeout(1500)
            user.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")
