"""Days of the plan as people name them."""

import datetime

from data.language.calendars import written_date, written_moment
from data.language.speaking import language, tr
from solver.case import Settings


def date_text(date: datetime.date, year: bool = True) -> str:
    """Such as "Mon 21 Dec 2026"."""
    return written_date(date, language.get(), year)


def moment_text(moment: datetime.datetime, year: bool = True) -> str:
    """Such as "Mon 21 Dec 2026 14:05", by this computer's clock."""
    return written_moment(moment.astimezone(), language.get(), year)


def day_text(settings: Settings, day: int, year: bool = False) -> str:
    """The day's date if the case has a start date, or else its number."""
    if settings.start_date is None:
        return tr("Day {day}", day=day)
    return date_text(settings.start_date + datetime.timedelta(days=day - 1), year)
