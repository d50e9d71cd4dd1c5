"""What each part of the hybrid adds, at equal time."""

import math
from statistics import mean, variance

from benchmarks.bench import Bench, named, percent, print_table
from solver.options import Options
from solver.search.hybrid import Parts

SECONDS = 3.0
CASES = "case-02", "tight-02", "iowa", "balanced", "fixed-charge-mid", "site-wash-01"
SEEDS = range(1, 5)
VARIANTS = {
    "Whole hybrid": Parts(),
    "Without DE": Parts(evolution=False),
    "Without pivots": Parts(pivots=False),
    "Without local search": Parts(local_search=False),
}


def report(bench: Bench) -> None:
    names, rows = named(*CASES)[: 1 if bench.quick else None], []
    for label, parts in VARIANTS.items():
        seeds = bench.seeds if bench.quick else SEEDS
        runs = [[bench.run(name, Options(seconds=SECONDS, seed=seed), parts) for seed in seeds] for name in names]
        excesses = [[run["excess"] for run in of_case] for of_case in runs]
        overall = percent(mean(map(mean, excesses)))
        if len(seeds) > 1:
            overall += f" ± {math.sqrt(sum(map(variance, excesses)) / len(seeds)) / len(names):.2f}"
        if partial := sum(not run["valid"] for of_case in runs for run in of_case):
            overall += f", {partial} partial"
        rows.append((label, *(percent(mean(of_case)) for of_case in excesses), overall))
    head = ("Variant", *(name.partition("/")[2] for name in names), "Mean ± standard error")
    print_table(f"Each part's share: mean excess after {SECONDS:g} s", head, rows)
