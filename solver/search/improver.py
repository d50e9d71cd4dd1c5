"""One trial: decode a list of wishes, anneal the plan, and see that every trip has a truck."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.arrays.clock import Clock
from solver.arrays.kernel import Floats, Records, new_dice
from solver.arrays.network import NO_WISH
from solver.search.chains import anneal
from solver.search.decoder import complete, load_wishes
from solver.search.neighbours import BREADTH, Neighbours, find_neighbours
from solver.search.state import LONGEST_CHAIN, best_draft, new_state
from solver.search.vectors import best_of_both
from solver.session import Draft, Session

HOT_CLIMBS, COLD_CLIMBS = 0.025, 0.003
LENIENT_SHARE, LENIENT_PENALTIES = 0.85, (4.0, 200.0)  # of an anneal; for an unmet bird, in typical costs of one
FEWEST_STEPS = 24  # temperatures in one anneal
CHAINS_A_STEP, CHAINS_A_CALL = 5_000, 25_000  # at most; Python looks at the clock between calls


@dataclass(frozen=True)
class Recipe:
    """How to anneal. Temperatures are shares of `typical`, a trip's usual cost.

    `strict` keeps every trip on the dispatch board throughout, which is slower and only needed
    where trucks, docks or hours are scarce. `lenient` lets birds go unmet while it is hot.
    """

    neighbours: Neighbours
    typical: float
    per_hour: Floats
    chains: int
    hot: float
    cold: float
    strict: bool
    lenient: bool = False
    until_complete: bool = False


@dataclass
class Outcome:
    """`scarce` says that the plan did not fit on the trucks at first."""

    draft: Draft
    scarce: bool


class Improver:
    """Holds one search state, so it serves one thread at a time."""

    def __init__(self, session: Session) -> None:
        self.session, self.network = session, session.network
        self.state = new_state(self.network, session.layout)
        self._rates = np.zeros(len(self.network.least))
        lanes = self.network.lanes
        dearest = lanes["fixed"].max() + max(lanes["slope"].max(), 0) * self.network.reach.max()
        self._lexical_penalty = LONGEST_CHAIN * float(dearest + self.network.change_cost) + 1

    def load(self, pins: Records, wishes: Records, strict: bool, *seeds: int) -> Draft:
        """The plan of those wishes that fit, and nothing more."""
        self.state.dice[:], self.state.tally["strict"] = new_dice(*seeds), strict
        load_wishes(self.state, pins, wishes)
        return best_draft(self.network, self.state)

    def decode(self, pins: Records, wishes: Records, strict: bool, *seeds: int) -> Draft:
        """The wishes that fit, and then the cheapest trips for the farms that still lack birds."""
        self.load(pins, wishes, strict, *seeds)
        self._complete(*seeds)
        return best_draft(self.network, self.state)

    def _complete(self, *seeds: int) -> None:
        sources, rng = self.network.shape[0], np.random.default_rng(seeds)
        # Minimums come first: once every bird has left, an egg farm can only be served by rerouting.
        order = np.concatenate([sources + rng.permutation(self.network.shape[1]), rng.permutation(sources)])
        complete(self.state, order, self._rates, NO_WISH)

    def on_trucks(self, draft: Draft) -> Draft:
        """The same plan with a truck for every trip; trips that find none are left out."""
        if (draft.loads["truck"] >= 0).all():
            return draft
        hours = self.network.lanes.ravel()["hours"][self.network.lanes_of(draft.loads)]
        return self.load(draft.pins, draft.loads[np.lexsort((-hours, draft.loads["truck"] < 0))], True, 0)

    def adopt(self, best: Draft, loads: Records) -> Draft:
        """The best plan, bettered where possible by one that HiGHS found without regard to real trucks."""
        loads = loads.copy()
        loads["truck"] = -1
        return self.merge(best, self.on_trucks(self.load(best.pins, loads, False, 0)))

    def typical_cost(self, draft: Draft) -> float:
        return max(float(self.network.scores(draft.loads).mean()), 1e-6) if len(draft.loads) else 1.0

    def first_recipe(self, draft: Draft, regrets: NDArray[np.float32]) -> Recipe:
        """A recipe that needs no LP: it looks more widely, since its regrets are only guessed."""
        typical = self.typical_cost(draft)
        neighbours = find_neighbours(regrets, 5 * BREADTH * typical)
        return Recipe(neighbours, typical, np.zeros(self.network.shape[2]), 0, hot=0.1, cold=0.01, strict=False)

    def merge(self, base: Draft, other: Draft) -> Draft:
        """The best of two plans, part by part."""
        wishes = best_of_both(self.network, base, other)
        blends = [] if wishes is None else [self.load(base.pins, wishes, True, 0)]
        return min((*blends, other, base), key=lambda draft: draft.rank)

    def improve(self, pins: Records, wishes: Records, recipe: Recipe, clock: Clock, seed: int) -> Outcome:
        loose = self._anneal(pins, wishes, recipe, clock, seed)
        outcome = Outcome(self.on_trucks(loose), False)
        if outcome.draft.rank > loose.rank:
            recipe = replace(recipe, strict=True, chains=recipe.chains // 3, hot=np.sqrt(recipe.hot * recipe.cold))
            outcome.scarce = True
            outcome.draft = self._anneal(outcome.draft.pins, outcome.draft.loads, recipe, clock, seed)
        if recipe.per_hour.any():
            # Priced hours leave trucks a little slack, which is free to use up now.
            free_hours = replace(recipe, per_hour=0 * recipe.per_hour, strict=True, lenient=False)
            recipe = replace(free_hours, chains=recipe.chains // 5, hot=2 * recipe.cold)
            outcome.draft = self._anneal(outcome.draft.pins, outcome.draft.loads, recipe, clock, seed)
        return outcome

    def gauge(self, draft: Draft, recipe: Recipe, clock: Clock) -> tuple[float, float]:
        """The temperatures between which this case's plans take shape.

        Cooling step by step, count the chains that open a trip at a loss: above the hot end the
        plan is noise, and below the cold end it is frozen.
        """
        self.state.per_hour[:] = recipe.per_hour
        self.decode(draft.pins, draft.loads, False, 0)
        heats, shares = np.geomspace(0.4, 0.004, 12), []
        chains, firm = recipe.chains // len(heats), np.array([self._firm_penalty(recipe)])
        for step in range(len(heats)):
            self.state.tally["climbs"] = 0
            if not clock.over:
                anneal(
                    self.state, recipe.neighbours, chains, recipe.typical * heats[step : step + 1], firm, recipe.typical
                )
            shares.append(self.state.tally[0]["climbs"] / max(chains, 1))
        rising = np.maximum.accumulate(shares[::-1])
        hot, cold = np.exp(np.interp([HOT_CLIMBS, COLD_CLIMBS], rising, np.log(heats[::-1])))
        return max(float(hot), 0.05), min(float(cold), float(hot) / 3, 0.08)

    def _firm_penalty(self, recipe: Recipe) -> float:
        return self._lexical_penalty + LONGEST_CHAIN * 24 * float(recipe.per_hour.max())

    def _anneal(self, pins: Records, wishes: Records, recipe: Recipe, clock: Clock, seed: int) -> Draft:
        self.state.per_hour[:] = recipe.per_hour
        self.decode(pins, wishes, recipe.strict, seed)
        steps = max(FEWEST_STEPS, recipe.chains // CHAINS_A_STEP)
        heats = recipe.typical * np.geomspace(recipe.hot, recipe.cold, steps)
        penalties = np.full(steps, self._firm_penalty(recipe))
        # A last cold step takes the small savings that heat keeps undoing.
        heats[-1] *= 0.1
        chains = recipe.chains // steps
        stride = min(CHAINS_A_CALL // max(chains, 1), steps // 4 if recipe.lenient else steps)
        firm_from = int(LENIENT_SHARE * steps) // stride * stride * recipe.lenient
        per_bird = recipe.typical / max(float(self.state.trips["birds"].max()), 1.0)
        penalties[:firm_from] = per_bird * np.geomspace(*LENIENT_PENALTIES, firm_from)
        for first in range(0, steps if chains else 0, stride):
            if clock.over or (recipe.until_complete and self.state.tally[0]["best_unmet"] == 0):
                break
            if recipe.lenient and first == firm_from:
                self._complete(seed)  # the last birds and the last room may lie too far apart for a chain
            part = slice(first, first + stride)
            anneal(self.state, recipe.neighbours, chains, heats[part], penalties[part], recipe.typical)
        return best_draft(self.network, self.state)
