"""Recombination: the cheapest way to put a plan together from pieces of all the plans seen.

A piece is a connected group of a plan's trips: it ships all birds of its chicken farms and keeps
its egg farms within their limits. Pieces that share no farm fit together, so choosing them is a
set partitioning problem, which HiGHS solves far faster than the full model.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from solver.arrays.clock import Clock
from solver.arrays.kernel import Floats, Ints, Records
from solver.arrays.network import LOAD, NO_LIMIT, Network
from solver.proof.highs import Entries, Program

MOST_TRIPS = 60_000  # in the store; the oldest pieces go first


class Pieces:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.marks = np.random.default_rng(0).integers(2**62, size=len(network.least))
        self.loads = np.zeros(0, dtype=LOAD)
        self.piece = np.zeros(0, dtype=np.int64)  # of each load
        self.keys = np.zeros(0, dtype=np.int64)  # of each piece: the same for the same farms
        self.shortlist = 250.0  # pieces that go to HiGHS; follows what it can finish

    def _costs(self) -> Floats:
        return np.bincount(self.piece, self.network.scores(self.loads), len(self.keys)).astype(np.float64)

    def _keep(self, kept: Records) -> None:
        self.loads, self.piece = self.loads[kept[self.piece]], (np.cumsum(kept) - 1)[self.piece[kept[self.piece]]]
        self.keys = self.keys[kept]

    def add(self, plans: Sequence[Records]) -> Ints:
        """Store the pieces of these plans, the cheapest for each set of farms. Returns the last plan's keys."""
        network, farms, loads = self.network, len(self.marks), np.concatenate(plans)
        shift = farms * np.repeat(np.arange(len(plans)), [len(plan) for plan in plans])
        source, sink, size = shift + loads["source"], shift + network.shape[0] + loads["sink"], farms * len(plans)
        count, piece = connected_components(coo_array((np.ones(len(loads)), (source, sink)), (size, size)), False)
        moved = np.bincount(np.append(source, sink), np.tile(loads["birds"], 2), size)
        lacking = np.bincount(piece, moved < np.tile(network.least, len(plans)), count) > 0
        keys = np.zeros(count, dtype=np.int64)
        np.add.at(keys, piece, np.tile(self.marks, len(plans)))
        sound = ~lacking & (np.bincount(piece[source], minlength=count) > 0)

        usable = np.append(np.ones(len(self.keys), dtype=bool), sound)
        self.loads, self.piece = np.append(self.loads, loads), np.append(self.piece, len(self.keys) + piece[source])
        self.keys = np.append(self.keys, keys)
        self._keep(usable)
        order = np.lexsort((-np.arange(len(self.keys)), self._costs().round(6), self.keys))
        cheapest = np.zeros(len(order), dtype=bool)
        cheapest[order[np.unique(self.keys[order], return_index=True)[1]]] = True
        self._keep(cheapest)
        last: Ints = keys[np.unique(piece[source[len(loads) - len(plans[-1]) :]])]
        newer_trips = np.cumsum(np.bincount(self.piece, minlength=len(self.keys))[::-1])[::-1]
        self._keep((newer_trips <= MOST_TRIPS) | np.isin(self.keys, last))
        return last

    def _program(self, chosen: Ints, whole: bool) -> Program:
        network, program = self.network, Program()
        program.add_columns(self._costs()[chosen], 1.0 if whole else np.inf, whole=whole)
        inside = np.isin(self.piece, chosen)
        loads, column = self.loads[inside], np.searchsorted(chosen, self.piece[inside])
        farm = np.append(loads["source"], network.shape[0] + loads["sink"]).astype(np.int64)
        rows, columns = np.divmod(np.unique(farm * len(chosen) + np.tile(column, 2)), len(chosen))
        program.add_rows((network.least > 0).astype(float), 1.0, Entries(rows, columns, np.ones(len(rows))))
        empty, per_bird = network.minutes(network.lanes_of(loads))
        pool = network.fleet_minutes()
        minutes = coo_array((empty + per_bird * loads["birds"], (loads["kind"], column)), (len(pool), len(chosen)))
        minutes.sum_duplicates()
        hours = Entries(minutes.row.astype(np.int64), minutes.col.astype(np.int64), minutes.data / 60)
        program.add_rows(np.full(len(pool), -np.inf), np.where(pool < NO_LIMIT, pool / 60 + 1e-6, np.inf), hours)
        return program

    def recombine(self, plans: Sequence[Records], best: Records, clock: Clock, nodes: int | None) -> Records | None:
        """A plan at least as cheap as `best`, which must be complete; None if the time ran out."""
        keys = self.add([*plans, best])
        current = np.isin(self.keys, keys)
        relaxed = self._program(np.arange(len(self.keys)), whole=False).relax(clock)
        if relaxed is None:
            return None
        floor, reduced = relaxed
        hopeful = np.flatnonzero(reduced <= self._costs()[current].sum() - floor)
        likeliest = hopeful[np.argsort(reduced[hopeful], kind="stable")[: int(self.shortlist)]]
        chosen = np.union1d(likeliest, np.flatnonzero(current))
        solved = self._program(chosen, whole=True).solve(clock, 0.0, current[chosen].astype(float), nodes)
        if not solved.proven or len(likeliest) < len(hopeful):
            self.shortlist = max(self.shortlist * (1.4 if solved.proven else 0.6), 100)
        return None if solved.values is None else self.loads[np.isin(self.piece, chosen[solved.values > 0.5])]
