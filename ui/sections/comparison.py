"""Saved runs side by side."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

import pandas as pd
import streamlit as st

from data.differences import case_differences
from data.summary import Headline, headline
from solver.case import Case
from solver.changes import compare_trips
from solver.limits import CaseError
from solver.result import Result
from ui.charts import costs
from ui.charts.search import convergence
from ui.colours import PALE, RUN_COLOURS
from ui.map_view import Layer, show_map
from ui.sections.parameters import METHOD_NAMES
from ui.sections.plan_status import FIGURES, change_list
from ui.widgets import aside, chart

Runs = Mapping[str, tuple[Case, Result]]
MOST_DIFFERENCES = 500


def _parameters(result: Result) -> dict[str, str]:
    options = result.options
    limits = {
        "Time limit (s)": f"{options.time_limit:g}".replace("inf", "none"),
        "Generations": str(options.generation_limit or "no limit"),
    }
    figures = {
        "Population": options.vectors,
        "Mutation F": options.mutation,
        "Crossover CR": options.crossover,
        "Seed": options.seed,
    }
    return {"Method": METHOD_NAMES[options.method]} | limits | {name: str(value) for name, value in figures.items()}


def differences(runs: Runs) -> None:
    (first, (base, _)), *others = runs.items()
    parameters = pd.DataFrame({name: _parameters(result) for name, (_, result) in runs.items()})
    rows = parameters[parameters.nunique(axis=1) > 1].to_dict("index")
    for name, (case, _) in others:
        for what, before, after in islice(case_differences(base, case), MOST_DIFFERENCES):
            rows.setdefault(what, dict.fromkeys(runs, before))[name] = after
    if not rows:
        aside("The data and the parameters are the same.")
        return
    st.dataframe(
        pd.DataFrame.from_dict(rows, "index").rename_axis("What").reset_index(),
        hide_index=True,
        height=min(36 * len(rows) + 38, 320),
    )
    if len(rows) >= MOST_DIFFERENCES:
        aside(f"Only the first {MOST_DIFFERENCES} differences from {first} are listed.")


def figures(runs: Runs) -> None:
    def column(figures: Headline, result: Result) -> dict[str, str]:
        shown = {label: format(getattr(figures, name), pattern) for name, (label, pattern, _) in FIGURES.items()}
        gap = "none" if result.gap is None else f"{result.gap:.2%}"
        return shown | {"Birds unmet": f"{figures.unmet:,}", "Proven gap": gap, "Seconds": f"{result.seconds:.1f}"}

    table = pd.DataFrame({name: column(headline(case, result.plan), result) for name, (case, result) in runs.items()})
    st.dataframe(table.rename_axis("Figure").reset_index(), hide_index=True, height="content")


def charts(runs: Runs) -> None:
    currency, colours = next(iter(runs.values()))[0].settings.currency, dict(zip(runs, RUN_COLOURS, strict=False))
    plans = {name: result.plan for name, (_, result) in runs.items()}
    rows = [
        (
            plan.transport_cost,
            plan.idle_cost,
            sum(row.idle for row in plan.rows),
            sum(row.capacity for row in plan.rows),
        )
        for plan in plans.values()
    ]
    totals = pd.DataFrame(rows, list(runs), ["transport_cost", "idle_cost", "idle", "capacity"])
    left, right = st.columns(2)
    with left:
        chart(costs.cost_split(totals, "Cost", currency, colours), "compare-cost")
    with right:
        chart(costs.idle_bars(totals["idle"], totals["capacity"], "Idle space", colours), "compare-idle")
    chart(convergence({name: result.history for name, (_, result) in runs.items()}, currency), "compare-convergence")


def _with_farms_of(case: Case, other: Case) -> Case:
    """Both runs' farms and types, so that every trip of either can be drawn."""
    return replace(
        case,
        chicken_farms=tuple({**other.chicken_farm, **case.chicken_farm}.values()),
        egg_farms=tuple({**other.egg_farm, **case.egg_farm}.values()),
        trucks=tuple({**other.truck_type, **case.truck_type}.values()),
    )


def differing_trips(runs: Runs) -> None:
    first, *others = runs
    second = others[0] if len(others) == 1 else st.selectbox(f"{first} against", others)
    (old_case, old), (new_case, new), colours = runs[first], runs[second], dict(zip(runs, RUN_COLOURS, strict=False))
    changes = compare_trips(old.plan.trips, new.plan.trips)
    layers = [
        Layer("In both", PALE, [*changes.same, *(trip for _, trip in changes.moved)]),
        Layer(f"Only in {first}", colours[first], [*changes.dropped, *(trip for trip, _ in changes.changed)]),
        Layer(f"Only in {second}", colours[second], [*changes.added, *(trip for _, trip in changes.changed)]),
    ]
    try:
        both = _with_farms_of(new_case, old_case)
    except CaseError:
        both = new_case  # together they are past the size limits
    show_map(both, "compare-map", layers)
    change_list(changes, (first, second))
