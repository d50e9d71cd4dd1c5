"""Walking a shift: its wash sites, times, rests and cost. The search and the timetable both go through here."""

import math

from solver.arrays.kernel import inlined, inner
from solver.case import MINUTES_A_DAY
from solver.timetable.board import (
    ANYWHERE,
    AT_DEPOT,
    AT_EGG_FARM,
    EPSILON,
    UNWASHED,
    Board,
    count_shift,
    empty_shift,
    note_run,
    note_shift,
    open_days,
    rebate,
)

REST_SLACK = 6e-5  # minutes; the rule check's, so that both agree on whether a rest falls due
LATER_STARTS = 8  # tried for a shift that is too long because it waits

# Unease, in the units of `tidying.py`: for a changeover that can't be driven, and for each hour that a driver works
# beyond the truck's hours, is out beyond them and two more, is out at night, or waits.
HURRIED, OVERTIME, OVERLONG, AT_NIGHT, WAITING = 300.0, 6.0, 4.0, 3.0, 0.2
EASY_WAIT_MINUTES, EASY_DAY_MINUTES = 120, 17 * 60

Changeover = tuple[int, float, float, float]  # wash site, minutes to it, minutes from it, extra cost


@inlined
def _road(board: Board, kind: int, start: int, end: int) -> tuple[float, float]:
    """The km and minutes of an empty drive."""
    km, hours = board.road_km[start, end], board.road_hours[start, end]
    return km, km * board.fleet[kind].pace if math.isnan(hours) or km == math.inf else 60 * hours


@inlined
def changeover(board: Board, a: int, b: int) -> Changeover:
    """The cheapest way from run `a` to run `b`, and the quickest of equals. Its cost is infinite if there is none."""
    rules, first, then = board.rules[0], board.runs[a], board.runs[b]
    site, back, out, cost, pin = AT_DEPOT, first.back, then.out, 0.0, first.pin_site
    if not (rules.by_depot or board.fleet[first.kind].has_depot) or not (pin == ANYWHERE or pin == AT_DEPOT):  # noqa: SIM109
        cost = math.inf
    if not (rules.by_sites or rules.shuttle):
        return site, back, out, cost
    sink, source = board.ends[2 * a + 1].farm - rules.chicken_farms, board.ends[2 * b].farm
    depot_legs = first.per_km * first.back_km + then.per_km * then.out_km
    wash = pin if pin >= 0 else board.via[sink, source] if pin == ANYWHERE and board.via.size else -1
    if wash >= 0 and rules.by_sites:
        km_there, there = _road(board, first.kind, sink, rules.chicken_farms + wash)
        km_on, on = _road(board, first.kind, rules.egg_farms + wash, source)
        price = first.per_km * km_there + then.per_km * km_on - depot_legs
        if km_there + km_on < math.inf and price + EPSILON * (there + on) < cost + EPSILON * (back + out):
            site, back, out, cost = wash, there, on, price
    same_farms = board.ends[2 * a].farm == source and board.ends[2 * a + 1].farm == board.ends[2 * b + 1].farm
    unwashed = rules.shuttle > 0 and same_farms and (pin == ANYWHERE or pin == UNWASHED)  # noqa: SIM109
    washed = rules.by_egg_farm > 0 and (pin == ANYWHERE or pin == AT_EGG_FARM)  # noqa: SIM109
    if washed or unwashed:
        km, on = _road(board, first.kind, sink, source)
        price = then.per_km * km - depot_legs
        if km < math.inf and price + EPSILON * on <= cost + EPSILON * (back + out):
            site = UNWASHED if unwashed and (rules.wash > 0 or not washed) else AT_EGG_FARM
            back, out, cost = 0.0, on, price
    return site, back, out, cost


@inlined
def unpriced_drive(board: Board, a: int, b: int) -> float:
    """The minutes that a truck without a depot needs between two runs, beyond those that the runs count."""
    first, rules = board.runs[a], board.rules[0]
    if board.fleet[first.kind].has_depot:
        return 0.0
    minutes = _road(board, first.kind, board.ends[2 * a + 1].farm - rules.chicken_farms, board.ends[2 * b].farm)[1]
    return max(minutes - first.back - board.runs[b].out, 0.0) if minutes < math.inf else 0.0


@inlined
def _drive(board: Board, now: float, driven: float, stood: float, minutes: float) -> tuple[float, float, float]:
    """The clock, the driving since the last rest, and the length of the present stop, after a drive."""
    if minutes <= 0:
        return now, driven, stood
    rules, now, driven = board.rules[0], now + minutes, driven + minutes
    while driven > rules.rest_after + REST_SLACK:
        now, driven = now + rules.rest, driven - rules.rest_after
    return now, driven, 0.0


@inlined
def _stand(board: Board, now: float, driven: float, stood: float, minutes: float) -> tuple[float, float, float]:
    return now + minutes, 0.0 if stood + minutes >= board.rules[0].rest - REST_SLACK else driven, stood + minutes


@inlined
def _dock_stay(board: Board, end: int, own: int, day: int) -> tuple[float, float]:
    """When this end holds a dock on this day; an empty span if it does not, or is on shift `own`."""
    run = board.runs[end >> 1]
    if run.shift < 0 or run.shift == own or board.shifts[run.shift].day != day:
        return -1.0, -1.0
    return (run.unload_from, run.unload_to) if end & 1 else (run.load_from, run.load_to)


@inlined
def _farm_wait(board: Board, f: int, own: int, day: int, begin: float, finish: float) -> float:
    """Minutes until the farm opens or a dock next comes free; 0 if it can take a truck from `begin` to `finish`."""
    farm = board.farms[f]
    if finish > farm.shuts - MINUTES_A_DAY + EPSILON:
        if finish > farm.shuts + EPSILON:
            return math.inf
        if begin < farm.opens - EPSILON:
            return float(farm.opens - begin)
    if farm.docks >= farm.degree or finish - begin <= EPSILON:
        return 0.0
    end = farm.head
    while end >= 0:
        since, until = _dock_stay(board, end, own, day)
        if since < finish - EPSILON and until > begin + EPSILON:
            moment, taken, free_at, other = max(since, begin), 0, math.inf, farm.head
            while other >= 0:
                other_since, other_until = _dock_stay(board, other, own, day)
                if other_since <= moment < other_until - EPSILON:
                    taken, free_at = taken + 1, min(free_at, other_until)
                other = board.ends[other].next
            if taken >= farm.docks:
                return free_at - begin
        end = board.ends[end].next
    return 0.0


@inlined
def _wait(board: Board, t: int, n: int, own: int, day: int) -> float:
    """How much later run `t`, timed as stage `n`, must depart to keep rules 10, 11 and 14."""
    rules, stage, wait = board.rules[0], board.stages[n], 0.0
    for earlier in (MINUTES_A_DAY, 0):
        if (
            stage.load_from < rules.hot_until - earlier - EPSILON
            and stage.unload_to > rules.hot_from - earlier + EPSILON
        ):
            return float(rules.hot_until - earlier - stage.load_from)
    for side in range(2):
        begin, finish = (stage.unload_from, stage.unload_to) if side else (stage.load_from, stage.load_to)
        wait = max(wait, _farm_wait(board, board.ends[2 * t + side].farm, own, day, begin, finish))
    return wait


@inlined
def _walk(board: Board, row: int, size: int, own: int, day: int, opening: int, manner: tuple[bool, bool, bool]) -> bool:
    """Time the runs of a line, each as early as it can go from `opening` on. Says whether all found a time.

    `manner` is whether to keep the runs' times, to leave time for unpriced drives, and to ignore what is in the way.
    """
    (keep_times, with_gaps, forced), rules, walked = manner, board.rules[0], board.shifts[len(board.shifts) - 1]
    line, sound = board.lines[row], True
    walked.cost = walked.surcharge = walked.busy = walked.worked = walked.unease = 0.0
    walked.extra = board.fleet[walked.kind].per_day
    free = driven = stood = gap = gaps = 0.0
    out, start = board.runs[line[0]].out, opening
    for n in range(size):
        t, run, stage = line[n], board.runs[line[n]], board.stages[n]
        site, back, next_out, onward, next_gap = AT_DEPOT, run.back, 0.0, 0.0, 0.0
        if n + 1 < size:
            site, back, next_out, onward = changeover(board, t, line[n + 1])
            next_gap = unpriced_drive(board, t, line[n + 1]) if rules.mind_gaps and site == AT_DEPOT else 0.0
        elif run.pin_site != ANYWHERE and run.pin_site != AT_DEPOT:
            walked.cost += rules.stranded
        if onward == math.inf:
            sound, onward = False, 0.0
        start = max(start, math.ceil(free + gap * with_gaps - EPSILON), run.start * keep_times, run.pin_start)
        if run.pin_start < 0 and day == rules.from_day:
            start = max(start, rules.from_minute)
        if run.pin_start >= 0 and start > run.pin_start:
            sound, start = False, run.pin_start
        while True:
            now, since_rest, stop = _stand(board, 0.0, driven, stood, start - free)
            stage.load_from, since_rest, stop = _drive(board, float(start), since_rest, stop, out)
            stage.load_to, since_rest, stop = _stand(board, stage.load_from, since_rest, stop, run.loading)
            stage.unload_from, since_rest, stop = _drive(board, stage.load_to, since_rest, stop, run.drive)
            stage.unload_to, since_rest, stop = _stand(board, stage.unload_from, since_rest, stop, run.unloading)
            wait = _wait(board, t, n, own, day) if rules.clocked else 0.0
            if wait == 0.0 and stage.unload_to - stage.load_from > rules.aboard + EPSILON:
                # A rest by the road keeps the birds aboard too long, so the driver takes it before the trip.
                wait = rules.rest - stood - (start - free)
                wait = wait if driven > 0 and wait > REST_SLACK else math.inf
            if wait == 0.0:
                break
            if run.pin_start >= 0 or start + wait > MINUTES_A_DAY:
                sound = False
                break
            start += max(math.ceil(wait - EPSILON), 1)
        if not (sound or forced):
            return False
        wash = 0.0 if site == UNWASHED else rules.wash
        now, since_rest, stop = _drive(board, stage.unload_to, since_rest, stop, back)
        walked.unease += HURRIED * (start < free + gap - EPSILON and gap > 0)
        free, driven, stood = _stand(board, now, since_rest, stop, wash)
        stage.start, stage.site, stage.onward_cost, stage.onward_minutes = start, site, onward, back + wash + next_out
        walked.busy += out + run.loading + run.drive + run.unloading + back + wash
        walked.worked += free - start
        walked.cost += run.price
        walked.surcharge += run.surcharge
        walked.extra += onward
        out, gap, gaps = next_out, next_gap, gaps + next_gap
        start += rules.by_sites | rules.shuttle  # the order of chained trips must show in their departures
    less = rebate(board, walked.kind, walked.busy)
    walked.cost += walked.extra - less
    walked.surcharge -= less
    walked.begin, walked.end, hours = board.stages[0].start, free, board.fleet[walked.kind].minutes
    span, night = free - walked.begin, max(EASY_DAY_MINUTES, hours + EASY_WAIT_MINUTES)
    long = OVERTIME * max(walked.worked + gaps - hours, 0.0) + OVERLONG * max(span - hours - EASY_WAIT_MINUTES, 0.0)
    walked.unease += (long + AT_NIGHT * max(free - night, 0.0) + WAITING * (span - walked.worked)) / 60
    return sound and walked.worked <= hours + EPSILON and max(free, start - 1) < MINUTES_A_DAY + EPSILON


@inlined
def _has_truck(board: Board, row: int, size: int, own: int, day: int) -> bool:
    """Whether the runs of a line may go on this day, and one truck is free for them all (rules 7, 12 and 16)."""
    walked, line, allowed = board.shifts[len(board.shifts) - 1], board.lines[row], True
    walked.kind, walked.truck, walked.exclusive, loose = board.runs[line[0]].kind, -1, 0, False
    for n in range(size):
        run = board.runs[line[n]]
        if run.shift < 0 or board.shifts[run.shift].day != day:
            first, last = open_days(board, line[n], board.rules[0].spread, own)
            allowed &= first <= day <= last
        if run.pin_truck >= 0:
            allowed &= walked.truck < 0 or walked.truck == run.pin_truck
            walked.truck, walked.exclusive = run.pin_truck, run.exclusive
        loose |= run.pin_truck < 0
    if walked.truck >= 0 and board.booked[day, walked.truck] != 0 and board.booked[day, walked.truck] != own + 1:
        return False
    if walked.exclusive:
        return allowed and not loose
    old = board.shifts[max(own, 0)]
    counted = own >= 0 and old.size > 0 and old.day == day and old.kind == walked.kind and not old.exclusive
    return allowed and (counted or board.on_duty[day, walked.kind] < board.fleet[walked.kind].trucks)


@inner
def rewrite(board: Board, row: int, size: int, s: int, day: int, opening: int, forced: bool) -> bool:
    """Make a line the runs of shift `s`, or of a new shift if `s` is -1. Changes nothing if that breaks a rule.

    The line's runs are of one type, and on that shift or off the board. With `forced` it is written even so, sealed.
    """
    rules, walked = board.rules[0], board.shifts[len(board.shifts) - 1]
    if s >= 0 and board.shifts[s].sealed and board.shifts[s].size:
        return False
    if size == 0:
        empty_shift(board, s)
        return True
    sound, timed = _has_truck(board, row, size, s, day), False
    for attempt in range(4 if sound or forced else 0):
        keep_times, with_gaps, start = attempt & 1 == 0, attempt < 2, opening
        if (keep_times and not rules.keep_times) or (with_gaps and not rules.mind_gaps):
            continue
        for _ in range(LATER_STARTS):
            timed = _walk(board, row, size, s, day, start, (keep_times, with_gaps, forced))
            excess = walked.end - walked.begin - rules.longest_shift
            if not timed or excess <= EPSILON:
                break
            timed, start = False, int(walked.begin) + math.ceil(excess - EPSILON)
        if timed:
            break
    if not ((sound and timed) or forced):
        return False
    if s >= 0:
        empty_shift(board, s)
    else:
        s = board.roster[board.counts[0].shifts].shift
        note_shift(board, s)
    walked.number, walked.noted, walked.sealed = s, 1, not (sound and timed)
    walked.day, walked.head, walked.size = day, board.lines[row, 0], size
    board.shifts[s] = walked
    count_shift(board, s, 1)
    for n in range(size):
        note_run(board, board.lines[row, n])
        run, stage = board.runs[board.lines[row, n]], board.stages[n]
        run.shift, run.start, run.site = s, stage.start, stage.site
        run.next = board.lines[row, n + 1] if n + 1 < size else -1
        run.load_from, run.load_to = stage.load_from, stage.load_to
        run.unload_from, run.unload_to = stage.unload_from, stage.unload_to
        run.onward_cost, run.onward_minutes = stage.onward_cost, stage.onward_minutes
    return True


@inlined
def line_up(board: Board, row: int, s: int) -> int:
    """Copy a shift's runs to a line. Returns how many they are."""
    t = board.shifts[s].head
    for n in range(board.shifts[s].size):
        board.lines[row, n], t = t, board.runs[t].next
    return int(board.shifts[s].size)
