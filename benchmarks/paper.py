"""The experiment of Kaewman et al. (2018), Tables 17 to 20, on our cases: best of five against an exact solver."""

from statistics import mean

from scipy.stats import wilcoxon

from benchmarks.bench import Bench, named, percent, print_table
from solver.options import Options
from solver.result import OPTIMAL_GAP

GROUPS = {"Small, 5×5": "small-*", "Medium, 10×10": "medium-*", "Large, 20×20": "large-*", "Case, 40×60": "case-01"}
EXACT_SECONDS, HYBRID_SECONDS, SEEDS = 5.0, 0.5, range(1, 6)


def _comparison(ours: list[float], exact: list[float]) -> tuple[str, str]:
    differences = [round(100 * (cost / other - 1), 3) for cost, other in zip(ours, exact, strict=True)]
    if len(differences) < 2 or not any(differences):
        return percent(mean(differences)), "all equal" if len(differences) > 1 else "one case"
    return percent(mean(differences)), f"{wilcoxon(differences).pvalue:.4f}"


def report(bench: Bench) -> None:
    rows = []
    for label, pattern in list(GROUPS.items())[: 1 if bench.quick else None]:
        names = named(pattern)[: 4 if bench.quick else None]
        exact = [bench.run(name, Options("exact", EXACT_SECONDS)) for name in names]
        row = [label, f"{sum(run['gap'] <= 100 * OPTIMAL_GAP for run in exact)} of {len(names)}"]
        for options in (
            [Options("de", generations=1_000, seed=seed) for seed in SEEDS],
            [Options(seconds=HYBRID_SECONDS, seed=seed) for seed in SEEDS],
        ):
            runs = [[bench.run(name, each) for each in options] for name in names]
            best = [min(seeds, key=lambda run: (not run["valid"], run["cost"]))["cost"] for seeds in runs]
            row += _comparison(best, [run["cost"] for run in exact])
        rows.append(row)
    head = ("Cases", "`exact` proved", "`de` above `exact`", "Wilcoxon p", "`hybrid` above `exact`", "Wilcoxon p")
    print_table(
        f"The paper's experiment (`exact` {EXACT_SECONDS:g} s, `hybrid` {HYBRID_SECONDS:g} s a run)", head, rows
    )
