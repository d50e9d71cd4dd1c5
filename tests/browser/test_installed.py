"""The built wheel, installed by itself and run outside the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Dispatcher, serving
from tests.support import SMALL, SMALL_COST, UNTIL_PROVEN, skip_unless_ci

OUTSIDE = {"PYTHONPATH": ""}


@pytest.fixture
def installed():
    if "HENHAUL_INSTALLED" not in os.environ:
        skip_unless_ci("no installed wheel; name the folder of its henhaul and python in HENHAUL_INSTALLED")
    return Path(os.environ["HENHAUL_INSTALLED"])


def test_the_wheel_adds_only_henhaul_and_is_typed(installed, tmp_path):
    code = "from importlib.metadata import files; print(*{file.parts[0] for file in files('henhaul')})"
    tops = subprocess.check_output(
        [installed / "python", "-c", code], cwd=tmp_path, env=os.environ | OUTSIDE, text=True
    ).split()
    assert {top for top in tops if top != ".." and not top.endswith(".dist-info")} == {"henhaul"}
    (tmp_path / "use.py").write_text("import henhaul\nreveal_type(henhaul.solve(henhaul.read_case('a')).plan.cost)")
    mypy = [sys.executable, "-m", "mypy", "--strict", "--python-executable", installed / "python", "use.py"]
    assert 'float"' in subprocess.check_output(mypy, cwd=tmp_path, env=os.environ | OUTSIDE, text=True)


def test_the_installed_command_solves_and_serves(installed, browser, tmp_path):
    printed = subprocess.check_output(
        [installed / "henhaul", "solve", SMALL, "--seconds", str(UNTIL_PROVEN), "--json"],
        cwd=tmp_path,
        env=os.environ | OUTSIDE,
    )
    assert json.loads(printed)["cost"] == SMALL_COST
    with serving(tmp_path, [installed / "henhaul"], tmp_path, **OUTSIDE) as url:
        user = Dispatcher(browser, url)
        user.press("Examples")
        user.press("The paper's Table 8")
        user.solve()
        expect(user.map.locator("path.trip").first).to_be_attached()
        user.go("Weeks")
        user.sees("kept on this computer")  # so the packaged settings apply: it listens on loopback only
        assert user.outside == {"tile.openstreetmap.org"}
