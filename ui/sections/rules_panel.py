"""The case's settings, grouped as a dispatcher thinks of them, and the question of where trucks are washed."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from data.importer.values import EARLIEST_DATE, LATEST_DATE
from data.language.calendars import YEARS_AHEAD
from data.language.dates import date_text
from data.language.speaking import language, tr, translate
from data.schema import SETTINGS
from solver.case import WASH_AT, Case, Settings
from solver.labels import LABELS, WASH_QUESTION, WASHING
from solver.words import Text, say
from ui.scrolling import scroll_if_asked
from ui.sections.parameters import as_minutes, as_time, change_settings, number_limits
from ui.sections.signposts import RULES_PANEL, link_to_table
from ui.widgets import aside, bound, literal, named, notice
from ui.workspace import Workspace

# The step of each number that is not whole.
STEPS = {
    "min_share": 5.0,
    "max_hours_aboard": 0.5,
    "max_age_gap_weeks": 0.5,
    "max_trip_hours": 0.5,
    "wash_minutes": 5.0,
    "road_factor": 0.05,
    "max_shift_hours": 0.5,
    "rest_after_hours": 0.5,
    "rest_minutes": 5.0,
}


@dataclass(frozen=True)
class Switch:
    """A rule that can be off. `start` holds the settings that switch it on, and `extra` those that only refine it."""

    name: Text
    start: Mapping[str, Any]
    extra: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        return next(iter(self.start))

    def is_on(self, settings: Settings) -> bool:
        return getattr(settings, self.key) is not SETTINGS.defaults[self.key]


@dataclass(frozen=True)
class Group:
    """`rows` are the settings that always apply, side by side."""

    title: Text
    rows: tuple[tuple[str, ...], ...]
    switches: tuple[Switch, ...]


GROUPS = (
    Group(
        say("The week"),
        (("start_date",), ("days", "day_start")),
        (Switch(say("Each farm in one day"), {"max_spread_days": 1}),),
    ),
    Group(
        say("The birds"),
        (("min_share",),),
        (
            Switch(say("Time aboard"), {"max_hours_aboard": 6.0}),
            Switch(say("Hot hours"), {"hot_from": 11 * 60, "hot_until": 15 * 60}),
            Switch(say("One flock to a house"), {"max_sources": 1}),
            Switch(say("Age gap"), {"max_age_gap_weeks": 1.0}),
        ),
    ),
    Group(
        say("The trucks and drivers"),
        (("max_trip_hours", "wash_minutes"), ("max_rounds", "road_factor")),
        (
            Switch(say("Drivers' rests"), {"rest_after_hours": 4.0}, ("rest_minutes",)),
            Switch(say("Longest shift"), {"max_shift_hours": 12.0}),
            Switch(say("Trips from one farm"), {"max_trips_per_farm": 4}),
            Switch(say("Shuttles without a wash"), {"shuttle": True}),
        ),
    ),
)


def wash_question(space: Workspace, case: Case) -> None:
    bound(
        st.segmented_control,
        translate(WASH_QUESTION),
        "rule-wash_at",
        case.settings.wash_at,
        lambda place: change_settings(space, wash_at=place),
        options=WASH_AT,
        format_func=named(WASHING),
        required=True,
        help=tr(
            "A truck that need not go back to the depot drives far fewer empty km. "
            "It is a matter of disease control, so it is your company's choice."
        ),
    )


def missing_wash_sites(space: Workspace, case: Case) -> None:
    if case.settings.wash_at == "wash sites" and not case.wash_sites:
        with st.container(horizontal=True, vertical_alignment="center"):
            notice("warning", tr("No wash sites are listed, so trucks can be washed only at their depot."))
            link_to_table(space, tr("List the wash sites"), "Wash sites", "wash-sites")


def _set_clock(space: Workspace, name: str, time: datetime.time | None) -> None:
    """The hot hours come and go as a pair."""
    if time is not None:
        change_settings(space, **{name: as_minutes(time)})
    elif name == "day_start":
        change_settings(space, day_start=SETTINGS.defaults[name])
    else:
        change_settings(space, hot_from=None, hot_until=None)


def setting_field(space: Workspace, settings: Settings, name: str) -> None:
    label, step, column, value = LABELS[name], STEPS.get(name, 1), SETTINGS.column[name], getattr(settings, name)
    about = f"{literal(column.note)} {tr('In the workbook: `{setting}`.', setting=name)}"

    def save(new: object) -> None:
        change_settings(space, **{name: new})

    key = f"rule-{name}"
    if column.kind == "date":
        if value and language.get() in YEARS_AHEAD:  # the picker counts only Gregorian years
            label = say("{setting}: {date}", setting=label, date=date_text(value))
        limits = {"min_value": EARLIEST_DATE, "max_value": LATEST_DATE}
        bound(st.date_input, label, key, value, save, help=about, value=None, format="YYYY-MM-DD", **limits)
    elif column.kind == "clock":
        bound(st.time_input, label, key, as_time(value), partial(_set_clock, space, name), help=about, value=None)
    elif column.kind == "flag":
        bound(st.checkbox, label, key, value, save, help=about)
    elif column.kind == "share":
        percent = {"min_value": 0.0, "max_value": 100.0, "step": step, "format": "%g"}
        shown = round(100.0 * value, 8)
        bound(st.number_input, label, key, shown, lambda new: save(round(new / 100, 10)), help=about, **percent)
    else:
        form = {"format": "%g"} if isinstance(step, float) else {}
        bound(st.number_input, label, key, value, save, help=about, **number_limits(Settings, name, step), **form)


def _switched_on(space: Workspace, settings: Settings, switch: Switch) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        for name in (*switch.start, *switch.extra):
            setting_field(space, settings, name)
        if switch.key != "shuttle":  # its own box switches it off
            st.button(
                tr("Switch off"),
                help=tr("Switch this rule off."),
                key=f"off-{switch.key}",
                type="tertiary",
                icon=":material/close:",
                on_click=partial(change_settings, space, **dict.fromkeys(switch.start)),
            )


def _group(space: Workspace, settings: Settings, group: Group) -> None:
    st.markdown(f"**{translate(group.title)}**")
    for row in group.rows:
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            for name in row:
                setting_field(space, settings, name)
    for switch in group.switches:
        if switch.is_on(settings):
            _switched_on(space, settings, switch)


def _switched_off(space: Workspace, switches: list[Switch]) -> None:
    by_key = {switch.key: switch for switch in switches}
    bound(
        st.pills,
        tr("These rules are off. Click one to switch it on."),
        "rules-off",
        None,
        lambda key: change_settings(space, **by_key[key].start) if key in by_key else None,
        options=list(by_key),
        format_func=named({key: switch.name for key, switch in by_key.items()}),
    )


def rules_panel(space: Workspace, case: Case) -> None:
    settings = case.settings
    with st.expander(tr("Rules: the week, the birds, the trucks and drivers"), key=RULES_PANEL, on_change="rerun"):
        for column, group in zip(st.columns([4, 4.5, 5.5], gap="medium"), GROUPS, strict=True):
            with column:
                _group(space, settings, group)
        if off := [switch for group in GROUPS for switch in group.switches if not switch.is_on(settings)]:
            _switched_off(space, off)
        with st.container(horizontal=True, vertical_alignment="center"):
            aside(tr("Opening hours, ready days, ages and docks belong to each farm."))
            link_to_table(space, tr("Edit the farms"), "Chicken farms", "farm-rules")
        if fault := st.session_state.pop("settings_fault", None):
            notice("error", fault)
    scroll_if_asked(RULES_PANEL)
