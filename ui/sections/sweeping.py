"""Business questions: how cost, idle space and unmet birds answer to one figure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd
import streamlit as st

from data.language.speaking import tr, translate
from data.summary import headline
from solver.batch import LEVERS, SWEEP_SECONDS, sweep
from solver.case import Case, TruckType
from solver.limits import CaseError
from solver.options import Options
from solver.plan import Plan
from solver.result import Result
from solver.words import say
from ui.charts.search import sweep_cost, sweep_line, trade_off
from ui.jobs import EXECUTOR, Job
from ui.sections.progress import watch_batch
from ui.widgets import aside, chart, named, notice, remembered
from ui.workspace import Workspace, same_problem

MOST_VALUES = 12


@dataclass(frozen=True)
class Swept:
    case: Case
    lever: str
    label: str
    values: tuple[float, ...]


def read_values(text: str, whole: bool = False) -> list[float]:
    """Numbers with commas or spaces between. Raises CaseError."""
    words = re.split(r"[,;\s]+", text.strip(" ,;"))
    if (
        not all(re.fullmatch(r"\d{1,7}" if whole else r"\d{0,7}\.?\d{1,7}%?", word) for word in words)
        or len(words) > MOST_VALUES
    ):
        raise CaseError(
            say("Type up to {most} whole numbers with commas between, like 1, 2, 3.", most=MOST_VALUES)
            if whole
            else say("Type up to {most} numbers with commas between, like 1, 2, 3.", most=MOST_VALUES)
        )
    return sorted({float(word.rstrip("%")) / (100 if word.endswith("%") else 1) for word in words})


def _suggested(lever: str, now: float, truck: TruckType) -> Sequence[float]:
    if lever == "cost_per_day":
        # Where a day costs nothing yet, the price of 100 km gives the scale.
        usual = now or truck.cost_per_trip + 100 * truck.cost_per_km or 1000
        return [round(usual * share) for share in (0, 0.5, 1, 1.5, 2, 3)]
    if LEVERS[lever].whole:
        first = max(int(now) - 2, 1) if lever == "days" else 0
        step = 1 if lever == "days" else max(round(now / 4), 1)
        return range(first, first + 6 * step, step)
    fixed = {
        "min_share": (0, 20, 40, 50, 60, 80),
        "idle_cost": (0, 0.5, 1, 2, 5, 10),
        "cost_per_km": (0.8, 0.9, 1, 1.1, 1.25, 1.5),
    }
    return fixed.get(lever) or [now * share for share in (0.625, 0.75, 0.875, 1, 1.125, 1.25)]


def _cost_text(plan: Plan) -> str:
    return f"{plan.cost:,.0f}" if plan.complete else tr("{cost:,.0f} (partial)", cost=plan.cost)


def _draw(swept: Swept, results: list[Result]) -> None:
    values, currency, label = swept.values[: len(results)], swept.case.settings.currency, translate(swept.label)
    idle = [sum(row.idle for row in result.plan.rows) for result in results]
    unmet = [result.plan.rank[0] for result in results]
    figures = [
        sweep_cost(label, currency, values, results),
        sweep_line(tr("Idle space"), label, tr("Empty places"), values, idle, results),
        *([trade_off(currency, values, results)] if swept.lever == "idle_cost" else []),
    ]
    if any(unmet):
        lacking = sweep_line(tr("Birds left behind or short of minimums"), label, tr("Birds"), values, unmet, results)
        figures.append(lacking.update_yaxes(range=[-0.05 * max(unmet), 1.1 * max(unmet)]))
    cells = [cell for _ in figures[::2] for cell in st.columns(2)]
    for n, (cell, figure) in enumerate(zip(cells, figures, strict=False)):
        with cell:
            chart(figure, f"sweep-{n}")
    gaps = ["" if result.gap is None else f"{result.gap:.2%}" for result in results]
    table = {
        label: values,
        tr("Cost"): [_cost_text(result.plan) for result in results],
        tr("Trucks used"): [headline(swept.case, result.plan).trucks for result in results],
        tr("Proven gap"): gaps,
        tr("Empty places"): idle,
        tr("Birds left or short"): unmet,
    }
    counts = {name: st.column_config.NumberColumn(format="%,d") for name in list(table)[-2:]}
    st.dataframe(pd.DataFrame(table), hide_index=True, column_config=counts)


def sweeping(space: Workspace, case: Case) -> None:
    cells, truck = st.columns([3, 2, 3, 1.6], vertical_alignment="bottom"), case.trucks[0]
    with cells[0]:
        name = remembered(
            st.selectbox,
            tr("What to vary"),
            "lever",
            "trucks",
            options=list(LEVERS),
            format_func=named({name: lever.label for name, lever in LEVERS.items()}),
        )
    lever = LEVERS[name]
    with cells[1]:
        kind = remembered(
            st.selectbox,
            tr("Truck type"),
            "lever-type",
            truck.type,
            options=list(case.truck_type),
            disabled=not lever.by_type,
        )
    truck = case.truck_type[kind]
    with cells[2]:
        suggestion = ", ".join(f"{value:.7g}" for value in _suggested(name, lever.read(case, truck), truck))
        typed = remembered(st.text_input, tr("Values to try"), f"values-{name}-{suggestion}", suggestion)
    with cells[3]:
        seconds = remembered(
            st.number_input,
            tr("Seconds each"),
            "sweep-seconds",
            SWEEP_SECONDS,
            min_value=0.5,
            max_value=120.0,
            step=1.0,
            format="%g",
        )
    job, swept = space.batches.get("sweep", (None, None))
    if st.button(tr("Run the sweep"), key="run-sweep", type="primary", disabled=bool(job and job.running)):
        try:
            percent = name == "min_share"
            values = read_values(typed.replace("%", "") if percent else typed, lever.whole)
            if percent and values[-1] > 100:
                raise CaseError(say("A share is at most 100%."))
            # A what-if looks at the whole week afresh, whatever has been driven.
            whole_week = replace(case, settings=replace(case.settings, replan_day=1, replan_time=None))
            cases = [lever.pull(whole_week, truck, value / 100 if percent else value) for value in values]
        except CaseError as error:
            notice("error", str(error))
        else:
            options = replace(
                space.options if space.options.method == "hybrid" else Options(), seconds=seconds, generations=None
            )
            start = space.working.plan.trips if space.working else ()
            label = say("{figure}: {type}", figure=lever.label, type=kind) if lever.by_type else lever.label
            swept = Swept(case, name, label, tuple(values))
            space.batches["sweep"] = Job(lambda stop: sweep(cases, options, EXECUTOR, start, stop), len(cases)), swept
            st.rerun()
    if job and swept:
        if not same_problem(swept.case, case):
            notice("warning", tr("The data has changed since this sweep."))
        watch_batch(job, "sweep", lambda: _draw(swept, list(job.items)))
    else:
        aside(tr("Each value gets its own plan, starting from its neighbour's. Your case and plan are not changed."))
