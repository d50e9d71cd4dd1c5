"""What a sheet for a driver or a farm says, apart from how it is laid out. Its texts are in the reader's language."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from data.language.speaking import tr, tr_count
from solver.case import MINUTES_A_DAY, Case, Farm, Settings
from solver.geo import Point
from solver.plan import Trip, clock_text

Reader = Literal["driver", "farm"]
MAP = "https://www.google.com/maps/search/?api=1&query={:.5f},{:.5f}"


class Contact(NamedTuple):
    """How to find a place, and whom to ring there."""

    name: str
    point: Point | None
    phone: str | None = None
    address: str | None = None
    note: str | None = None
    hours: str | None = None

    @property
    def map_link(self) -> str | None:
        return self.point and MAP.format(*self.point)


class Line(NamedTuple):
    """`birds` lines are loading and unloading, `stop` lines the rest that a chat needs, `drive` lines the remainder."""

    weight: Literal["birds", "stop", "drive"]
    time: str
    text: str
    detail: str = ""


class Part(NamedTuple):
    """One trip of a driver, or one day of a farm."""

    heading: str
    lines: tuple[Line, ...]
    contacts: tuple[Contact, ...] = ()


@dataclass(frozen=True)
class Sheet:
    """`key` says whose sheet it is, in any language. Two sheets are equal if they ask the same of their reader."""

    reader: Reader
    key: tuple[str | int, ...]
    title: str
    subtitle: str
    summary: str
    parts: tuple[Part, ...]
    trips: frozenset[int] = field(default=frozenset(), compare=False)
    farm: str | None = field(default=None, compare=False)
    news: str = field(default="", compare=False)  # how it stands to the sheet handed out before

    @property
    def label(self) -> str:
        return dotted(self.title, self.subtitle)


def changed_sheets(before: Iterable[Sheet], now: Iterable[Sheet]) -> list[Sheet]:
    """The sheets to hand out again. Whoever no longer has one gets an empty one that says so."""
    old, changed = {sheet.key: sheet for sheet in before}, []
    for sheet in now:
        if (earlier := old.pop(sheet.key, None)) is None:
            changed.append(replace(sheet, news=tr("New: there was no such sheet before.")))
        elif earlier != sheet:
            changed.append(replace(sheet, news=tr("Changed: this sheet replaces the earlier one.")))
    void = tr("Cancelled: the trips on the earlier sheet no longer apply.")
    changed += (replace(sheet, summary="", parts=(), trips=frozenset(), news=void) for sheet in old.values())
    return sorted(changed, key=lambda sheet: sheet.reader)


def dotted(*items: str | None) -> str:
    return " · ".join(filter(None, items))


def clock_span(settings: Settings, *minutes: float) -> str:
    return "–".join(dict.fromkeys(clock_text(settings.on_clock(minute)) for minute in minutes))


def calendar_day(settings: Settings, day: int, minute: float) -> int:
    """A day of the plan runs on past midnight; people at a farm then call it the next one."""
    return day + (settings.day_start + round(minute)) // MINUTES_A_DAY


def farm_contact(farm: Farm) -> Contact:
    hours = None
    if farm.open_from is not None and farm.open_until is not None and farm.open_from != farm.open_until:
        hours = tr("Open {start}–{end}", start=clock_text(farm.open_from), end=clock_text(farm.open_until))
    return Contact(farm.name, farm.place, farm.phone, farm.address, farm.note, hours)


def flock(case: Case, trip: Trip) -> tuple[str | None, float | None]:
    """The birds' breed, and their age in weeks on the day of the trip."""
    farm = case.chicken_farm.get(trip.chicken_farm)
    if farm is None or farm.age_weeks is None:
        return farm.breed if farm else None, None
    return farm.breed, round(farm.age_weeks + ((trip.day or 1) - 1) / 7, 1)


def flock_text(case: Case, trip: Trip) -> str:
    breed, age = flock(case, trip)
    return dotted(breed, None if age is None else tr("{age:g} weeks old", age=age))


def birds_text(birds: int) -> str:
    return tr_count("{count:,} bird", "{count:,} birds", birds)


def totals_text(trips: Iterable[Trip]) -> str:
    loads = [trip.birds for trip in trips]
    return dotted(tr_count("{count:,} trip", "{count:,} trips", len(loads)), birds_text(sum(loads)))
