"""Method `hybrid`: DE over plans, with each trial decoded by cost and annealed, on two cores.

With a generation limit every job is bounded by work instead of time, and results are taken in a
fixed order, which makes the run repeatable.
"""

import math
from concurrent.futures import Future
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays.kernel import Floats, Records
from solver.proof.prover import Prover
from solver.result import proven_gap
from solver.search.crew import Crew
from solver.search.improver import Improver, Outcome
from solver.search.neighbours import BREADTH, favouring, find_neighbours, guess_regrets
from solver.search.proof_jobs import ProofJobs
from solver.search.vectors import trial_wishes
from solver.session import Draft

ROUGH_ROUNDS = 25  # LP rounds after which its prices are good enough to guide the search
WARM_UP_SHARE = 0.35
# A few long anneals do better than many short ones, so trials are sized to fit this many generations.
PLANNED_GENERATIONS = 16
FEWEST_CHAINS, REPEATABLE_CHAINS, MOST_CHAINS = 150, 500, 4_000  # for each farm, in each trial
REHEAT = 0.1, 0.5  # where a trial's anneal starts, from hot (0) to cold (1)
HOUR_PRICE_SPREAD = 0.5, 1.8  # of new vectors, as multiples of the LP's prices
CRAMPED_GAP, CRAMPED_EFFORT = 0.12, 3
STALLED_AFTER = 2  # failed trials in a row; when most vectors have stalled, the population is drawn anew
TRIAL_GRACE_SECONDS = 0.3


@dataclass(frozen=True)
class Parts:
    """Switches for measuring what each part adds. `recombination` is accepted and has no effect."""

    evolution: bool = True
    local_search: bool = True
    recombination: bool = True


@dataclass(frozen=True)
class Vector:
    """A plan, the prices on truck hours that led to it, and how many trials in a row failed to better it."""

    draft: Draft
    per_hour: Floats
    failures: int = 0


Trial = tuple[Future[Outcome], Floats]


class Hybrid:
    def __init__(self, crew: Crew, start: Records, parts: Parts | None = None, proving: bool = True) -> None:
        self.crew, self.session, self.parts = crew, crew.session, parts or Parts()
        self.network, self.options, self.clock = self.session.network, self.session.options, crew.clock
        self.farms, self.rng = len(self.network.least), np.random.default_rng(self.options.seed)
        self.own = Improver(self.session)
        self.session.offer(self.own.decode(self.session.pins, start, True, self.options.seed))
        self.session.report()
        self.start, self.regrets = start, guess_regrets(self.network)
        self.recipe = self.own.first_recipe(self.session.best, self.regrets)
        self.prover = Prover(self.session, self.recipe.typical)
        self.proof_jobs = ProofJobs(crew, self.prover, proving)
        self.scarce, self.cramped, self.chains_a_second = False, False, 2e6

    def run(self) -> None:
        self._warm_up()
        population: list[Vector] = []
        while not self.crew.over and self.session.generation < (self.options.generations or math.inf):
            self._follow_prices()
            population = self._generation(population)
            self.session.generation += 1
            self.cramped |= self._far_from_the_bound()
            stalled = sum(vector.failures >= STALLED_AFTER for vector in population) > len(population) / 2
            if stalled or not self.parts.evolution:
                population = []

    def _generation(self, population: list[Vector]) -> list[Vector]:
        """Vary, decode, improve, select. An empty population is drawn anew."""
        chains, began, size = self._effort(), self.clock.elapsed, self.options.vectors
        trials = [self._vary(population, v, chains) if population else self._draw(v, chains) for v in range(size)]
        following = []
        for v, (future, per_hour) in enumerate(trials):
            if draft := self._collect(future):
                following.append(
                    self._select(population[v], draft, per_hour) if population else Vector(draft, per_hour)
                )
            if not self.session.repeatable or v == size - 1:
                self.proof_jobs.keep_busy()
                self._adopt_found(following)
        self.chains_a_second = chains * size / max(self.clock.elapsed - began, 1e-3)
        return following

    def _draw(self, v: int, chains: int) -> Trial:
        per_hour = self.recipe.per_hour * self.rng.uniform(*HOUR_PRICE_SPREAD, size=self.network.shape[2])
        if len(self.start) and v % 2 == 0 and self.session.generation == 0:
            best = self.session.best
            return self._submit(best.pins, best.loads, chains=chains, hot=self._reheat(), per_hour=per_hour), per_hour
        return self._submit(self.session.pins, self.start[:0], chains=chains, per_hour=per_hour), per_hour

    def _vary(self, population: list[Vector], v: int, chains: int) -> Trial:
        """Eq. 19 and 20, on the vector's birds and on its hour prices."""
        rng, target, factor, rate = self.rng, population[v], self.options.mutation, self.options.crossover
        others = rng.permutation(np.delete(np.arange(len(population)), v))
        base, plus, minus = (population[other] for other in others[:3])
        donors, from_mutant = (base.draft, plus.draft, minus.draft), rng.random(self.network.shape[0]) >= rate
        wishes = trial_wishes(self.network, target.draft, donors, factor, from_mutant, rng)
        mutant = np.abs(base.per_hour + factor * (plus.per_hour - minus.per_hour))
        per_hour = mutant if rng.random() >= rate else target.per_hour
        guide = np.concatenate(
            [target.draft.loads, *(donor.loads[from_mutant[donor.loads["source"]]] for donor in donors)]
        )
        future = self._submit(target.draft.pins, wishes, guide, chains=chains, hot=self._reheat(), per_hour=per_hour)
        return future, per_hour

    def _select(self, target: Vector, trial: Draft, per_hour: Floats) -> Vector:
        """Greedy selection, made separately for each part in which trial and target differ."""
        merged = self.own.merge(target.draft, trial)
        if merged.rank < target.draft.rank:
            return Vector(merged, per_hour)
        return Vector(merged, target.per_hour, target.failures + 1)

    def _reheat(self) -> float:
        """Warm enough to mend a trial, not so hot that it forgets its parents."""
        return float(self.recipe.hot * (self.recipe.cold / self.recipe.hot) ** self.rng.uniform(*REHEAT))

    def _far_from_the_bound(self) -> bool:
        """As when supply equals demand, so that few chains can close. Longer and lenient anneals help there."""
        best, trusted = self.session.best, self.prover.settled or self.prover.relaxation.rounds >= 2 * ROUGH_ROUNDS
        return trusted and best.unmet == 0 and (proven_gap(best.cost, self.session.bound) or 0) > CRAMPED_GAP

    def _effort(self) -> int:
        """Chains for each trial of the next generation."""
        if self.session.repeatable:
            return REPEATABLE_CHAINS * self.farms
        affordable = self.chains_a_second / self.options.vectors
        planned = np.clip(
            affordable * self.clock.limit / PLANNED_GENERATIONS, FEWEST_CHAINS * self.farms, MOST_CHAINS * self.farms
        )
        planned *= CRAMPED_EFFORT if self.cramped else 1
        return int(max(min(planned, affordable * self.clock.left), 50 * self.farms))

    def _submit(self, pins: Records, wishes: Records, guide: Records | None = None, **changes: Any) -> Future[Outcome]:
        """Start a trial. Its local search looks mostly at the pairs of farms that the `guide` trips use."""
        lenient = (self.cramped or self.session.best.unmet > self.session.least_unmet) and self.rng.random() < 0.6
        recipe = replace(self.recipe, strict=self.scarce, lenient=lenient, **changes)
        recipe = recipe if self.parts.local_search else replace(recipe, chains=0)
        seed, regrets, breadth = int(self.rng.integers(2**31)), self.regrets, BREADTH * recipe.typical

        def trial(improver: Improver) -> Outcome:
            near = recipe.neighbours if guide is None else find_neighbours(favouring(regrets, guide, breadth), breadth)
            return improver.improve(pins, wishes, replace(recipe, neighbours=near), self.clock, seed)

        return self.crew.start_trial(trial)

    def _collect(self, future: Future[Outcome]) -> Draft | None:
        # What a trial has reached when a proof cuts it short is a matter of timing, so it is not taken.
        outcome = None if self.session.proven else self.crew.wait_for(future, TRIAL_GRACE_SECONDS)
        if outcome is None:
            return None
        self.scarce |= outcome.scarce
        self.session.offer(self.own.merge(self.session.best, outcome.draft))
        self.session.report()
        return outcome.draft

    def _adopt_found(self, population: list[Vector]) -> None:
        """Put HiGHS's plans on trucks. One that beats the best takes the place of the worst vector."""
        while not (self.proof_jobs.found.empty() or self.session.proven):
            best = self.session.best
            self.session.offer(self.own.adopt(best, self.proof_jobs.found.get()))
            if population and self.session.best.rank < best.rank:
                worst = max(range(len(population)), key=lambda v: population[v].draft.rank)
                population[worst] = Vector(self.session.best, population[worst].per_hour)

    def _follow_prices(self) -> None:
        """Let the LP say which lanes to look at and what an hour of each type is worth."""
        prices = self.prover.prices
        if prices and self.prover.relaxation.rounds > ROUGH_ROUNDS / 2:
            self.regrets, typical = prices.reduced.min(axis=2), self.own.typical_cost(self.session.best)
            neighbours = find_neighbours(self.regrets, BREADTH * typical)
            self.recipe = replace(self.recipe, neighbours=neighbours, typical=typical, per_hour=prices.per_hour)
            self.scarce |= bool(prices.per_hour.any())

    def _warm_up(self) -> None:
        """Short anneals give quick plans while the LP finds its prices; then the temperatures are gauged."""
        repeatable, clock = self.session.repeatable, self.clock.within(WARM_UP_SHARE * self.clock.left)
        relaxing = self.crew.start(lambda: self.prover.relax(clock, ROUGH_ROUNDS * (2 if repeatable else 1)))
        if repeatable:
            self.crew.wait_for(relaxing)
        chains = 50 * self.farms
        while not self.crew.over:
            self._collect(self._submit(self.session.best.pins, self.session.best.loads, chains=chains))
            if relaxing.done() or clock.over:
                break
            self._follow_prices()
            chains = min(2 * chains, 400 * self.farms)
        self.crew.wait_for(relaxing)
        if self.crew.over:
            return
        self._follow_prices()
        self.proof_jobs.keep_busy()
        best, gauging = self.session.best, replace(self.recipe, chains=40_000 + 200 * self.farms)
        if heats := self.crew.wait_for(
            self.crew.start_trial(lambda improver: improver.gauge(best, gauging, self.clock))
        ):
            self.recipe = replace(self.recipe, hot=heats[0], cold=heats[1])
