"""Speed and size: compilation, the paper's DE, a fleet sweep, and the largest case allowed."""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

from benchmarks.bench import ROOT, Bench, Figures, load, peak_gib, percent, print_table, solve_alone
from data.examples.made_up import made_up_case
from solver.arrays.clock import Clock
from solver.batch import LEVERS, SWEEP_SECONDS, sweep
from solver.options import Options

CASE, COUNTS = "made/case-01", (0, 1, 2, 3, 4, 6)
LARGEST = 1_000, 1_500, 10


def _compilation() -> Figures:
    """In a copy of the solver, which has no cache yet."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "solver", Path(folder, "solver"), ignore=shutil.ignore_patterns("__pycache__"))
        seconds, settings = [], os.environ | {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": str(Path(folder, "cache"))}
        for _ in range(2):
            clock, code = Clock(), "from solver.warm_up import compile_kernels; compile_kernels()"
            subprocess.run([sys.executable, "-c", code], cwd=folder, env=settings, check=True)
            seconds.append(clock.elapsed)
    return {"first": seconds[0], "later": seconds[1]}


def _sweep() -> Figures:
    case = load(CASE)
    cases, clock = [LEVERS["trucks"].pull(case, case.trucks[0], count) for count in COUNTS], Clock()
    with ThreadPoolExecutor(1) as executor:
        swept = list(sweep(cases, Options(seconds=SWEEP_SECONDS), executor))
    seconds, alone = clock.elapsed, [solve_alone(point, Options(seconds=10)) for point in cases]
    above = [100 * (point.plan.cost / other.plan.cost - 1) for point, other in zip(swept, alone, strict=True)]
    return {"seconds": seconds, "worst": max(above), "complete": all(point.plan.complete for point in swept)}


def _largest(seconds: float) -> Figures:
    result = solve_alone(made_up_case(LARGEST[0], LARGEST[1], 1, LARGEST[2]), Options(seconds=seconds))
    first = next(moment.seconds for moment in result.history if moment.unmet == 0)
    return {
        "seconds": result.seconds,
        "first": first,
        "gap": result.gap,
        "gib": peak_gib(),
        "complete": result.plan.complete,
    }


def _in_own_process(seconds: float) -> Figures:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_largest, seconds).result()


def report(bench: Bench) -> None:
    de = [bench.run(CASE, Options("de", seed=seed)) for seed in bench.seeds]
    hybrid = [bench.run(CASE, Options(seconds=1, seed=seed), checked=True) for seed in bench.seeds]
    seconds = mean(run["seconds"] for run in de)
    costs = (
        f"{percent(mean(run['excess'] for run in de))} above the best known, "
        f"against {percent(mean(run['excess'] for run in hybrid))} for `hybrid` in 1 s"
    )
    rows = [
        (
            f"`de`, 50 vectors × 1,000 generations, on `{CASE}`",
            f"{seconds:.2f} s; {costs}",
            bench.verdict("de", seconds < 1.5),
        )
    ]
    if not bench.quick:
        swept = bench.once("sweep", _sweep)
        holds = bench.verdict("sweep", swept["seconds"] <= 30 and swept["worst"] <= 1 and swept["complete"])
        figures = f"{swept['seconds']:.1f} s; the worst point is {percent(swept['worst'])} above a separate 10 s solve"
        rows.append((f"Sweep of {len(COUNTS)} trailer counts on `{CASE}`", figures, holds))
        large = bench.once("largest", partial(_in_own_process, 60.0))
        gap = "no bound yet" if large["gap"] is None else f"proven gap {percent(100 * large['gap'], 1)}"
        figures = (
            f"first complete plan after {large['first']:.1f} s; "
            f"after {large['seconds']:.0f} s {gap}; {large['gib']:.2f} GiB"
        )
        rows.append(
            (
                "{:,} × {:,} farms and {} types, made up".format(*LARGEST),
                figures,
                bench.verdict("largest", large["complete"]),
            )
        )
        start = bench.once("compilation", _compilation)
        rows.append(("Starting the solver", f"{start['first']:.0f} s the first time, {start['later']:.1f} s later", ""))
    print_table("Speed and size", ("What", "Measured", "Holds"), rows)
