"""The command line: its arguments and exit codes."""

import argparse
import io
import os
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from data.faults import BadInput
from data.roads.osrm import URL_VARIABLE, RoadError, configured_url
from data.store.runs import StoreError
from henhaul import commands
from solver.limits import CaseError
from solver.options import DEFAULT_POPULATION, DEFAULT_SECONDS, METHODS, PAPER_GENERATIONS, Options

BAD_INPUT, INTERRUPTED = 2, 130


def _parser() -> argparse.ArgumentParser:
    usual = Options()
    parser = argparse.ArgumentParser(
        "henhaul", description="Plan hen transport. Without a command, open the dashboard."
    )
    parser.add_argument("--port", type=int, help="the dashboard's port")
    parser.set_defaults(run=commands.dashboard)
    subparsers = parser.add_subparsers(title="commands")
    solve = subparsers.add_parser("solve", help="make a plan")
    check = subparsers.add_parser("check", help="price a plan and list the rules that it breaks")
    runs = subparsers.add_parser("runs", help="list the saved runs")
    roads = subparsers.add_parser("roads", help="fetch road distances into a workbook")
    for command, run in (
        (solve, commands.solve),
        (check, commands.check),
        (runs, commands.runs),
        (roads, commands.roads),
    ):
        command.set_defaults(run=run)
    for command in (solve, check, roads):
        command.add_argument("files", nargs="+", metavar="FILE", help="a workbook, or one file for each sheet")
    for command in (solve, check, runs):
        command.add_argument("--json", action="store_true", help="print JSON and nothing else")

    solve.add_argument(
        "--out", type=Path, metavar="PLAN.csv", help="the plan; .xlsx gives a workbook, .html driver sheets"
    )
    solve.add_argument("--method", choices=METHODS, default=usual.method, help="default: %(default)s")
    solve.add_argument(
        "--seconds",
        type=float,
        metavar="S",
        help=f"time limit (default: {DEFAULT_SECONDS:g}, or none with --generations)",
    )
    solve.add_argument(
        "--generations", type=int, metavar="G", help=f"makes a run repeatable (default for de: {PAPER_GENERATIONS})"
    )
    solve.add_argument("--seed", type=int, default=usual.seed, metavar="N", help="default: %(default)s")
    solve.add_argument(
        "--population",
        type=int,
        metavar="NP",
        help=f"default: {usual.vectors}, or {DEFAULT_POPULATION['de']} for de",
    )
    solve.add_argument("--mutation", type=float, default=usual.mutation, metavar="F", help="default: %(default)s")
    solve.add_argument(
        "--crossover", type=float, default=usual.crossover, metavar="CR",
        help="as in the paper, the chance of keeping the target and not the mutant (default: %(default)s)",
    )  # fmt: skip
    solve.add_argument("--keep", metavar="TRIPS.csv", help="trips to pin")
    solve.add_argument("--previous", metavar="PLAN.csv", help="a plan to stay close to; its driven trips are kept")
    solve.add_argument("--save", metavar="NAME", help="add the run to the saved runs")
    check.add_argument("--plan", required=True, metavar="PLAN.csv")
    roads.add_argument(
        "--osrm",
        default=configured_url(),
        required=not configured_url(),
        metavar="URL",
        help=f"default: {URL_VARIABLE}",
    )
    roads.add_argument("--out", type=Path, required=True, metavar="WORKBOOK.xlsx")
    return parser


def run(arguments: Sequence[str]) -> int:
    """Run a command and return its exit code."""
    parsed = _parser().parse_args(arguments)
    try:
        return int(parsed.run(parsed))
    except (BadInput, CaseError, RoadError, StoreError) as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED


def main() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Western console cannot show Thai names
    code = run(sys.argv[1:])
    if any(thread.name.startswith("henhaul-search") for thread in threading.enumerate()):
        # HiGHS may be seconds from noticing that it is no longer needed, and a normal exit would wait for it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
