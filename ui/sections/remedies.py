"""The remedies that were tried on a partial plan, each ready to be applied."""

import streamlit as st

from solver.words import say
from ui.sections.trials import apply_button
from ui.widgets import notice
from ui.workspace import Working, Workspace


def tried_remedies(space: Workspace, working: Working) -> None:
    for n, fix in enumerate(fix for reason in working.reasons for fix in reason.fixes):
        outcome = say(
            "Tried on a copy: that gives a complete plan, for {cost:,.0f} {currency}.",
            cost=fix.plan.cost,
            currency=fix.case.settings.currency,
        )
        with st.container(horizontal=True, vertical_alignment="center", key=f"remedy-{n}-row"):
            notice("info", fix.text, [outcome])
            apply_button(space, f"remedy-{n}", fix.case, fix.plan)
