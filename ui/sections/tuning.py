"""DE tuning: a grid of parameters over several seeds."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from data.language.speaking import tr, tr_count
from solver.batch import grid_options, solve_all
from solver.case import Case
from solver.limits import CaseError
from solver.options import Options
from solver.result import Result
from solver.words import say
from ui.charts.search import tuning_map, tuning_spread
from ui.jobs import EXECUTOR, SOLVES_AT_ONCE, Job
from ui.sections.parameters import METHOD_NAMES
from ui.sections.progress import watch_batch
from ui.sections.sweeping import read_values
from ui.widgets import aside, chart, named, notice, remembered
from ui.workspace import Workspace

MOST_SOLVES = 500


def _label(options: Options) -> str:
    return tr(
        "F {mutation:g}, CR {crossover:g}, population {population}",
        mutation=options.mutation,
        crossover=options.crossover,
        population=options.vectors,
    )


def _apply(space: Workspace, best: Options) -> None:
    space.options = replace(
        space.options, method=best.method, mutation=best.mutation, crossover=best.crossover, population=best.population
    )
    st.toast(tr("The Solve page now uses {parameters}.", parameters=_label(best)))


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
        notice(
            "info",
            tr(
                "Lowest so far: {winner}. It takes several seeds and settings to tell a winner from luck.",
                winner=winner,
            ),
        )
    elif rivals:
        notice(
            "info",
            tr("Lowest mean: {winner}, but this may be luck.", winner=winner),
            [
                tr(
                    "Its seeds overlap with those of {rivals} of the {others} other settings.",
                    rivals=rivals,
                    others=len(ranking) - 1,
                )
            ],
        )
    else:
        notice("good", tr("Best: {winner}. Its worst seed beats every run of the other settings.", winner=winner))
    if runs["unmet"].any():
        notice("warning", tr("Some runs are partial, so settings are ranked by birds unmet before cost."))
    st.button(
        tr("Apply the best"),
        key="apply-tuning",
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
            st.selectbox,
            tr("Method"),
            "tune-method",
            "hybrid",
            options=["hybrid", "de"],
            format_func=named(METHOD_NAMES),
        )
    typed = []
    for label, default in (
        (say("Values of F"), "0.4, 0.8, 1.2"),
        (say("Values of CR"), "0.2, 0.5, 0.8"),
        (say("Populations"), "8" if method == "hybrid" else "50"),
    ):
        with next(cells):
            typed.append(remembered(st.text_input, label, f"tune-{label}-{default}", default))
    with next(cells):
        seeds = remembered(st.number_input, tr("Seeds"), "tune-seeds", 3, min_value=1, max_value=20)
    with next(cells):
        seconds = remembered(
            st.number_input,
            tr("Seconds each"),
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
            raise CaseError(
                say(
                    "That makes {count:,} solves; the limit is {most}. Try fewer values or seeds.",
                    count=len(grid),
                    most=MOST_SOLVES,
                )
            )
        aside(
            tr_count(
                "{count} solve, about {seconds:,.0f} s in all. Everyday planning needs no tuning.",
                "{count} solves, about {seconds:,.0f} s in all. Everyday planning needs no tuning.",
                len(grid),
                seconds=len(grid) * seconds / SOLVES_AT_ONCE,
            )
        )
    except CaseError as error:
        notice("error", str(error))
        grid = []
    job, currency = space.batches.get("tuning", (None, ""))
    if st.button(tr("Run the grid"), key="run-grid", type="primary", disabled=not grid or bool(job and job.running)):
        space.batches["tuning"] = (
            Job(lambda stop: solve_all(case, grid, EXECUTOR, SOLVES_AT_ONCE, stop), len(grid)),
            case.settings.currency,
        )
        st.rerun()
    if job:
        watch_batch(job, "tuning", lambda: _draw(space, currency, list(job.items)))
