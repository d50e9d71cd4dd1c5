"""Between trips and the board: naming trucks, entering trips with what they fix, reading places back."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays.kernel import Records
from solver.arrays.network import NO_LIMIT, all_farms, open_days, to_loads
from solver.case import MINUTES_A_DAY, Case, TruckType
from solver.lane import find_lane
from solver.plan import Trip
from solver.timetable.board import END, FARM, FLEET, NOTE, RULES, RUN, SHIFT, Board
from solver.timetable.placing import enter_runs


def _roster(fleet: TruckType, named: list[str], spare: int) -> tuple[list[str], int]:
    """A type's trucks, and how many of them, from the front, can take new trips.

    Trucks that trips already name come first. A name of the dispatcher's own stands in for a
    numbered truck.
    """
    working = [name for name in named if name not in fleet.out]
    size = len(working) + spare
    if fleet.count is not None:
        size = min(size, max(fleet.count - len(fleet.out), 0))
    own = (fleet.truck_name(number) for number in range(1, size + len(fleet.out) + 1))
    usable = list(dict.fromkeys([*working, *(name for name in own if name not in fleet.out)]))[:size]
    return list(dict.fromkeys([*usable, *named])), len(usable)


class Layout:
    """The trucks of a case, for a board whose first runs are `trips`, with room for `spare` more trucks a type."""

    def __init__(self, case: Case, trips: Sequence[Trip], spare: int) -> None:
        self.case, self.trips = case, trips
        rosters = []
        for fleet in case.trucks:
            named = dict.fromkeys(trip.truck for trip in trips if trip.truck_type == fleet.type and trip.truck)
            rosters.append(_roster(fleet, list(named), spare))
        self.names = [names for names, _ in rosters]
        self.usable = [usable for _, usable in rosters]
        self._numbers = [{name: number for number, name in enumerate(names)} for names in self.names]

    def places(self, trips: Sequence[Trip]) -> Records:
        """Trips as loads, with their truck, day and start; -1, 0 and -1 where they have none here."""
        loads, settings = to_loads(self.case, trips), self.case.settings
        for load, trip in zip(loads, trips, strict=True):
            load["truck"] = self._numbers[load["kind"]].get(trip.truck or "", -1)
            load["day"] = trip.day or 0
            load["start"] = -1 if trip.depart is None else settings.into_day(trip.depart)
        return loads

    def placed(self, trip: Trip, place: np.void) -> Trip:
        """The trip with the truck, day and time of a run or load; unchanged if that has none."""
        if place["truck"] < 0:
            return trip
        depart = self.case.settings.on_clock(int(place["start"]))
        return replace(trip, truck=self.names[place["kind"]][place["truck"]], day=int(place["day"]), depart=depart)

    def board(self, size: int) -> Board:
        """A board for `size` runs. The trips are entered, and those that fix truck, day and time stand there."""
        case, settings = self.case, self.case.settings
        widths = np.array([len(names) for names in self.names])
        fleet = np.zeros(len(widths), dtype=FLEET)
        fleet["first_truck"], fleet["trucks"] = np.cumsum(widths) - widths, self.usable
        fleet["minutes"] = [60 * truck.hours for truck in case.trucks]
        fleet["shift"], fleet["day_end"] = 60 * (settings.max_shift_hours or 24), MINUTES_A_DAY
        board = Board(
            runs=np.zeros(size, dtype=RUN),
            ends=np.zeros(2 * size, dtype=END),
            farms=np.array([(-1, 0, farm.docks or NO_LIMIT) for farm in all_farms(case)], dtype=FARM),
            fleet=fleet,
            shifts=np.zeros((settings.days + 1, widths.sum()), dtype=SHIFT),
            called_up=np.zeros((settings.days + 1, len(fleet)), dtype=np.int32),
            hot=np.array(settings.hot_spans, dtype=np.float64).reshape(-1, 2),
            rules=np.array([(settings.wash_minutes, settings.replan_day, settings.replan_minute, 0)], dtype=RULES),
            notes=np.zeros(size, dtype=NOTE),
        )
        board.runs["truck"] = board.runs["pin_truck"] = board.runs["pin_start"] = -1
        loads = self.places(self.trips)
        self._describe(board.runs[: len(loads)], loads)
        enter_runs(board, loads, len(case.chicken_farms))
        return board

    def _describe(self, runs: Records, loads: Records) -> None:
        case, sources = self.case, len(self.case.chicken_farms)
        hours = np.zeros((len(runs), 5))
        for row, trip in zip(hours, self.trips, strict=True):
            lane = find_lane(case, *trip.lane)
            loading, unloading = trip.birds * lane.load_hours_per_bird, trip.birds * lane.unload_hours_per_bird
            row[:] = lane.out_hours, loading, lane.loaded_hours, unloading, lane.back_hours
        moments = ("load_from", "load_to", "unload_from", "unload_to", "busy")
        for name, minutes in zip(moments, 60 * hours.cumsum(axis=1).T, strict=True):
            runs[name] = minutes
        runs["busy"] += case.settings.wash_minutes
        runs["kind"], runs["pin_truck"], runs["pin_start"] = loads["kind"], loads["truck"], loads["start"]
        first, last = open_days(case)
        given = np.array([trip.day is not None for trip in self.trips], dtype=bool)
        first_day = np.maximum(first[loads["source"]], first[sources + loads["sink"]])
        last_day = np.minimum(last[loads["source"]], last[sources + loads["sink"]])
        runs["first_day"] = np.where(given, np.maximum(loads["day"], 1), first_day)
        runs["last_day"] = np.where(given, np.minimum(loads["day"], case.settings.days), last_day)
