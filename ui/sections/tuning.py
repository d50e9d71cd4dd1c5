"""DE tuning: a grid of parameters over several seeds."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from solver.batch import grid_options, solve_all
from solver.case import Case
from solver.limits import CaseError
from solver.options import Options
from solver.result import Result
from ui.charts.search import tuning_map, tuning_spread
from ui.jobs import EXECUTOR, SOLVES_AT_ONCE, Job
from ui.sections.parameters import METHOD_NAMES
from ui.sections.progress import watch_batch
from ui.sections.sweeping import read_values
from ui.widgets import aside, chart, notice, remembered
from ui.workspace import Workspace

MOST_SOLVES = 500


def _label(options: Options) -> str:
    return f"F {options.mutation:g}, CR {options.crossover:g}, population {options.vectors}"


def _apply(space: Workspace, best: Options) -> None:
    space.options = replace(
        space.options, method=best.method, mutation=best.mutation, crossover=best.crossover, population=best.population
    )
    st.toast(f"The Solve page now uses {_label(best)}.")


def _draw(space: Workspace, currency: str, results: list[Result]) -> None:
    rows = [
        (_label(r.options), r.options.vectors, r.options.mutation, r.options.crossover, r.plan.rank[0], r.plan.cost)
        for r in results
    ]
    runs = pd.DataFrame(rows, columns=["label", "population", "mutation", "crossover", "unmet", "cost"])
    ranking = runs.groupby("label").agg(
        unmet=("unmet", "mean"),
        cost=("cost", "mean"),
        low=("cost", "min"),
        high=("cost", "max"),
        seeds=("cost", "size"),
    )
    ranking = ranking.sort_values(["unmet", "cost"])
    winner, best = str(ranking.index[0]), ranking.iloc[0]
    rivals = int((ranking["low"].iloc[1:] <= best["high"] + 0.005).sum())
    if best["seeds"] < 2 or len(ranking) < 2:
        notice("info", f"Lowest so far: {winner}. It takes several seeds and settings to tell a winner from luck.")
    elif rivals:
        notice(
            "info",
            f"Lowest mean: {winner}, but this may be luck.",
            [f"Its seeds overlap with those of {rivals} of the {len(ranking) - 1} other settings."],
        )
    else:
        notice("good", f"Best: {winner}. Its worst seed beats every run of the other settings.")
    if runs["unmet"].any():
        notice("warning", "Some runs are partial, so settings are ranked by birds unmet before cost.")
    st.button(
        "Apply the best",
        on_click=_apply,
        args=(space, next(r.options for r in results if _label(r.options) == winner)),
        icon=":material/check:",
    )
    populations = sorted(set(runs["population"]))
    for n, population in enumerate(populations):
        if n % 3 == 0:
            cells = st.columns(min(len(populations), 3))
        with cells[n % 3]:
            chart(tuning_map(runs, population), f"tuning-{population}")
    chart(tuning_spread(runs, currency), "tuning-spread")


def tuning(space: Workspace, case: Case) -> None:
    cells = iter(st.columns([2.6, 2, 2, 1.6, 1.4, 1.6]))
    with next(cells):
        method = remembered(
            st.selectbox, "Method", "tune-method", "hybrid", options=["hybrid", "de"], format_func=METHOD_NAMES.get
        )
    typed = []
    for label, default in (
        ("Values of F", "0.4, 0.8, 1.2"),
        ("Values of CR", "0.2, 0.5, 0.8"),
        ("Populations", "8" if method == "hybrid" else "50"),
    ):
        with next(cells):
            typed.append(remembered(st.text_input, label, f"tune-{label}-{default}", default))
    with next(cells):
        seeds = remembered(st.number_input, "Seeds", "tune-seeds", 3, min_value=1, max_value=20)
    with next(cells):
        seconds = remembered(
            st.number_input,
            "Seconds each",
            "tune-seconds",
            1.0,
            min_value=0.2,
            max_value=120.0,
            step=1.0,
            format="%g",
        )
    try:
        populations = [int(value) for value in read_values(typed[2], whole=True)]
        grid = grid_options(Options(method, seconds), read_values(typed[0]), read_values(typed[1]), populations, seeds)
        if len(grid) > MOST_SOLVES:
            raise CaseError(f"That makes {len(grid):,} solves; the limit is {MOST_SOLVES}. Try fewer values or seeds.")
        aside(
            f"{len(grid)} solves, about {len(grid) * seconds / SOLVES_AT_ONCE:,.0f} s in all. "
            "Everyday planning needs no tuning."
        )
    except CaseError as error:
        notice("error", str(error))
        grid = []
    job, currency = space.batches.get("tuning", (None, ""))
    if st.button("Run the grid", type="primary", disabled=not grid or bool(job and job.running)):
        space.batches["tuning"] = (
            Job(lambda stop: solve_all(case, grid, EXECUTOR, SOLVES_AT_ONCE, stop), len(grid)),
            case.settings.currency,
        )
        st.rerun()
    if job:
        watch_batch(job, "tuning", lambda: _draw(space, currency, list(job.items)))
