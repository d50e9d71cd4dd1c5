"""How quickly the dashboard answers in Chromium, which shares the two cores with the server."""

import tempfile
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.bench import Bench, Figures, path_of, print_table
from solver.arrays.clock import Clock
from tests.browser.driving import QUIET, Dispatcher, find_chromium, serving

# What must be on screen before a page counts as shown.
SIGNS = {
    "Costs": ".st-key-fleet-hours .bars .point",
    "Timetable": ".st-key-timeline .bars .point",
    "Solve": ".st-key-last .scatterlayer .trace",
    "Plan": "",
}
LIMITS = {
    "A real case, from upload to downloaded CSV (`iowa`, standard effort)": 60,
    "Stop, until the kept plan is offered (40×60)": 1,
    "Slowest page switch, median of three (40×60)": 1,
    "Filter by truck type, until the map is redrawn (40×60)": 1,
    "Plan page, until the map is drawn (400×600)": 5,
}


def _seconds(act: Callable[[], object], shown: Callable[[], object]) -> float:
    clock = Clock()
    act()
    shown()
    return clock.elapsed


def _await(user: Any, condition: str) -> None:
    """Polled in the browser, since Playwright's own waiting backs off to half a second."""
    user.page.wait_for_function(f"() => {condition}", polling=20)


def _on_map(selector: str) -> str:
    return f"document.querySelector('iframe')?.contentDocument?.querySelectorAll('{selector}').length"


def _switch(user: Any, title: str) -> float:
    link = user.page.get_by_test_id("stSidebarNav").get_by_text(title, exact=True)
    shown = f"document.querySelector('{SIGNS[title]}')" if SIGNS[title] else _on_map(".depot")
    seconds = _seconds(link.click, partial(_await, user, shown))
    user.settle()
    user.page.wait_for_timeout(500)
    return seconds


def _whole_job(user: Any) -> float:
    def work() -> None:
        user.upload(path_of("public/iowa"))
        user.solve(seconds=10)

    return _seconds(work, user.plan_rows)


def _stop(user: Any) -> float:
    user.go("Solve")
    user.press("Solve")
    user.page.wait_for_timeout(2_000)
    return _seconds(
        user.button("Stop").click, partial(_await, user, "document.body.innerText.includes('you stopped it')")
    )


def _filter(user: Any) -> float:
    lanes = user.map.locator("path.trip").count()
    user.main.get_by_role("combobox").first.click()
    fewer = f"(count => count > 0 && count < {lanes})({_on_map('path.trip')})"
    return _seconds(user.page.get_by_role("option", name="Trailer").click, partial(_await, user, fewer))


def _measure() -> Figures:
    with tempfile.TemporaryDirectory() as home, serving(home) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
        user = Dispatcher(browser, url, reduced_motion="no-preference")
        figures = [_whole_job(user)]
        user.go("Data")
        user.upload(path_of("made/tight-02"))  # not proven within its time, so there is a solve to stop
        user.press("Neither")
        figures.append(_stop(user))
        rounds = [[_switch(user, title) for title in SIGNS] for _ in range(3)]
        figures += [max(map(median, zip(*rounds, strict=True))), _filter(user)]
        user = Dispatcher(browser, url, reduced_motion="no-preference")
        user.upload(path_of("made/tenfold-01"))
        user.solve(seconds=3)
        user.go("Export")
        figures.append(_switch(user, "Plan"))
    return dict(zip(LIMITS, figures, strict=True))


def report(bench: Bench) -> None:
    if not find_chromium():
        print("\nThe dashboard is skipped: Chromium is not installed.")
    elif not bench.quick:
        figures = bench.once("dashboard", _measure)
        rows = [
            (what, f"{figures[what]:.2f} s ({limit} s)", bench.verdict(what, figures[what] <= limit))
            for what, limit in LIMITS.items()
        ]
        print_table("In the browser (targets in brackets)", ("What", "Measured", "Holds"), rows)
