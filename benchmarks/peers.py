"""The hybrid beside the textbook model on HiGHS and on SCIP. Each peer has one core, and two run at a time."""

import importlib.util
import math
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.bench import Bench, Figures, excess, load, named, percent, print_table
from solver.arrays.clock import Clock
from solver.arrays.network import build_network
from solver.options import Options
from solver.proof.model import Model


def _textbook_cost(peer: str, seconds: float, name: str) -> float:
    """Without rounding cuts, on all lanes. The peer's plan is not asked to fit real trucks, which favours it."""
    network = build_network(load(name))
    model = Model(network, np.flatnonzero(network.lanes["load"]), cuts=False)
    if peer == "HiGHS":
        values = model.solve(Clock(seconds)).values
        return math.inf if values is None else network.cost(model.loads(values))
    from pyscipopt import Model as Scip  # only this benchmark needs it

    with tempfile.TemporaryDirectory() as folder:
        file, scip = str(Path(folder, "textbook.mps")), Scip()
        model.program.highs.writeModel(file)
        scip.hideOutput()
        scip.readProblem(file)
    scip.setParam("limits/time", seconds)
    scip.optimize()
    return float(scip.getObjVal()) if scip.getNSols() else math.inf


def _peer_costs(peer: str, seconds: float, names: list[str]) -> Figures:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        return dict(zip(names, pool.map(partial(_textbook_cost, peer, seconds), names), strict=True))


def report(bench: Bench) -> None:
    names, rows = named("case-*")[: 2 if bench.quick else None], []
    for peer, seconds, ours in (("HiGHS", 600, 1), ("SCIP", 60, 10)):
        if peer == "SCIP" and not importlib.util.find_spec("pyscipopt"):
            print("\nSCIP is skipped: install pyscipopt to include it.")
            continue
        seconds, theirs = 10 if bench.quick else seconds, Figures()
        for pair in (names[first : first + 2] for first in range(0, len(names), 2)):
            theirs |= bench.once(f"{peer} {seconds}s {pair}", partial(_peer_costs, peer, seconds, pair))
        for name in names:
            worst = max(bench.run(name, Options(seconds=ours, seed=seed), checked=True)["cost"] for seed in bench.seeds)
            holds = bench.verdict(f"{name} against {peer}", worst < theirs[name])
            rows.append(
                (
                    name,
                    f"{peer}, {seconds} s",
                    percent(excess(name, theirs[name])) if theirs[name] < math.inf else "no plan",
                    f"{ours} s",
                    percent(excess(name, worst)),
                    holds,
                )
            )
    print_table(
        "Beside other solvers", ("Case", "Peer", "Peer's excess", "Hybrid's time", "Its worst seed", "Cheaper"), rows
    )
