"""Checking a plan that was made by hand, or passed through Excel."""

import streamlit as st

from data.faults import BadInput
from data.plan_file import read_trips
from data.sheets.files import Upload
from data.summary import headline
from solver.case import Case
from solver.plan import Plan
from solver.timetable.schedule import check
from ui.navigation import button_to
from ui.sections.plan_status import broken_rules, headline_figures
from ui.widgets import notice, plural
from ui.workspace import Working, Workspace


def _saving(space: Workspace, case: Case, plan: Plan) -> None:
    result = space.working.result if space.working and not space.out_of_date else None
    if result is None:
        notice("info", "Solve this case to see what the optimised plan saves against yours.")
        button_to("solve", "Go to Solve")
        return
    saving, currency = plan.cost - result.plan.cost, case.settings.currency
    caveat = (
        []
        if plan.complete and result.plan.complete
        else ["The two do not keep the same rules, so their costs are not like for like."]
    )
    if saving >= 0.005:
        notice(
            "info",
            f"The optimised plan saves {saving:,.2f} {currency}, or {saving / plan.cost:.1%}, against this one.",
            caveat,
        )
    else:
        words = f"{-saving:,.2f} {currency} less than" if saving <= -0.005 else "the same as"
        notice("info", f"This plan costs {words} the optimised one.", caveat)


def own_plan(space: Workspace, case: Case) -> None:
    file = st.file_uploader(
        (
            "A plan with the columns truck_type, chicken_farm, egg_farm and birds. Missing trucks, "
            "days and times are filled in."
        ),
        key="own-plan",
    )
    if file:
        space.choices["own_plan"] = Upload(file.name, file.getvalue())
    if not (upload := space.choices.get("own_plan")):
        return
    try:
        plan = check(case, read_trips(case, upload))
    except BadInput as error:
        notice("error", f"The plan has {plural(len(error.faults), 'fault')} to put right.", error.faults)
        return
    st.text(upload.name)
    headline_figures(headline(case, plan), None, case.settings.currency)
    broken_rules(plan)
    _saving(space, case, plan)
    result = space.working.result if space.working and not space.out_of_date else None
    st.button("Make it the current plan", on_click=space.show, args=(Working(case, plan, result),))
