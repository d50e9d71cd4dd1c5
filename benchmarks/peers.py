"""The hybrid beside general solvers. Each peer has one core, and two run at a time."""

import importlib.util
import math
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.bench import Bench, Figures, excess, load, named, percent, print_table, side_by_side
from solver.arrays.clock import Clock
from solver.arrays.network import build_network
from solver.options import Options
from solver.proof.model import Model


class Match(NamedTuple):
    patterns: str
    solver: str
    cuts: bool  # HenHaul's rounding cuts; without them it is the textbook model
    seconds: float
    our_seconds: float


MATCHES = (
    Match("case-*", "HiGHS", False, 600, 1),
    Match("case-*", "SCIP", False, 60, 10),
    Match("case-* balanced*", "HiGHS", True, 60, 10),
    Match("fixed-charge-*", "HiGHS", True, 60, 30),
)


def _peer(match: Match, name: str) -> Figures:
    """On all lanes. The peer's plan is not asked to fit real trucks, which favours it."""
    network = build_network(load(name))
    model = Model(network, np.flatnonzero(network.lanes["load"]), match.cuts)
    if match.solver == "HiGHS":
        solved = model.solve(Clock(match.seconds))
        cost = math.inf if solved.values is None else network.cost(model.loads(solved.values))
        return {"cost": cost, "bound": solved.bound}
    from pyscipopt import Model as Scip  # only this benchmark needs it

    with tempfile.TemporaryDirectory() as folder:
        file, scip = str(Path(folder, "model.mps")), Scip()
        model.program.highs.writeModel(file)
        scip.hideOutput()
        scip.readProblem(file)
    scip.setParam("limits/time", match.seconds)
    scip.optimize()
    return {"cost": float(scip.getObjVal()) if scip.getNSols() else math.inf, "bound": float(scip.getDualbound())}


def _row(bench: Bench, match: Match, peer: str, name: str, theirs: Figures) -> tuple[str, ...]:
    runs = [bench.run(name, Options(seconds=match.our_seconds, seed=seed), checked=True) for seed in bench.seeds]
    cost, gap = (max(run[figure] for run in runs) for figure in ("cost", "gap"))
    shown = "no plan", ""
    if theirs["cost"] < math.inf:
        shown = percent(excess(name, theirs["cost"])), percent(100 * (1 - max(theirs["bound"], 0) / theirs["cost"]))
    holds = bench.verdict(f"{name} against {peer}", cost < theirs["cost"] and all(run["valid"] for run in runs))
    return (
        name.partition("/")[2],
        peer,
        *shown,
        f"{match.our_seconds:g} s",
        percent(excess(name, cost)),
        percent(gap),
        holds,
    )


def report(bench: Bench) -> None:
    rows = []
    for match in MATCHES:
        if match.solver == "SCIP" and not importlib.util.find_spec("pyscipopt"):
            print("\nSCIP is skipped: install pyscipopt to include it.")
            continue
        names = named(*match.patterns.split())[: 2 if bench.quick else None]
        if bench.quick:
            match = match._replace(seconds=10, our_seconds=min(match.our_seconds, 10))
        peer = f"{match.solver}, {'our cuts' if match.cuts else 'textbook'}, {match.seconds:g} s"
        theirs = bench.in_pairs(peer, names, partial(side_by_side, partial(_peer, match)))
        rows += [_row(bench, match, peer, name, theirs[name]) for name in names]
    head = ("Case", "Peer", "Its excess", "Its gap", "Hybrid's time", "Worst excess", "Worst gap", "Cheaper")
    print_table("Beside other solvers", head, rows)
