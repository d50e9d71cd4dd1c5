"""Naming a truck for each shift: as few as the busiest day needs, with the work spread evenly."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice

from solver.arrays.farms import trucks_in_service
from solver.case import Case, TruckType
from solver.plan import Trip
from solver.timetable.board import Board

SPARE_TRUCKS = 1_000  # how far beyond the shifts' number a truck of an earlier plan is still recognised

Truck = tuple[str, str]  # type and name


def pinned_trucks(case: Case, trips: Sequence[Trip]) -> dict[Truck, bool]:
    """The trucks that trips name, and whether each can take other trips too.

    A name of the dispatcher's own stands in for a numbered truck, as long as the fleet has one left.
    """
    left = {fleet.type: trucks_in_service(case, kind) for kind, fleet in enumerate(case.trucks)}
    usable = {}
    for kind, name in dict.fromkeys((trip.truck_type, trip.truck) for trip in trips if trip.truck):
        usable[kind, name] = name not in case.truck_type[kind].out and left[kind] > 0
        left[kind] -= usable[kind, name]
    return usable


def _in_service(fleet: TruckType, pinned: list[str]) -> Iterator[str]:
    yield from pinned
    taken = {*pinned, *fleet.out}
    yield from (name for name in map(fleet.truck_name, count(1)) if name not in taken)


class _Rota:
    """The shifts of one type."""

    def __init__(self, board: Board, shifts: list[int]) -> None:
        figures = board.shifts[["day", "worked"]][shifts].tolist()
        self.day = {shift: day for shift, (day, _) in zip(shifts, figures, strict=True)}
        self.minutes = {shift: worked for shift, (_, worked) in zip(shifts, figures, strict=True)}
        self.truck: dict[int, str] = {}
        self.worked: dict[str, float] = defaultdict(float)
        self.booked: set[tuple[str, int]] = set()

    def assign(self, shift: int, truck: str) -> None:
        self.truck[shift] = truck
        self.worked[truck] += self.minutes[shift]
        self.booked.add((truck, self.day[shift]))

    def share_out(self, fleet: list[str], needed: int) -> None:
        """Day by day, the longest shift left goes to the truck that has worked least."""
        team = [truck for truck in fleet if truck in self.worked]
        team += islice((truck for truck in fleet if truck not in self.worked), max(needed - len(team), 0))
        days = defaultdict(list)
        for shift in sorted(self.day.keys() - self.truck.keys(), key=lambda shift: (-self.minutes[shift], shift)):
            days[self.day[shift]].append(shift)
        for day in sorted(days, key=lambda day: (-len(days[day]), day)):
            free = sorted((truck for truck in team if (truck, day) not in self.booked), key=self.worked.__getitem__)
            for shift, truck in zip(days[day], free, strict=False):
                self.assign(shift, truck)


def name_trucks(
    case: Case, board: Board, pinned: Mapping[Truck, bool], former_trucks: Sequence[str | None]
) -> dict[int, str]:
    """A truck for each shift on the board. A shift goes to the truck that most of its runs had, if that is free."""
    in_use = board.shifts[board.roster["shift"][: board.counts[0]["shifts"]]]
    votes = Counter(zip(board.runs["shift"].tolist(), former_trucks, strict=False)).most_common()
    names, trucks = [name for _, name in pinned], dict[int, str]()
    for kind, fleet in enumerate(case.trucks):
        shifts = in_use[in_use["kind"] == kind]
        rota = _Rota(board, shifts["number"].tolist())
        for shift, truck in shifts[shifts["truck"] >= 0][["number", "truck"]].tolist():
            rota.assign(shift, names[truck])
        own = [name for (of_type, name), usable in pinned.items() if of_type == fleet.type and usable]
        size = min(trucks_in_service(case, kind), len(own) + len(shifts) + SPARE_TRUCKS * any(former_trucks))
        usable = dict.fromkeys(islice(_in_service(fleet, own), size))
        for (shift, name), _ in votes:
            unnamed = shift in rota.day and shift not in rota.truck
            if unnamed and name and name in usable and (name, rota.day[shift]) not in rota.booked:
                rota.assign(shift, name)
        rota.share_out(list(usable), int(board.on_duty[:, kind].max()))
        trucks |= rota.truck
    return trucks
