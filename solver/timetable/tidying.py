"""Making a full board pleasant: few trucks, then early days, then compact shifts."""

import math

from solver.arrays.kernel import Dice, Ints, inner, kernel
from solver.timetable.board import Board, clear_noted, close_notes, earliest, lift, lift_noted, put, shift_span
from solver.timetable.placing import can_move, force_in, place, put_as_before

SLIDE_MINUTES = 5


@kernel
def retire_truck(board: Board, order: Ints, kind: int, dice: Dice, tries: int) -> bool:
    """Try to do without the last truck of a type that has free runs."""
    fleet, last = board.fleet[kind], -1
    for t in order:
        if board.runs[t].kind == kind and board.runs[t].pin_truck < 0:
            last = max(last, board.runs[t].truck)
    if last < 0:
        return False
    fleet.trucks = last
    for t in order:
        run = board.runs[t]
        if run.kind == kind and run.truck == last and run.pin_truck < 0:
            lift_noted(board, t)
            if force_in(board, t, dice, tries) >= 0:
                fleet.trucks = last + 1
                clear_noted(board)
                close_notes(board, True)
                return False
    close_notes(board, False)
    return True


@kernel
def bring_forward(board: Board, order: Ints) -> None:
    """Move each run to the first day and minute that has room for it."""
    for t in order:
        truck, day, start = board.runs[t].truck, board.runs[t].day, board.runs[t].start
        if can_move(board, t):
            lift(board, t)
            if not place(board, t, True):
                put(board, t, truck, day, start)


@inner
def _snuggest_start(board: Board, t: int, truck: int, day: int, start: int) -> int:
    """The start that keeps the truck's shift shortest; the earliest of equals."""
    run = board.runs[t]
    first, last = shift_span(board, board.shifts[day, board.fleet[run.kind].first_truck + truck].head - 1)
    shortest, trial = math.inf, earliest(board, t, truck, day, 0)
    while trial >= 0:
        span = max(last, trial + run.busy) - min(first, trial)
        if span < shortest - 1e-6:
            shortest, start = span, trial
        if trial + run.busy >= last:
            break
        just_before = math.floor(first - run.busy)
        onwards = just_before if trial < just_before < trial + SLIDE_MINUTES else trial + SLIDE_MINUTES
        trial = earliest(board, t, truck, day, onwards)
    return start


@kernel
def slide(board: Board, order: Ints, snug: bool) -> None:
    """Move each run within its shift: to the earliest minute, or with `snug` up against the others."""
    for t in order:
        truck, day, start = board.runs[t].truck, board.runs[t].day, board.runs[t].start
        if can_move(board, t):
            lift(board, t)
            if snug:
                put(board, t, truck, day, _snuggest_start(board, t, truck, day, start))
            elif not put_as_before(board, t, truck, day, 0):
                put(board, t, truck, day, start)
