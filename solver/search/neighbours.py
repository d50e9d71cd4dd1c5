"""Which farms are worth a trip from each farm."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays.kernel import Records
from solver.arrays.network import Network

RANKED, CANDIDATES, TICKETS = 10, 32, 64
BREADTH = 0.03  # of a typical trip's cost; see `find_neighbours`


class Neighbours(NamedTuple):
    """For each farm, farms of the other kind; -1 fills short lists."""

    ranked: Records  # best first
    drawn: Records  # 64 tickets to draw from; better partners hold more of them


def guess_regrets(network: Network) -> NDArray[np.float32]:
    """Until the LP has prices: how much more a trip costs than the best that each of its farms has."""
    sources, sinks, kinds = network.shape
    rate = np.full((sources, sinks), np.inf, dtype=np.float32)
    for k in range(kinds):
        lanes = network.guessed_lanes[:, :, k]
        full = lanes["fixed"] / np.maximum(lanes["load"], 1) + lanes["slope"]
        rate = np.minimum(rate, np.where(lanes["load"] > 0, full, np.inf).astype(np.float32))
    size = np.sqrt(np.maximum(network.reach, 1), dtype=np.float32)
    regret = rate * size
    for axis in (1, 0):
        lowest = regret.min(axis=axis, keepdims=True)
        regret -= np.where(np.isfinite(lowest), lowest, 0)
    scaled: NDArray[np.float32] = regret * size.mean()
    return scaled


def find_neighbours(regrets: NDArray[np.float32], breadth: float) -> Neighbours:
    """A partner that costs `breadth` more than another is drawn e times less often."""
    sources, sinks = regrets.shape
    ranked = np.full((sources + sinks, RANKED), -1, dtype=np.int32)
    drawn = np.full((sources + sinks, TICKETS), -1, dtype=np.int32)
    for farms, first_partner, table in ((slice(sources), sources, regrets), (slice(sources, None), 0, regrets.T)):
        count = min(CANDIDATES, table.shape[1])
        nearest = np.argpartition(table, count - 1, axis=1)[:, :count]
        nearest = np.take_along_axis(nearest, np.take_along_axis(table, nearest, 1).argsort(axis=1, kind="stable"), 1)
        regret = np.take_along_axis(table, nearest, 1).astype(np.float64)
        partners = np.where(np.isfinite(regret), nearest + first_partner, -1)
        regret = np.minimum(regret, 1e30)
        shares = np.cumsum(np.exp((regret[:, :1] - regret) / breadth), axis=1)
        holder = (shares[:, None, :] < shares[:, None, -1:] * ((np.arange(TICKETS) + 0.5) / TICKETS)[:, None]).sum(
            axis=2
        )
        drawn[farms] = np.take_along_axis(partners, holder, 1)
        ranked[farms, : min(count, RANKED)] = partners[:, :RANKED]
    return Neighbours(ranked, drawn)


def favouring(regrets: NDArray[np.float32], loads: Records, breadth: float) -> NDArray[np.float32]:
    """Regrets under which the pairs that these trips use are drawn far more often than the rest."""
    used = loads["source"], loads["sink"]
    favoured = regrets + np.float32(2 * breadth)
    favoured[used] = np.minimum(regrets[used], breadth)
    return favoured
