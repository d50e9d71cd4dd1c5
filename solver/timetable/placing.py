"""Finding a run a place on the board, moving others aside if need be."""

from solver.arrays.kernel import Dice, Ints, Records, below, inlined, inner, kernel
from solver.timetable.board import EPSILON, Board, close_notes, earliest, lift, link, note, put


@inlined
def _trucks_to_try(board: Board, t: int, day: int) -> tuple[int, int]:
    """All trucks that have worked on this day and one that has not; or the pinned one."""
    run = board.runs[t]
    if run.pin_truck >= 0:
        return run.pin_truck, run.pin_truck + 1
    return 0, min(board.called_up[day, run.kind] + 1, board.fleet[run.kind].trucks)


@inner
def place(board: Board, t: int, soonest: bool) -> bool:
    """Put a run on the fullest shift that takes it; with `soonest`, on the first day that has one."""
    run = board.runs[t]
    fleet = board.fleet[run.kind]
    fullest, best_truck, best_day, best_start = -1.0, -1, 0, 0
    for day in range(run.first_day, run.last_day + 1):
        first, stop = _trucks_to_try(board, t, day)
        for truck in range(first, stop):
            worked = board.shifts[day, fleet.first_truck + truck].worked
            if fullest < worked <= fleet.minutes - run.busy + EPSILON:
                start = earliest(board, t, truck, day, 0)
                if start >= 0:
                    fullest, best_truck, best_day, best_start = worked, truck, day, start
        if soonest and best_truck >= 0:
            break
    if best_truck >= 0:
        put(board, t, best_truck, best_day, best_start)
    return best_truck >= 0


@inlined
def can_move(board: Board, t: int) -> bool:
    run = board.runs[t]
    return bool(run.pin_truck < 0 or run.pin_start < 0 or run.first_day != run.last_day)


@inlined
def _run_in_the_way(board: Board, t: int, truck: int, day: int, dice: Dice) -> int:
    """A random run on this shift or, now and then, at one of the two farms' docks; -1 if none."""
    farm = board.farms[board.ends[2 * t + below(dice, 2)].farm]
    if farm.docks < farm.degree and below(dice, 3) == 0:
        end = farm.head
        for _ in range(below(dice, farm.degree)):
            end = board.ends[end].next
        other = board.runs[end >> 1]
        return int(end >> 1) if other.truck >= 0 and other.day == day else -1
    chosen, seen = -1, 0
    u = board.shifts[day, board.fleet[board.runs[t].kind].first_truck + truck].head - 1
    while u >= 0:
        seen += 1
        if below(dice, seen) == 0:
            chosen = u
        u = board.runs[u].next
    return chosen


@inner
def displace(board: Board, t: int, dice: Dice, must_replace: bool) -> int:
    """Try once to put run `t` where another stands.

    Returns -1 if every run has a place afterwards, `t` if nothing changed, or else the run that
    lost its place, which `must_replace` forbids.
    """
    run = board.runs[t]
    if run.first_day > run.last_day:
        return t
    day = run.first_day + below(dice, run.last_day - run.first_day + 1)
    first, stop = _trucks_to_try(board, t, day)
    if first >= stop:
        return t
    truck = first + below(dice, stop - first)
    u = _run_in_the_way(board, t, truck, day, dice)
    if u < 0 or not can_move(board, u):
        return t
    other = board.runs[u]
    old_truck, old_start = other.truck, other.start
    lift(board, u)
    start = earliest(board, t, truck, day, 0)
    if start >= 0:
        put(board, t, truck, day, start)
        placed = place(board, u, False)
        # Leaving a longer run out is a step back, so it is taken rarely.
        if placed or (not must_replace and (other.busy <= run.busy or below(dice, 8) == 0)):
            note(board, u, old_truck, day, old_start)
            return -1 if placed else u
        lift(board, t)
    put(board, u, old_truck, day, old_start)
    return t


@inner
def squeeze_in(board: Board, t: int, dice: Dice, tries: int) -> bool:
    """Place a run, moving at most one other. Changes nothing if it fails."""
    if place(board, t, False):
        return True
    for _ in range(tries):  # noqa: SIM110  (numba has no generator expressions)
        if displace(board, t, dice, True) < 0:
            return True
    return False


@inner
def force_in(board: Board, t: int, dice: Dice, tries: int) -> int:
    """Place a run by a chain of displacements. Returns the run left without a place, or -1."""
    if place(board, t, False):
        return -1
    for _ in range(tries):
        t = displace(board, t, dice, False)
        if t < 0:
            break
    return t


@inner
def put_as_before(board: Board, t: int, truck: int, day: int, start: int) -> bool:
    """Put a run on the truck and day that it had, as near its old start as can be, if it fits there."""
    run = board.runs[t]
    allowed = truck == run.pin_truck if run.pin_truck >= 0 else truck < board.fleet[run.kind].trucks
    if truck < 0 or not allowed or not run.first_day <= day <= run.last_day:
        return False
    start = earliest(board, t, truck, day, max(start, 0))
    start = start if start >= 0 else earliest(board, t, truck, day, 0)
    if start >= 0:
        put(board, t, truck, day, start)
    return start >= 0


@kernel
def enter_runs(board: Board, loads: Records, chicken_farms: int) -> None:
    """Enter the first runs at their farms. One that cannot move stands where it says, right or wrong."""
    for t in range(len(loads)):
        link(board, t, loads[t].source, chicken_farms + loads[t].sink)
        if not can_move(board, t) and loads[t].day:
            put(board, t, loads[t].truck, loads[t].day, loads[t].start)


@kernel
def lay_out(board: Board, order: Ints, before: Records, dice: Dice, tries: int) -> int:
    """Place these runs afresh, each where it stood `before` if possible. Returns how many found no place."""
    for t in order:
        if can_move(board, t):
            lift(board, t)
    for t in order:
        if board.runs[t].truck < 0:
            put_as_before(board, t, before[t].truck, before[t].day, before[t].start)
    failures = 0
    for t in order:
        if board.runs[t].truck < 0 and not place(board, t, True):
            # A board that is plainly too full is not worth a long search for every run.
            failures += force_in(board, t, dice, tries >> min(failures, 30)) >= 0
    close_notes(board, False)
    left_out = 0
    for t in order:
        left_out += board.runs[t].truck < 0 and not place(board, t, True)
    return left_out
