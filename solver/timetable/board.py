"""The dispatch board: which truck runs each trip, on which day, from which minute.

A run is a trip's place on the board, and a shift is one truck on one day. Times are minutes from
`day_start`. Run `t` has two ends, `2t` at its chicken farm and `2t + 1` at its egg farm; the ends
at one farm form a linked list.
"""

import math
from typing import NamedTuple

from solver.arrays.kernel import Records, inlined, inner, record

EPSILON = 1e-6


END = record("farm next")
FARM = record("head degree docks")
# `pin_truck` and `pin_start` are -1 when free to choose; `truck` is -1 while the run is off the board.
RUN = record(
    "kind truck day start next first_day last_day pin_truck pin_start noted",
    "load_from load_to unload_from unload_to busy",
)
FLEET = record("first_truck trucks", "minutes shift day_end")
SHIFT = record("head", "worked")  # head is a run's number plus one, so that zeroed memory is an empty shift
RULES = record("from_day from_minute notes", "wash")
NOTE = record("run truck day start")


class Board(NamedTuple):
    runs: Records
    ends: Records
    farms: Records
    fleet: Records
    shifts: Records  # days + 1 x trucks of all types
    called_up: Records  # days + 1 x types: trucks beyond this many have not worked that day
    hot: Records  # spans x 2
    rules: Records  # one record
    notes: Records  # where runs stood before they were moved, to take a change back


@inlined
def link(board: Board, t: int, source: int, sink: int) -> None:
    """Enter run `t` at its two farms."""
    for end, f in ((2 * t, source), (2 * t + 1, sink)):
        farm = board.farms[f]
        board.ends[end].farm, board.ends[end].next = f, farm.head
        farm.head = end
        farm.degree += 1


@inlined
def unlink(board: Board, t: int) -> None:
    for end in (2 * t, 2 * t + 1):
        farm = board.farms[board.ends[end].farm]
        farm.degree -= 1
        if farm.head == end:
            farm.head = board.ends[end].next
        else:
            before = farm.head
            while board.ends[before].next != end:
                before = board.ends[before].next
            board.ends[before].next = board.ends[end].next


@inlined
def put(board: Board, t: int, truck: int, day: int, start: int) -> None:
    run = board.runs[t]
    shift = board.shifts[day, board.fleet[run.kind].first_truck + truck]
    run.truck, run.day, run.start, run.next = truck, day, start, shift.head - 1
    shift.head = t + 1
    shift.worked += run.busy
    board.called_up[day, run.kind] = max(board.called_up[day, run.kind], truck + 1)


@inlined
def lift(board: Board, t: int) -> None:
    """Take a run off the board, if it is on it."""
    run = board.runs[t]
    if run.truck < 0:
        return
    shift = board.shifts[run.day, board.fleet[run.kind].first_truck + run.truck]
    if shift.head - 1 == t:
        shift.head = run.next + 1
    else:
        before = shift.head - 1
        while board.runs[before].next != t:
            before = board.runs[before].next
        board.runs[before].next = run.next
    shift.worked = shift.worked - run.busy if shift.head else 0.0
    run.truck = -1


@inlined
def note(board: Board, t: int, truck: int, day: int, start: int) -> None:
    """Remember where a run stood, the first time that it moves."""
    if not board.runs[t].noted:
        board.runs[t].noted = 1
        entry = board.notes[board.rules[0].notes]
        entry.run, entry.truck, entry.day, entry.start = t, truck, day, start
        board.rules[0].notes += 1


@inlined
def lift_noted(board: Board, t: int) -> None:
    run = board.runs[t]
    note(board, t, run.truck, run.day, run.start)
    lift(board, t)


@inner
def clear_noted(board: Board) -> None:
    """Take every moved run off the board: the first half of taking a change back."""
    for n in range(board.rules[0].notes):
        lift(board, board.notes[n].run)


@inner
def close_notes(board: Board, restore: bool) -> None:
    """Forget where runs stood, or with `restore`, after `clear_noted`, put them back there."""
    for n in range(board.rules[0].notes):
        entry = board.notes[n]
        board.runs[entry.run].noted = 0
        if restore and entry.truck >= 0:
            put(board, entry.run, entry.truck, entry.day, entry.start)
    board.rules[0].notes = 0


@inlined
def _dock_stay(board: Board, end: int, day: int) -> tuple[float, float]:
    """When this end holds a dock on this day; an empty span if it does not."""
    run = board.runs[end >> 1]
    if run.truck < 0 or run.day != day:
        return -1.0, -1.0
    if end & 1:
        return run.start + run.unload_from, run.start + run.unload_to
    return run.start + run.load_from, run.start + run.load_to


@inlined
def _dock_wait(board: Board, f: int, day: int, begin: float, finish: float) -> float:
    """Minutes until a dock next comes free, or 0 if the farm has room from `begin` to `finish`."""
    farm = board.farms[f]
    if farm.docks >= farm.degree or finish - begin <= EPSILON:
        return 0.0
    end = farm.head
    while end >= 0:
        since, until = _dock_stay(board, end, day)
        if since < finish - EPSILON and until > begin + EPSILON:
            moment, taken, free_at, other = max(since, begin), 0, math.inf, farm.head
            while other >= 0:
                other_since, other_until = _dock_stay(board, other, day)
                if other_since <= moment < other_until - EPSILON:
                    taken, free_at = taken + 1, min(free_at, other_until)
                other = board.ends[other].next
            if taken >= farm.docks:
                return free_at - begin
        end = board.ends[end].next
    return 0.0


@inlined
def shift_span(board: Board, head: int) -> tuple[float, float]:
    """The first departure and last finish of the shift whose first run is `head`."""
    first, last = math.inf, -math.inf
    while head >= 0:
        other = board.runs[head]
        first, last, head = min(first, other.start), max(last, other.start + other.busy), other.next
    return first, last


@inner
def earliest(board: Board, t: int, truck: int, day: int, start: int) -> int:
    """The first minute from `start` at which run `t` can depart on this truck and day, or -1."""
    run, rules = board.runs[t], board.rules[0]
    fleet = board.fleet[run.kind]
    shift = board.shifts[day, fleet.first_truck + truck]
    if shift.worked + run.busy > fleet.minutes + EPSILON or run.busy > fleet.shift + EPSILON:
        return -1
    first, last = shift_span(board, shift.head - 1)
    latest = min(fleet.day_end, first + fleet.shift) - run.busy
    if shift.head:
        start = max(start, math.ceil(last - fleet.shift - EPSILON))
    if run.pin_start >= 0:
        start, latest = max(start, run.pin_start), min(latest, run.pin_start)
    elif day == rules.from_day:
        start = max(start, rules.from_minute)
    source, sink = board.ends[2 * t].farm, board.ends[2 * t + 1].farm
    while start <= latest + EPSILON:
        wait, u = 0.0, shift.head - 1
        while u >= 0:
            other = board.runs[u]
            if start < other.start + other.busy - EPSILON and start + run.busy > other.start + EPSILON:
                wait = max(wait, other.start + other.busy - start)
            u = other.next
        for h in range(len(board.hot)):
            if start + run.load_from < board.hot[h, 1] - EPSILON and start + run.unload_to > board.hot[h, 0] + EPSILON:
                wait = max(wait, board.hot[h, 1] - start - run.load_from)
        if wait == 0.0:
            wait = _dock_wait(board, source, day, start + run.load_from, start + run.load_to)
        if wait == 0.0:
            wait = _dock_wait(board, sink, day, start + run.unload_from, start + run.unload_to)
        if wait == 0.0:
            return start
        start += max(math.ceil(wait - EPSILON), 1)
    return -1
