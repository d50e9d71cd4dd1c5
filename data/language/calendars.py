"""Dates as each language writes them. The names of days and months, and their order, come from Babel."""

import datetime
import re
from functools import lru_cache

from babel import Locale
from babel.dates import format_date

from data.language.catalogues import ENGLISH

YEARS_AHEAD = {"th": 543}  # Thailand counts its years from the Buddha


@lru_cache(maxsize=4096)
def written_date(date: datetime.date, code: str, year: bool) -> str:
    if code == ENGLISH:
        pattern = "E d MMM y" if year else "E d MMM"
    else:
        pattern = Locale.parse(code).datetime_skeletons["yMMMEd" if year else "MMMEd"].pattern
    return format_date(date, re.sub("y+", str(date.year + YEARS_AHEAD.get(code, 0)), pattern), code)


def written_moment(moment: datetime.datetime, code: str, year: bool) -> str:
    return f"{written_date(moment.date(), code, year)} {moment:%H:%M}"
