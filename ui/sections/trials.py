"""Solves on a copy of the case. They change nothing until they are applied, and lapse when the plan changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from threading import Event
from typing import Any

import streamlit as st

from data.language.speaking import tr
from solver.case import Case
from solver.plan import Plan, Trip
from solver.result import Result
from ui.jobs import Job
from ui.workspace import Workspace


def start_trial(
    space: Workspace, key: str, about: object, work: Callable[[Event], Iterator[Any]], expected: int = 1
) -> None:
    drop_trial(space, key)
    space.batches[key] = Job(work, expected), (space.plan_version, about)


def drop_trial(space: Workspace, key: str) -> None:
    if trial := space.batches.pop(key, None):
        trial[0].stop.set()


def current_trial(space: Workspace, key: str, about: object) -> Job[Any] | None:
    if key in space.batches and (space.out_of_date or space.batches[key][1] != (space.plan_version, about)):
        drop_trial(space, key)
    return space.batches[key][0] if key in space.batches else None


def apply_button(
    space: Workspace, key: str, case: Case, plan: Plan, result: Result | None = None, pins: Sequence[Trip] = ()
) -> None:
    """Takes the copy's case and plan in one step that can be undone. `pins` join those of the plan in hand."""
    version = space.plan_version

    def take() -> None:
        if space.case and space.plan_version == version and not space.out_of_date:
            # These two may have been changed since, without outdating the plan.
            labels = space.case.settings
            settings = replace(case.settings, start_date=labels.start_date, currency=labels.currency)
            space.adopt(replace(case, settings=settings), plan, result, pins)
            st.toast(tr("Applied. Undo, at the top of the page, takes it back."))

    st.button(
        tr("Apply"),
        key=f"apply-{key}",
        icon=":material/check:",
        on_click=take,
        disabled=space.busy or space.out_of_date,
    )
