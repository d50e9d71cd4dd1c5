from dataclasses import replace
from threading import Event

import pytest

from data.examples.made_up import made_up_case
from henhaul import Options, plan_csv, read_case, solve
from tests.support import (
    BRIEF,
    CASES,
    REFERENCE,
    UNTIL_PROVEN,
    briefly_solved,
    case_named,
    needs_reference,
    outside_check,
    tiny_case,
    with_row,
)

# Proven by HiGHS on the textbook model; they come with the made-up cases.
SMALL_OPTIMA = (
    12242.69,
    12511.86,
    13120.64,
    14817.96,
    15432.22,
    25987.47,
    12971.99,
    15859.61,
    12703.70,
    11541.23,
    13027.49,
    17407.68,
)


@pytest.mark.parametrize(("number", "optimum"), list(enumerate(SMALL_OPTIMA, 1)))
def test_exact_proves_the_small_optima(number, optimum):
    result = solve(case_named(f"made/small-{number:02}"), Options("exact", UNTIL_PROVEN))
    assert (result.status, result.stop_reason) == ("optimal", "proven")
    assert result.plan.cost == pytest.approx(optimum, rel=1e-4)


@needs_reference
@pytest.mark.parametrize(("name", "optimum"), [("bal8x12", 471.55), ("gr4x6", 202.35), ("ran10x10a", 1499)])
def test_exact_proves_the_published_optima(name, optimum):
    result = solve(read_case(REFERENCE / "cases" / "public" / f"{name}.xlsx"), Options("exact", UNTIL_PROVEN))
    assert (result.status, result.plan.cost) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("method", ["hybrid", "de", "exact"])
def test_the_same_seed_and_generations_give_the_same_plan(method):
    case = case_named("made/medium-04" if method == "exact" else "made/tight-02")
    options = Options(method, generations=1 if method == "exact" else 4)
    first, again = solve(case, options), solve(case, options)
    assert (first.plan, first.bound) == (again.plan, again.bound)


@pytest.mark.parametrize("change", [{"seed": 2}, {"mutation": 0.2}, {"crossover": 0.8}, {"population": 5}])
def test_each_de_parameter_steers_the_hybrid(change):
    case = case_named("made/case-02")
    assert briefly_solved(case).plan.cost != solve(case, replace(BRIEF, **change)).plan.cost


def test_the_hybrid_gets_near_its_bound_on_a_case_it_has_never_seen():
    result = solve(made_up_case(30, 45, seed=2027), Options(generations=6))
    assert result.gap < 0.02
    assert type(result.bound) is type(result.plan.cost) is type(result.history[-1].cost) is float  # not numpy's
    costs = [moment.cost for moment in result.history if not moment.unmet]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(result.plan.cost)


def test_the_hybrid_stops_once_the_optimum_is_proven():
    result = solve(case_named("made/small-03"), Options(seconds=UNTIL_PROVEN))
    assert (result.status, result.stop_reason) == ("optimal", "proven")


@pytest.mark.parametrize("method", ["hybrid", "de", "exact"])
def test_stop_keeps_the_best_plan_so_far(method):
    stop = Event()
    result = solve(
        case_named("made/case-02"),
        Options(method, generations=10**7),
        stop=stop,
        progress=lambda now: now.seconds > 0.3 and now.cost is not None and not now.unmet and stop.set(),
    )
    assert (result.stop_reason, result.plan.complete) == ("stopped", True)


@pytest.mark.parametrize("method", ["hybrid", "de", "exact"])
def test_a_case_with_nothing_to_ship_has_an_empty_plan(method):
    case = with_row(with_row(tiny_case(min_share=0), "chicken_farms", 0, birds=0), "chicken_farms", 1, birds=0)
    result = solve(case, Options(method))
    assert (result.plan.rows, result.status) == ((), "optimal")


def test_a_case_without_costs_is_solved():
    result = solve(with_row(tiny_case(), "trucks", cost_per_trip=0, cost_per_km=0, idle_cost=0), BRIEF)
    assert (result.status, result.plan.cost) == ("optimal", 0)


@needs_reference
@pytest.mark.parametrize("name", ["hard/all-rules", "made/tight-02"])
def test_an_outside_checker_passes_the_plan(name, tmp_path):
    plan = solve(case_named(name), BRIEF).plan
    (tmp_path / "plan.csv").write_bytes(plan_csv(case_named(name), plan))
    assert outside_check(CASES / f"{name}.xlsx", tmp_path / "plan.csv") == pytest.approx(plan.cost, abs=0.01)


def test_supply_equal_to_demand_is_solved_well_too():
    case = made_up_case(20, 30, seed=3, supply_share=1)
    spare = sum(farm.birds for farm in case.chicken_farms) - sum(farm.demand for farm in case.egg_farms)
    assert (
        solve(with_row(case, "egg_farms", demand=case.egg_farms[0].demand + spare), Options(generations=12)).gap < 0.13
    )
