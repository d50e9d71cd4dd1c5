"""Cuts that make shifts drive to the farms that they serve.

A path may circle among a few farms far more often than their birds allow. The LP then takes a fraction of it, and
pays a fraction of the way there. Call one type at one farm a *node*, and a set of nodes a *region*. With E the times
that shifts enter a region, every plan keeps

    E >= 1                  if it holds all nodes of a farm that needs a trip        (a reach cut)
    E >= sum of w(q) / n    over the loads q at any one of its nodes                 (a visit cut)

where "sum of w(q) <= n" is a packing cut of `rounding` for that node's farm. A shift enters as often as it makes a trip
that touches the region, less its empty drives within it. The duals thus pay for trips and charge for drives, and
pricing stays a shortest path.
"""

from collections.abc import Generator

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from solver.arrays.kernel import Floats, Ints, Records
from solver.arrays.network import Network
from solver.proof import rounding

# One trip, run of trips that shuttle, or empty drive of a shift, from node to node.
MOVE = np.dtype([("shift", "i8"), ("tail", "i8"), ("head", "i8"), ("loaded", "?")])
WHOLE = 10_000  # a flow of one shift, as SciPy takes whole numbers only
MISSED = 0.03  # entries by which a cut must be broken
MOST_TRIED = 80  # cuts of each kind in one round
MOST_PARTS = 6  # a packing cut's divisor is just over the farm's birds divided by up to this


def entries(regions: csr_array, moves: Records, shifts: int) -> csc_array:
    """Regions x shifts: how often the shift enters. `regions` has a 1 for each of a region's nodes."""
    nodes, by_node = regions.shape[1], regions.tocsc()
    distinct, which = np.unique((moves["tail"] * nodes + moves["head"]) * 2 + moves["loaded"], return_inverse=True)
    at_tail, at_head = (by_node[:, end] for end in np.divmod(distinct // 2, nodes))
    weights = (at_tail + at_head).multiply(distinct % 2) - at_tail.multiply(at_head)
    return csc_array(weights @ csc_array((np.ones(len(moves)), (which, moves["shift"])), (len(distinct), shifts)))


def nodes_of(network: Network, lanes: Ints) -> Ints:
    """The chicken farms' nodes of these lanes, and then the egg farms'."""
    source, sink, kind = np.unravel_index(lanes, network.shape)
    return np.tile(kind, 2) * len(network.least) + np.append(source, network.shape[0] + sink)


def fullest_packings(network: Network, trips: Records) -> tuple[Records, Floats]:
    """For each node, the packing cut that the LP's trips there fill most, and the share of it that they fill."""
    trips, kinds = trips[trips["trips"] > 1e-4], network.shape[2]
    node, birds, times = nodes_of(network, trips["lane"]), np.tile(trips["birds"], 2), np.tile(trips["trips"], 2)
    most, parts = np.tile(np.maximum(network.most, 1), kinds)[:, None], np.arange(1, MOST_PARTS + 1)
    cuts = np.zeros((len(most), MOST_PARTS), rounding.CUT)
    cuts["farm"], cuts["divisor"] = (
        np.arange(len(most))[:, None] % len(network.most),
        np.minimum(most // parts + 1, most),
    )
    cuts["remainder"], cuts["need"] = most % cuts["divisor"], -(most // cuts["divisor"])
    which, weights = (MOST_PARTS * node[:, None] + parts - 1).ravel(), np.empty(len(node) * MOST_PARTS)
    rounding.weigh(cuts.ravel(), which, birds.repeat(MOST_PARTS), weights)
    filled = np.bincount(which, weights * times.repeat(MOST_PARTS), cuts.size).reshape(cuts.shape) / cuts["need"]
    best = np.arange(len(most)), filled.round(6).argmax(axis=1)
    return cuts[best], filled[best]


class Flows:
    """The LP's shifts as a network. Its *targets* are the nodes and then a sink for each farm; the depot comes last."""

    def __init__(self, moves: Records, shares: Floats, farms: int, kinds: int) -> None:
        moves, nodes = moves[shares[moves["shift"]] > 1e-4], farms * kinds
        self.nodes, self.depot, self.sink_of = nodes, nodes + farms, nodes + np.arange(nodes) % farms
        flow, ends = np.minimum(shares[moves["shift"]], 1), np.append(moves["tail"], moves["head"])
        onward = np.bincount(moves["tail"], flow * moves["loaded"], nodes)
        from_depot = np.maximum(onward - np.bincount(moves["head"], flow * ~moves["loaded"], nodes), 0)
        tails = np.concatenate([moves["tail"], np.full(nodes, self.depot), np.arange(nodes)]).astype(np.int32)
        heads = np.concatenate([moves["head"], np.arange(nodes), self.sink_of]).astype(np.int32)
        room = (WHOLE * np.concatenate([flow, from_depot, np.full(nodes, 2)])).round().astype(np.int32)
        self.arcs = csr_array((room, (tails, heads)), (self.depot + 1, self.depot + 1))
        self.arcs.eliminate_zeros()
        # Every shift that calls at a target enters each region around it, which spares most searches.
        calls = np.unique(np.tile(moves["shift"], 4) * self.depot + np.append(ends, self.sink_of[ends]))
        self.callers = np.bincount(calls % self.depot, shares[calls // self.depot], self.depot)

    def starved(
        self, first: int, wanted: Floats, rng: np.random.Generator
    ) -> Generator[None, None, tuple[Ints, csr_array]]:
        """Of the targets from `first` on, some with a region that is entered less than `wanted`, by minimum cuts."""
        suspects = np.flatnonzero(self.callers[first : first + len(wanted)] < wanted - MISSED)
        found, regions = [], [np.zeros(0, np.int64)]
        for target in first + rng.permutation(suspects)[:MOST_TRIED]:
            most = maximum_flow(self.arcs, self.depot, target)
            if most.flow_value < WHOLE * (wanted[target - first] - MISSED):
                region = breadth_first_order((self.arcs - most.flow > 0).T, target, return_predecessors=False)
                found.append(target - first)
                regions.append(np.union1d(region[region < self.nodes], np.flatnonzero(self.sink_of == target)))
            yield
        members, starts = np.concatenate(regions), np.cumsum([len(region) for region in regions])
        return np.array(found, np.int64), csr_array((np.ones(len(members)), members, starts), (len(found), self.nodes))
