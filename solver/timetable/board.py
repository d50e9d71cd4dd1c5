"""The dispatch board: the shifts of the week, each a list of runs in order.

A run is a trip's place on the board. Times are minutes from `day_start`. Run `t` has two ends, `2t` at its chicken
farm and `2t + 1` at its egg farm; the ends at one farm form a linked list. Trucks of a type are alike, so a shift has
a particular truck only if one of its runs is pinned to it. The others are named last of all, in `roster.py`.

Every change is journalled, and then kept or undone as a whole.
"""

from typing import NamedTuple

from solver.arrays.kernel import Dice, Floats, Records, below, inlined, inner, record

EPSILON = 1e-6
# Where a run ends. Wash sites count from 0.
AT_DEPOT, AT_EGG_FARM, UNWASHED, ANYWHERE = -1, -2, -3, -4

END = record("farm next")
FARM = record(
    "head degree"  # its list of ends
    " docks opens shuts",
    "unease",  # how badly its visits are scattered; kept only while tidying
)
RUN = record(
    "number kind first_day last_day"
    " pin_truck pin_start pin_site"  # -1, -1 and ANYWHERE when free to choose
    " exclusive"  # 1 if the pinned truck is out of service or not in the fleet, and takes no other runs
    " shift next start site"  # its place; `shift` is -1 while it is off the board
    " noted",  # 1 once it is in the journal
    "out loading drive unloading back out_km back_km"  # from depot to depot, in minutes and km
    " per_km"  # what it pays for an empty km
    " price surcharge"  # what the search takes it to cost from depot to depot, and how much of that is for its hours
    " load_from load_to unload_from unload_to"
    " onward_cost onward_minutes",  # of the changeover to the next run, or of the way home
)
SHIFT = record(
    "number kind day head size noted"
    " truck"  # that a run is pinned to, or -1
    " exclusive"
    " sealed",  # 1 if it was given and breaks a rule: it stands as it is
    "cost surcharge"  # the sums of its runs' figures; `cost` includes `extra`
    " extra"  # day cost and empty legs, less the depot legs that its runs' prices count
    " busy"  # minutes of work without rests
    " worked"  # with rests
    " begin end"
    " unease",  # how unpleasant it is to drive
)
FLEET = record(
    "trucks has_depot",
    "minutes"  # that one truck may work in a day
    " pace"  # minutes for a km
    " per_km per_day"
    " of_a_shift",  # about what a shift costs in itself: its day cost and its depot legs
)
RULES = record(
    "days from_day from_minute spread chicken_farms egg_farms"
    " by_depot by_sites by_egg_farm shuttle"  # the changeovers that are allowed
    " priced"  # 1 if the cost depends on the shifts
    " clocked"  # 1 if the order of a shift's runs can matter even from depot to depot
    " keep_times"  # 1 to leave departures as they are where that works
    " mind_gaps"  # 1 to leave time for drives that no cost counts, where that works
    " gather",  # 1 to offer a run only the day on which its farms have other runs
    "wash longest_shift aboard rest_after rest hot_from hot_until"
    " rebating"  # from 0 to 1; see `rebate`
    " stranded",  # added to a shift's cost if its last run is pinned to a wash site, and so needs another to follow
)
COUNTS = record("shifts noted_runs noted_shifts waiting offers in_focus", "cost surcharge extra unease")
ROSTER = record("shift place")  # the shifts in use come first; `place` says where shift n stands
# A run's figures as a walk found them, before they are written to the board.
STAGE = record("start site", "load_from load_to unload_from unload_to onward_cost onward_minutes")
OFFER = record("shift after day kind", "score")  # `shift` is -1 for a new one, and `after` -1 for its front


class Board(NamedTuple):
    runs: Records
    ends: Records
    farms: Records
    fleet: Records
    shifts: Records  # the last one holds the figures of the latest walk
    roster: Records
    on_duty: Records  # days + 1 x types: trucks at work
    booked: Records  # days + 1 x pinned trucks: the shift's number plus one
    rules: Records  # one record
    counts: Records  # one record
    noted_runs: Records  # the journal: runs and shifts as they were
    noted_shifts: Records
    lines: Records  # 2 x runs: the shifts being tried, as lists of runs
    stages: Records
    offers: Records
    waiting: Records  # runs that were lifted and need a place
    road_km: Floats  # see `Roads`
    road_hours: Floats
    via: Records  # egg farms x chicken farms: the wash site that is least out of the way, or -1
    nearby: Records  # egg farms x a few: the chicken farms nearest to each
    focus: Records  # the farms at which moves begin, unless `counts.in_focus` is 0
    dice: Dice


@inlined
def random_farm(board: Board) -> int:
    count = board.counts[0].in_focus
    return int(board.focus[below(board.dice, count)]) if count else below(board.dice, len(board.farms))


@inlined
def rebate(board: Board, kind: int, busy: float) -> float:
    """What the search takes off a shift that is busy for only these minutes. It is no part of the plan's cost.

    A shift's own cost comes whole with its first run, which is a step too high for an anneal to take either way. The
    rebate makes it a slope.
    """
    fleet, share = board.fleet[kind], board.rules[0].rebating
    spare = max(1.0 - busy / fleet.minutes, 0.0) if share else 0.0
    return float(share * fleet.of_a_shift * spare * spare)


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
def note_run(board: Board, t: int) -> None:
    if not board.runs[t].noted:
        board.noted_runs[board.counts[0].noted_runs] = board.runs[t]
        board.counts[0].noted_runs += 1
        board.runs[t].noted = 1


@inlined
def note_shift(board: Board, s: int) -> None:
    if not board.shifts[s].noted:
        board.noted_shifts[board.counts[0].noted_shifts] = board.shifts[s]
        board.counts[0].noted_shifts += 1
        board.shifts[s].noted = 1


@inlined
def count_shift(board: Board, s: int, sign: int) -> None:
    """Add a shift to the board's totals and roster, or with `sign` -1 take it off. An empty one is on neither."""
    shift, counts, roster = board.shifts[s], board.counts[0], board.roster
    if shift.size == 0:
        return
    counts.cost += sign * shift.cost
    counts.surcharge += sign * shift.surcharge
    counts.extra += sign * shift.extra
    counts.unease += sign * shift.unease
    board.on_duty[shift.day, shift.kind] += sign * (1 - shift.exclusive)
    if shift.truck >= 0:
        board.booked[shift.day, shift.truck] = s + 1 if sign > 0 else 0
    edge = counts.shifts - (sign < 0)
    other, place = roster[edge].shift, roster[s].place
    roster[edge].shift, roster[s].place = s, edge
    roster[place].shift, roster[other].place = other, place
    counts.shifts += sign


@inner
def set_rebating(board: Board, share: float) -> None:
    counts = board.counts[0]
    for sign in (1, -1):
        for n in range(counts.shifts):
            shift = board.shifts[board.roster[n].shift]
            change = sign * rebate(board, shift.kind, shift.busy)
            shift.cost += change
            shift.surcharge += change
            counts.cost += change
            counts.surcharge += change
        board.rules[0].rebating = share


@inner
def empty_shift(board: Board, s: int) -> None:
    """Take all of a shift's runs off the board."""
    note_shift(board, s)
    count_shift(board, s, -1)
    shift = board.shifts[s]
    t = shift.head if shift.size else -1
    while t >= 0:
        note_run(board, t)
        board.runs[t].shift, t = -1, board.runs[t].next
    shift.size = 0


@inner
def close_journal(board: Board, keep: bool) -> None:
    """Keep the changes since the last call, or undo them."""
    counts = board.counts[0]
    for n in range(0 if keep else counts.noted_shifts):
        count_shift(board, board.noted_shifts[n].number, -1)
    for n in range(counts.noted_shifts):
        s = board.noted_shifts[n].number
        board.shifts[s].noted = 0
        if not keep:
            board.shifts[s] = board.noted_shifts[n]
            count_shift(board, s, 1)
    for n in range(counts.noted_runs):
        t = board.noted_runs[n].number
        board.runs[t].noted = 0
        if not keep:
            board.runs[t] = board.noted_runs[n]
    counts.noted_runs = counts.noted_shifts = counts.waiting = 0


@inner
def wipe(board: Board) -> None:
    """Take every run off the board."""
    counts = board.counts[0]
    while counts.shifts:
        empty_shift(board, board.roster[0].shift)
    close_journal(board, True)
    counts.cost = counts.surcharge = counts.extra = counts.unease = 0.0
    for s in range(len(board.roster)):  # or the shifts' numbers would depend on what the board held before
        board.roster[s].shift = board.roster[s].place = s


@inlined
def open_days(board: Board, t: int, spread: int, own: int) -> tuple[int, int]:
    """The days that keep both farms' trips within `spread` days (rule 16), those of shift `own` aside."""
    first, last = board.runs[t].first_day, board.runs[t].last_day
    for side in range(2 if spread < board.rules[0].days else 0):
        end = board.farms[board.ends[2 * t + side].farm].head
        while end >= 0:
            s = board.runs[end >> 1].shift
            if s >= 0 and s != own:
                day = board.shifts[s].day
                first, last = max(first, day - spread + 1), min(last, day + spread - 1)
            end = board.ends[end].next
    return first, last
