"""Builds a wheel that adds only `henhaul` to site-packages.

The checkout keeps `solver`, `data`, `ui` and `pages` at the top. In the wheel they move under
`henhaul`, and their imports are rewritten to match.
"""

import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

MOVED = ("solver", "data", "ui", "pages", ".streamlit")
OWN_IMPORT = re.compile(rb"^(\s*from )((?:solver|data|ui)\b)", re.MULTILINE)


class NestUnderHenhaul(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root, self.staging = Path(self.root), Path(tempfile.mkdtemp())
        package, caches = self.staging / "henhaul", shutil.ignore_patterns("__pycache__", "secrets.toml")
        shutil.copytree(root / "henhaul", package, ignore=caches)
        shutil.copy(root / "app.py", package)
        for folder in MOVED:
            shutil.copytree(root / folder, package / folder, ignore=caches)
        for source in package.rglob("*.py"):
            source.write_bytes(OWN_IMPORT.sub(rb"\1henhaul.\2", source.read_bytes()))
        build_data["force_include"][str(package)] = "henhaul"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            shutil.rmtree(self.staging)
