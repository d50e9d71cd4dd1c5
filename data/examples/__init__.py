"""The example cases. `python -m data.examples` writes their workbooks again."""

from pathlib import Path

FOLDER = Path(__file__).parent
KHON_KAEN = FOLDER / "khon-kaen-week.xlsx"
WEEK = FOLDER / "made-up-week.xlsx"
PAPER = FOLDER / "paper-table-8.xlsx"
