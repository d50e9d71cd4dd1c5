"""Taking runs off the board, and finding them the best place on it."""

import math

from solver.arrays.kernel import Ints, Records, below, inlined, inner, uniform
from solver.timetable.board import ANYWHERE, EPSILON, UNWASHED, Board, note_run, open_days, rebate
from solver.timetable.walk import changeover, line_up, rewrite, unpriced_drive

# Shifts looked at for one run, unless the fleet has no truck to spare: fewer on a huge board, so that it fills in time.
FEWEST_SHIFTS, MOST_SHIFTS, LOOKS_IN_ALL = 60, 400, 400_000
LONG_SHIFT = 24  # runs; a walk takes as long as its shift, so longer ones are a last resort
# Among places of equal cost: full shifts, short changeovers and early days first, and a new shift last.
FOR_A_MINUTE, FOR_A_DAY, FOR_A_LONG_SHIFT = 1e-7, 1e-6, 1e-2
BLINK = 0.02  # the chance of overlooking a place, so that the same runs need not come back the same way


@inlined
def core_minutes(board: Board, t: int) -> float:
    run = board.runs[t]
    return float(run.loading + run.drive + run.unloading)


@inlined
def set_aside(board: Board, t: int) -> None:
    """Add a run to those waiting, unless it is among them or on a sealed shift. `lift_waiting` takes them off."""
    s = board.runs[t].shift
    if s >= 0 and board.shifts[s].sealed:
        return
    for n in range(board.counts[0].waiting):
        if board.waiting[n] == t:
            return
    note_run(board, t)
    board.waiting[board.counts[0].waiting] = t
    board.counts[0].waiting += 1


@inner
def lift_waiting(board: Board) -> bool:
    """Take the waiting runs off their shifts. False if what is left of one cannot be driven."""
    waiting = board.counts[0].waiting
    for n in range(waiting):
        s = board.runs[board.waiting[n]].shift
        if s >= 0:
            size, t = 0, board.shifts[s].head
            while t >= 0:
                stays = True
                for other in range(n, waiting):
                    stays &= board.waiting[other] != t
                board.lines[0, size], t = t, board.runs[t].next
                size += stays
            if not rewrite(board, 0, size, s, board.shifts[s].day, 0, False):
                return False
    return True


@inlined
def _offer(board: Board, t: int, s: int, after: int, day: int, score: float) -> None:
    counts = board.counts[0]
    at = counts.offers if counts.offers < len(board.offers) else below(board.dice, counts.offers)
    offer = board.offers[at]
    if at == counts.offers or (offer.shift >= 0 and (s < 0 or score < offer.score)):
        offer.shift, offer.after, offer.day, offer.kind, offer.score = s, after, day, board.runs[t].kind, score
        counts.offers += at == counts.offers


@inlined
def _passage(board: Board, a: int, b: int) -> tuple[float, float]:
    """The extra cost and the minutes between two runs; -1 stands for the start or the end of the shift."""
    if a < 0:
        return 0.0, board.runs[b].out
    if b < 0:
        return 0.0, board.runs[a].back + board.rules[0].wash
    site, back, out, cost = changeover(board, a, b)
    return cost, back + out + (0.0 if site == UNWASHED else board.rules[0].wash)


@inlined
def _offer_shift(board: Board, t: int, s: int, ceiling: float, noise: float) -> None:
    """Offer the places in one shift that have minutes enough for run `t`."""
    rules, shift, run = board.rules[0], board.shifts[s], board.runs[t]
    room = board.fleet[run.kind].minutes - shift.busy - core_minutes(board, t) + EPSILON
    in_any_order = not (rules.by_sites or rules.shuttle or rules.clocked or rules.mind_gaps)
    if not (rules.by_sites or rules.shuttle) and room < run.out + run.back + rules.wash:
        return
    liking = FOR_A_LONG_SHIFT * (shift.size >= LONG_SHIFT) - FOR_A_MINUTE * (shift.busy + 1)
    before, after, cost, minutes = -1, shift.head, 0.0, board.runs[shift.head].out
    while True:
        if minutes + room >= 0 and not (in_any_order and after >= 0) and not (noise and uniform(board.dice) < BLINK):
            (cost_in, minutes_in), (cost_on, minutes_on) = _passage(board, before, t), _passage(board, t, after)
            rise, longer = run.price + cost_in + cost_on - cost, minutes_in + minutes_on - minutes
            if after < 0 and board.runs[before].pin_site != board.runs[before].site:
                rise -= rules.stranded * (board.runs[before].pin_site != ANYWHERE)
            if longer <= room and rules.rebating:
                rise -= rebate(board, run.kind, shift.busy + core_minutes(board, t) + longer)
                rise += rebate(board, run.kind, shift.busy)
            if longer <= room and rise <= ceiling:
                if rules.mind_gaps:
                    longer += 4 * (unpriced_drive(board, before, t) if before >= 0 else 0.0)
                    longer += 4 * (unpriced_drive(board, t, after) if after >= 0 else 0.0)
                longer += (after >= 0) + (noise * uniform(board.dice) if noise else 0.0)
                _offer(board, t, s, before, shift.day, rise + liking + FOR_A_MINUTE * (longer - run.out - run.back))
        if after < 0:
            break
        before, after = after, board.runs[after].next
        cost, minutes = board.runs[before].onward_cost, board.runs[before].onward_minutes


@inner
def offer_places(board: Board, t: int, day: int, ceiling: float, noise: float) -> None:
    """Add to the offers the places for run `t` that raise the cost by at most `ceiling`; on this day, unless it is 0.

    `noise` is in minutes, and shuffles places of equal cost. Clock times are looked at only when an offer is taken.
    """
    rules, run, shifts = board.rules[0], board.runs[t], board.counts[0].shifts
    first, last = open_days(board, t, 1 if rules.gather else rules.spread, -1)
    if first > last and rules.gather:
        first, last = open_days(board, t, rules.spread, -1)
    if first <= day <= last:
        first = last = day
    fleet, spare = board.fleet[run.kind], False
    for free_day in range(first, last + 1):
        if run.pin_truck >= 0 and board.booked[free_day, run.pin_truck]:
            continue
        if run.exclusive or board.on_duty[free_day, run.kind] < fleet.trucks:
            alone = run.out + core_minutes(board, t) + run.back + rules.wash
            spare, rise = True, run.price + fleet.per_day - rebate(board, run.kind, alone)
            if rise <= ceiling:
                late = (
                    FOR_A_DAY * (free_day - first)
                    + FOR_A_MINUTE * 1440
                    - FOR_A_MINUTE * 4 * noise * uniform(board.dice)
                )
                _offer(board, t, -1, -1, free_day, rise + late)
    few = spare and run.pin_truck < 0 and shifts > MOST_SHIFTS
    some = max(min(MOST_SHIFTS, LOOKS_IN_ALL // (shifts + 1)), FEWEST_SHIFTS)
    newest = below(board.dice, shifts - some + 1) + some if few and rules.priced else shifts
    for n in range(newest - some if few else 0, newest):
        shift = board.shifts[board.roster[n].shift]
        if shift.kind == run.kind and first <= shift.day <= last and not shift.sealed:
            booked = board.booked[shift.day, run.pin_truck] if run.pin_truck >= 0 else 0
            if booked == shift.number + 1 or (booked == 0 and (run.pin_truck < 0 or shift.truck < 0)):
                _offer_shift(board, t, shift.number, ceiling, noise)


@inlined
def best_offer(board: Board, new_shifts_only: bool) -> int:
    """Strike the best offer off the list. Returns where it can be read, or -1 if there is none."""
    counts, best, lowest = board.counts[0], -1, math.inf
    for n in range(counts.offers):
        if board.offers[n].score < lowest and not (new_shifts_only and board.offers[n].shift >= 0):
            best, lowest = n, board.offers[n].score
    if best >= 0:
        board.offers[best].score = math.inf
    return best


@inlined
def take_offer(board: Board, t: int, at: int) -> bool:
    offer = board.offers[at]
    size = line_up(board, 0, offer.shift) if offer.shift >= 0 else 0
    n = size
    while n > 0 and board.lines[0, n - 1] != offer.after:
        board.lines[0, n] = board.lines[0, n - 1]
        n -= 1
    board.lines[0, n], board.runs[t].start = t, 0
    return rewrite(board, 0, size + 1, offer.shift, offer.day, 0, False)


@inner
def place(board: Board, t: int, day: int, tries: int, noise: float) -> bool:
    """Put a run in the best place that takes it. After `tries` refusals only new shifts are tried."""
    note_run(board, t)
    board.counts[0].offers = 0
    offer_places(board, t, day, math.inf, noise)
    for attempt in range(board.counts[0].offers):
        at = best_offer(board, attempt >= tries)
        if at < 0:
            break
        if take_offer(board, t, at):
            return True
    return False


@inner
def run_in_the_way(board: Board, t: int) -> int:
    """A random run whose place would do for run `t`, and for which another shift has the minutes; -1 if none."""
    run, counts, fleet = board.runs[t], board.counts[0], board.fleet[board.runs[t].kind]
    if counts.shifts > MOST_SHIFTS:
        return -1
    first, last = open_days(board, t, board.rules[0].spread, -1)
    room, chosen, seen = 0.0, -1, 0
    for n in range(counts.shifts):
        shift = board.shifts[board.roster[n].shift]
        room = max(room, fleet.minutes - shift.worked if shift.kind == run.kind else 0.0)
    for day in range(board.rules[0].from_day, board.rules[0].days + 1):
        room = fleet.minutes if board.on_duty[day, run.kind] < fleet.trucks else room
    needed = run.out + core_minutes(board, t) + run.back
    for n in range(counts.shifts):
        shift = board.shifts[board.roster[n].shift]
        u = shift.head if shift.kind == run.kind and first <= shift.day <= last else -1
        while u >= 0:
            length = board.runs[u].out + core_minutes(board, u) + board.runs[u].back
            if shift.worked - length + needed <= fleet.minutes and length + board.rules[0].wash <= room:
                seen += 1
                chosen = u if below(board.dice, seen) == 0 else chosen
            u = board.runs[u].next
    return chosen


@inner
def restore_shift(board: Board, size: int, day: int, forced: bool) -> bool:
    """Make the first line a new shift, in the order of its runs' starts, which are kept if they work."""
    line, rules = board.lines[0], board.rules[0]
    for n in range(1, size):
        # A run that takes no time may share its minute with the one that follows it.
        t, run = line[n], board.runs[line[n]]
        while n > 0 and run.start == board.runs[line[n - 1]].start and run.out + core_minutes(board, t) + run.back == 0:
            line[n], line[n - 1] = line[n - 1], t
            n -= 1
    usual, rules.keep_times = rules.keep_times, 1
    restored = 1 <= day <= rules.days and rewrite(board, 0, size, -1, day, 0, forced)
    rules.keep_times = usual
    return restored


@inlined
def same_shift(places: Records, order: Ints, n: int) -> bool:
    """Whether another place of the same shift follows the one at `order[n]`."""
    return bool(n + 1 < len(order) and places[order[n + 1]].truck == places[order[n]].truck)
