"""The solve page's controls: effort, DE parameters and the rules' settings."""

import datetime
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from data.schema import SETTINGS
from solver.case import Case
from solver.limits import CaseError, ranges
from solver.options import DEFAULT_POPULATION, EFFORT_SECONDS, METHODS, PAPER_GENERATIONS, Options
from ui.widgets import bound, notice
from ui.workspace import Workspace

METHOD_NAMES = {"hybrid": "Hybrid DE (recommended)", "de": "The paper's DE", "exact": "Exact solver"}
OWN_EFFORT = "custom"
PARAMETERS = {
    "population": (
        "Population",
        1,
        "How many plans evolve side by side. More explore more widely, but each gets less time. The paper uses 50.",
    ),
    "mutation": (
        "Mutation F",
        0.05,
        "How far a new plan is pushed by the difference between two others. The paper uses 0.8.",
    ),
    "crossover": (
        "Crossover CR",
        0.05,
        (
            "As in the paper, the chance that a part is kept from the old plan: "
            "0.2 takes the mutant 80% of the time. That is the reverse of the usual convention."
        ),
    ),
    "generations": (
        "Generations",
        1,
        "Stop after this many rounds of evolution. With no time limit, the same seed then gives the same plan.",
    ),
    "seconds": (
        "Time limit (s)",
        1.0,
        "The whole solve ends within this time, or earlier once the best plan is proven.",
    ),
    "seed": ("Seed", 1, "Where the random choices start. Another seed gives another search."),
}
RULES = {
    "days": ("Days", 1),
    "min_share": ("Minimum share of demand", 0.05),
    "max_trip_hours": ("Longest trip (hours)", 0.5),
    "max_rounds": ("Rounds on one lane", 1),
    "wash_minutes": ("Wash after a trip (minutes)", 5.0),
    "max_hours_aboard": ("Longest time aboard (hours)", 0.5),
    "max_shift_hours": ("Longest shift (hours)", 0.5),
    "max_trips_per_farm": ("Trips of a type from one farm", 1),
    "road_factor": ("Road factor", 0.05),
}


def _set_options(space: Workspace, name: str, value: Any) -> None:
    space.options = replace(space.options, **{name: value})


def change_settings(space: Workspace, **changes: Any) -> None:
    if space.case:
        try:
            space.set_case(replace(space.case, settings=replace(space.case.settings, **changes)))
        except CaseError as error:
            st.session_state["settings_fault"] = str(error)


def _limits(row_type: type, name: str, step: float) -> dict[str, Any]:
    allowed, number = ranges(row_type)[name], type(step)
    return {"min_value": number(allowed.low + 0.001 * allowed.above), "max_value": number(allowed.high), "step": step}


def effort(space: Workspace) -> None:
    options = space.options
    current = next(
        (
            name
            for name, seconds in EFFORT_SECONDS.items()
            if (seconds, None) == (options.time_limit, options.generations)
        ),
        OWN_EFFORT,
    )

    def choose(name: str) -> None:
        if name in EFFORT_SECONDS:
            space.options = replace(space.options, seconds=EFFORT_SECONDS[name], generations=None)

    bound(
        st.segmented_control,
        "Effort",
        "effort",
        current,
        choose,
        options=[*EFFORT_SECONDS, *[OWN_EFFORT] * (current == OWN_EFFORT)],
        required=True,
        format_func=lambda name: (
            f"{name.capitalize()}, {EFFORT_SECONDS[name]:g} s" if name in EFFORT_SECONDS else "Your own limit"
        ),
        help="More time finds a slightly cheaper plan, and proves more about it. Standard suits a week of 100 farms.",
    )


def de_parameters(space: Workspace) -> None:
    options = space.options
    empty = {
        "population": str(DEFAULT_POPULATION[options.method]),
        "generations": f"{PAPER_GENERATIONS:,}" if options.method == "de" else "No limit",
        "seconds": f"{Options().time_limit:g}" if options.generations is None else "No limit",
    }
    first, second = st.columns(4), st.columns(4)
    with first[0]:
        bound(
            st.selectbox,
            "Method",
            "method",
            options.method,
            partial(_set_options, space, "method"),
            options=METHODS,
            format_func=METHOD_NAMES.get,
            help=(
                "The hybrid finds the cheapest plans. The paper's DE is here for comparison, and costs much more. "
                "The exact solver spends its time on the proof."
            ),
        )
    for column, (name, (label, step, about)) in zip((*first[1:], *second[1:]), PARAMETERS.items(), strict=True):
        optional = {"value": None, "placeholder": empty[name]} if name in empty else {}
        with column:
            save = partial(_set_options, space, name)
            bound(
                st.number_input,
                label,
                name,
                getattr(options, name),
                save,
                help=about,
                **_limits(Options, name, step),
                **optional,
            )
    with second[0]:
        st.space(13)
        st.button(
            "Back to the defaults",
            on_click=setattr,
            args=(space, "options", Options()),
            type="tertiary",
            icon=":material/restart_alt:",
        )


def as_time(minutes: int | None) -> datetime.time | None:
    return None if minutes is None else datetime.time(*divmod(minutes, 60))


def as_minutes(time: datetime.time | None) -> int | None:
    return None if time is None else 60 * time.hour + time.minute


def _set_clock(space: Workspace, name: str, time: datetime.time | None) -> None:
    """The hot hours come and go as a pair."""
    minutes = as_minutes(time)
    if name == "day_start":
        change_settings(space, day_start=SETTINGS.defaults[name] if minutes is None else minutes)
    elif minutes is None:
        change_settings(space, hot_from=None, hot_until=None)
    elif space.case and space.case.settings.hot_from is None:
        start = minutes if name == "hot_from" else minutes - 240
        change_settings(space, hot_from=start % 1440, hot_until=(start + 240) % 1440)
    else:
        change_settings(space, **{name: minutes})


def rule_settings(space: Workspace, case: Case) -> None:
    cells = iter(cell for _ in range(3) for cell in st.columns(4))
    for name, (label, step) in RULES.items():
        optional = {"value": None, "placeholder": "No limit"} if SETTINGS.defaults[name] is None else {}
        with next(cells):
            bound(
                st.number_input,
                label,
                f"rule-{name}",
                getattr(case.settings, name),
                partial(lambda name, value: change_settings(space, **{name: value}), name),
                help=f"{SETTINGS.column[name].note} Default: {SETTINGS.default_text(name)}. In the workbook: `{name}`.",
                **_limits(SETTINGS.row_type, name, step),
                **optional,
            )
    for name, label in {
        "day_start": "The day starts at",
        "hot_from": "Hot hours from",
        "hot_until": "Hot hours until",
    }.items():
        with next(cells):
            bound(
                st.time_input,
                label,
                f"rule-{name}",
                as_time(getattr(case.settings, name)),
                partial(_set_clock, space, name),
                value=None,
                help=SETTINGS.column[name].note,
            )
    if fault := st.session_state.pop("settings_fault", None):
        notice("error", fault)
