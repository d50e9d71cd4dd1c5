"""Days of the plan as people name them."""

import datetime

from data.language.speaking import tr
from solver.case import Settings


def date_text(date: datetime.date, year: bool = True) -> str:
    """Such as "Mon 21 Dec 2026"."""
    return f"{date:%a} {date.day} {date:%b}" + (f" {date.year}" if year else "")


def day_text(settings: Settings, day: int, year: bool = False) -> str:
    """The day's date if the case has a start date, or else its number."""
    if settings.start_date is None:
        return tr("Day {day}", day=day)
    return date_text(settings.start_date + datetime.timedelta(days=day - 1), year)
