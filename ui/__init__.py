"""What the dashboard's pages share: each visitor's state, background solves, the map and the charts."""

from pathlib import Path

ROOT = Path(__file__).parent.parent
APP = ROOT / "app.py"
