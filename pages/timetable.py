import streamlit as st

from data.agenda import by_farm, by_truck
from data.language.dates import day_text
from data.language.speaking import tr
from ui.charts.timeline import timeline
from ui.colours import type_colours
from ui.sections.guards import need_plan
from ui.sections.plan_status import standing
from ui.sections.rules_panel import setting_field
from ui.sections.trip_tables import step_table
from ui.visitors import workspace
from ui.widgets import chart, legend, named, notice, remembered

LINES_A_PAGE = 40
FEW_LINES = 10  # leave room on a laptop's screen for their steps

space = workspace()
st.title(tr("Timetable"))
working = need_plan(space)
standing(space, working)
case, plan = working.case, working.plan
settings = (space.case or case).settings
days = {day: day_text(settings, day) for day in sorted({row.trip.day or 0 for row in plan.rows if row.times}) if day}
if not days:
    notice("info", tr("No trip of this plan has a day and a time."))
    st.stop()

cells, views = st.columns(4, vertical_alignment="bottom"), {"truck": tr("By truck"), "farm": tr("By farm")}
with cells[0]:
    view = remembered(
        st.segmented_control,
        tr("Show"),
        "timetable-view",
        "truck",
        options=list(views),
        format_func=named(views),
        required=True,
    )
with cells[1]:
    day = remembered(st.selectbox, tr("Day"), "timetable-day", min(days), options=list(days), format_func=named(days))
with cells[2]:
    setting_field(space, settings, "start_date")
lines = by_truck(case, plan, day) if view == "truck" else by_farm(plan, day)
if len(lines) > LINES_A_PAGE:
    pages = {
        at: tr("{first} to {last} of {count}", first=at + 1, last=min(at + LINES_A_PAGE, len(lines)), count=len(lines))
        for at in range(0, len(lines), LINES_A_PAGE)
    }
    with cells[3]:
        first = remembered(
            st.selectbox, tr("Lines"), "timetable-page", 0, options=list(pages), format_func=named(pages)
        )
    lines = lines[first : first + LINES_A_PAGE]
colours = type_colours(case)
chart(timeline(lines, case.settings, colours), "timeline")
legend(("line", f"background:{colour}", kind) for kind, colour in colours.items())
with st.expander(tr("Step by step"), expanded=len(lines) <= FEW_LINES):
    step_table(case.settings, lines)
