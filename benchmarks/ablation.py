"""What each part of the hybrid adds, at equal time."""

from statistics import mean

from benchmarks.bench import Bench, named, percent, print_table
from solver.options import Options
from solver.search.hybrid import Parts

SECONDS = 3.0
VARIANTS = {
    "Whole hybrid": Parts(),
    "Without DE": Parts(evolution=False),
    "Without recombination": Parts(recombination=False),
    "Without local search": Parts(local_search=False),
    "Local search alone": Parts(evolution=False, recombination=False),
}


def report(bench: Bench) -> None:
    names, rows = named("case-01", "case-02", "case-03", "tight-02", "iowa")[: 1 if bench.quick else None], []
    for label, parts in VARIANTS.items():
        runs = [[bench.run(name, Options(seconds=SECONDS, seed=seed), parts) for seed in bench.seeds] for name in names]
        means = [mean(run["excess"] for run in seeds) for seeds in runs]
        partial = sum(not run["valid"] for seeds in runs for run in seeds)
        rows.append((label, *map(percent, means), percent(mean(means)) + (f", {partial} partial" if partial else "")))
    print_table(f"Each part's share: mean excess after {SECONDS:g} s", ("Variant", *names, "Mean"), rows)
