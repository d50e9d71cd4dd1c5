"""What every handout says of the plan behind it: its week, when it was made, and what is wrong with it."""

import datetime
from dataclasses import dataclass
from functools import cached_property

from data.handouts.sheet import Sheet, dotted
from data.language.dates import day_text, moment_text
from data.language.speaking import tr, translate
from data.summary import verdict
from solver.case import Case
from solver.plan import BrokenRule, Plan
from solver.rules import audit

MOST_BREACHES = 4  # on one sheet


@dataclass(frozen=True)
class Stamp:
    """`newer_case` is the case as it is now, if it has changed since the plan was made."""

    case: Case
    plan: Plan
    week: str = ""
    made: datetime.datetime | None = None
    newer_case: Case | None = None

    def text(self) -> str:
        settings, dates = self.case.settings, None
        if settings.start_date:
            first = [day_text(settings, 1)] if settings.days > 1 else []
            dates = " – ".join([*first, day_text(settings, settings.days, year=True)])
        made = tr("Plan made {moment}", moment=moment_text(self.made)) if self.made else None
        partial = self.plan.drivable and not self.plan.complete
        return dotted(self.week, dates, made, tr("Partial plan") if partial else None)

    @cached_property
    def breaches(self) -> tuple[BrokenRule, ...]:
        """By the latest data, so that a truck which has since gone out of service is named."""
        if self.newer_case is None:
            return self.plan.broken
        return audit(self.newer_case, self.plan.trips, [row.number for row in self.plan.rows]).broken

    def warnings(self, sheet: Sheet | None = None) -> list[str]:
        """Those for the whole plan, then the breaches that touch the sheet."""
        warnings = []
        if self.newer_case:
            warnings.append(tr("Out of date: the data has changed since this plan was made. Ask the dispatcher first."))
        if not self.plan.drivable:
            warnings.append(translate(verdict(self.plan)))
        if sheet:
            own = [b for b in self.breaches if sheet.farm in b.farms or (sheet.trips & set(b.trips) and not b.bends)]
            warnings += map(translate, own[:MOST_BREACHES])
            if len(own) > MOST_BREACHES:
                warnings.append(tr("... and {count:,} more.", count=len(own) - MOST_BREACHES))
        return warnings
