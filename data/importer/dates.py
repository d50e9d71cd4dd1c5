"""Dates as people write them: with English or Thai months, Buddhist years, or no year at all."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from babel.dates import get_day_names, get_month_names

from data.importer.values import EARLIEST_DATE, EXCEL_EPOCH, LATEST_DATE, SPAN, CellError, read_text
from data.importer.words import plain, quoted
from data.sheets.grid import Cell
from solver.words import say

BUDDHIST_ERA = 543
FIRST_SHORT_BUDDHIST = 50  # 69 is the Buddhist year 2569, and 26 is 2026
_WIDTHS: tuple[Literal["wide", "abbreviated"], ...] = ("wide", "abbreviated")
_CLOCK = r"(?:[ t,]+\d{1,2}:\d\d.*)?"


@dataclass(frozen=True)
class Written:
    """A date that other cells may have to complete.

    `order` is which comes first, where figures alone show it, and "either" where they leave it open. `mended` is the
    year that Excel made of two digits. `until` is the end of a span such as 21-23 Dec.
    """

    day: int
    month: int
    year: int | None
    order: Literal["", "day", "month", "either"] = ""
    mended: int | None = None
    until: "Written | None" = None

    def date(self, near: datetime.date, month_first: bool = False) -> datetime.date:
        """Without a year, the date that lies nearest to `near`."""
        day, month = (self.month, self.day) if month_first and self.order == "either" else (self.day, self.month)
        leap_day = (day, month) == (29, 2)
        years = (
            [self.year]
            if self.year
            else [near.year - near.year % 4, near.year - near.year % 4 + 4]
            if leap_day
            else range(near.year - 1, near.year + 2)
        )
        return min((datetime.date(year, month, day) for year in years), key=lambda date: abs(date - near))


@dataclass(frozen=True)
class Weekday:
    """Monday is 0."""

    number: int


@cache
def _months() -> dict[str, int]:
    names = (get_month_names(width, locale=locale).items() for width in _WIDTHS for locale in ("en", "th"))
    return {plain(name).replace(".", ""): number for pairs in names for number, name in pairs} | {"sept": 9}


@cache
def _weekdays() -> dict[str, int]:
    names = (get_day_names(width, locale=locale).items() for width in _WIDTHS for locale in ("en", "th"))
    days = {plain(name).rstrip("."): number for pairs in names for number, name in pairs}
    days |= {name: number for number, name in enumerate(("จ", "อ", "พ", "พฤ", "ศ", "ส", "อา"))}
    return days | {name.removeprefix("วัน"): n for name, n in days.items()} | {"tues": 1, "thur": 3, "thurs": 3}


@cache
def _padding() -> re.Pattern[str]:
    """Weekdays and the like before a date."""
    named = "|".join(map(re.escape, sorted(_weekdays(), key=len, reverse=True)))
    return re.compile(rf"^(?:(?:{named})[.,]? *)?(?:(?:วัน)?ที่ *)?(?=\d|[a-z]{{3}})")


def _year(digits: str | None) -> int | None:
    if not digits:
        return None
    year = int(digits)
    if len(digits) == 2:
        year += 2500 if year >= FIRST_SHORT_BUDDHIST else 2000
    return year - BUDDHIST_ERA * (year > 2400)


def _kept_by_excel(date: datetime.date) -> Written:
    """Excel makes 1969, or 2069, of a typed 69."""
    if 1950 <= date.year <= 1999 or 2060 <= date.year <= 2099:
        return Written(date.day, date.month, _year(f"{date.year % 100}"), mended=date.year)
    return Written(date.day, date.month, _year(f"{date.year:04d}"))


def _in_figures(text: str) -> Written | None:
    year_first = re.match(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?!\d)", text)
    if found := year_first or re.fullmatch(r"(2[05]\d\d)(\d\d)(\d\d)", text):
        return Written(int(found[3]), int(found[2]), _year(found[1]))
    found = re.fullmatch(rf"(\d\d?)(?:[-/.](\d\d?)[-/.](\d{{4}}|\d\d)|/(\d\d?)){_CLOCK}", text)
    if not found:
        return None
    first, second, year = int(found[1]), int(found[2] or found[4]), _year(found[3])
    buddhist = year is not None and year % 100 != int(found[3]) % 100
    if second > 12:
        return Written(second, first, year, "month")
    return Written(first, second, year, "day" if first > 12 or buddhist else "" if first == second else "either")


def _with_month_name(text: str) -> Written | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b|[พค]\.? ?ศ\.?", " ", text)
    day, month, year = (
        r"(?P<day>\d\d?)(?: ?[-–] ?(?P<until>\d\d?))?",
        r"(?P<month>[a-zก-๛][a-zก-๛. ]*?)",
        r"(?P<year>\d{4}|\d\d)",
    )
    for pattern in (rf"{day}[-/. ]*{month}(?:[-/, ]*{year})?", rf"{month}[- ]*{day}(?:[, ]+{year})?"):
        found = re.fullmatch(pattern + _CLOCK, text.strip())
        if found and (number := _months().get(re.sub("[. ]", "", found["month"]))):
            first = Written(int(found["day"]), number, _year(found["year"]))
            return replace(first, until=replace(first, day=int(found["until"]))) if found["until"] else first
    return None


def read_written(cell: Cell) -> Written:
    if isinstance(cell, str) and re.fullmatch(r"\s*\d{5}\s*", cell):
        cell = float(cell)
    if isinstance(cell, float | int) and (20_000 < cell < 80_000 or 230_000 < cell < 270_000):
        cell = EXCEL_EPOCH + datetime.timedelta(days=cell)
    if isinstance(cell, datetime.date):
        written: Written | None = _kept_by_excel(cell)
    else:
        text = _padding().sub("", plain(read_text(cell))[:60])
        written = _in_figures(text) or _with_month_name(text)
    try:
        if written and written.until:
            written.until.date(datetime.date.today())
        if written and EARLIEST_DATE <= written.date(datetime.date.today()) <= LATEST_DATE:
            return written
    except ValueError:
        pass  # such as the 31st of February
    raise CellError(
        say("{value} is not a clear date.", value=quoted(read_text(cell))), say("Write it like 2027-01-31.")
    )


def read_days(cell: Cell) -> Written | Weekday:
    """A date, a span from one date to another, or the name of a day."""
    text = plain(cell).strip(" .")[:80] if isinstance(cell, str) else ""
    if text in _weekdays():
        return Weekday(_weekdays()[text])
    for cut in SPAN.finditer(text):
        with suppress(CellError):
            first, last = read_written(text[: cut.start()]), read_written(text[cut.end() :])
            return replace(first, until=last)
    return read_written(cell)


def is_date(cell: Cell) -> bool:
    """A number is none here, though Excel keeps dates as numbers."""
    try:
        return not (isinstance(cell, float | int) or str(cell).strip().isdigit()) and bool(read_days(cell))
    except CellError:
        return False
