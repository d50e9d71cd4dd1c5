from functools import partial

import streamlit as st

from data.importer.values import EARLIEST_DATE, LATEST_DATE
from data.plan_file import day_label
from ui.charts.timeline import by_farm, by_truck, timeline
from ui.colours import type_colours
from ui.sections.guards import need_plan
from ui.sections.parameters import change_settings
from ui.sections.plan_status import standing
from ui.visitors import workspace
from ui.widgets import bound, chart, legend, notice, remembered

LINES_A_PAGE = 40

space = workspace()
st.title("Timetable")
working = need_plan(space)
standing(space, working)
settings, plan = (space.case or working.case).settings, working.plan
days = sorted({row.trip.day for row in plan.rows if row.trip.day and row.times})
if not days:
    notice("info", "No trip of this plan has a day and a time.")
    st.stop()

cells = st.columns(4, vertical_alignment="bottom")
with cells[0]:
    view = remembered(
        st.segmented_control, "Show", "timetable-view", "By truck", options=["By truck", "By farm"], required=True
    )
with cells[1]:
    day = remembered(
        st.selectbox, "Day", "timetable-day", days[0], options=days, format_func=partial(day_label, settings)
    )
with cells[2]:
    bound(
        st.date_input,
        "Date of day 1",
        "start-date",
        settings.start_date,
        lambda date: change_settings(space, start_date=date),
        value=None,
        format="YYYY-MM-DD",
        min_value=EARLIEST_DATE,
        max_value=LATEST_DATE,
    )
lines, first = by_truck(plan, day) if view == "By truck" else by_farm(plan, day), 0
if len(lines) > LINES_A_PAGE:
    starts = range(0, len(lines), LINES_A_PAGE)
    first = cells[3].selectbox(
        "Lines", starts, format_func=lambda at: f"{at + 1} to {min(at + LINES_A_PAGE, len(lines))} of {len(lines)}"
    )
colours = type_colours(working.case)
chart(
    timeline(day_label(settings, day), lines[first : first + LINES_A_PAGE], working.case.settings, colours), "timeline"
)
legend(("line", f"background:{colour}", kind) for kind, colour in colours.items())
