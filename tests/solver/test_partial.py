import sys
from dataclasses import replace

import pytest

from henhaul import Case, ChickenFarm, EggFarm, LaneRow, Options, Settings, TruckType, solve
from solver.diagnosis.explain import plain_reasons
from tests.support import BRIEF, case_named, fixes_of, tiny_case, with_row, with_settings


@pytest.mark.parametrize("method", ["hybrid", "de", "exact"])
@pytest.mark.parametrize(
    ("name", "unshipped", "shortfall", "words"),
    [
        ("surplus", 3000, 0, "3,000 have nowhere to go"),
        ("shortage", 0, 82_700, "82,700 short"),
        ("out-of-reach", 0, 3000, "to Far away, takes 42.7 h"),
    ],
)
def test_the_best_partial_plan_comes_with_its_reason(name, unshipped, shortfall, words, method):
    result = solve(case_named(f"hard/{name}"), replace(BRIEF, method=method))
    assert (result.status, result.plan.unshipped, result.plan.shortfall, result.bound) == (
        "partial",
        unshipped,
        shortfall,
        None,
    )
    (reason,) = result.reasons
    assert result.impossible
    assert words in reason.text
    assert "Tried: that gives a complete plan" in reason.remedy


def test_too_few_trucks_names_days_and_trucks_that_do():
    case = case_named("hard/few-trucks")
    (reason,) = solve(case, BRIEF).reasons
    assert "the fleet has 48 h" in reason.text
    days, trucks = reason.fixes
    assert (days.text, days.case) == ("Raise “Days” to 2.", with_settings(case, days=2))
    assert "more trucks" in trucks.text
    assert all(fix.text in reason.remedy for fix in reason.fixes)


def test_a_shortage_names_the_farms_that_get_nothing_and_the_highest_share_that_works():
    case = case_named("hard/shortage")
    result = solve(case, BRIEF)
    (fix,) = fixes_of(case, result)
    assert fix.text == "Lower “Minimum share of demand (%)” to 30."
    assert plain_reasons(with_settings(case, min_share=0.31))
    served = {trip.egg_farm for trip in result.plan.trips}
    assert result.notes == (f"No birds go to {', '.join(name for name in case.egg_farm if name not in served)}.",)


SMALL_VANS = with_row(tiny_case(days=9), "trucks", capacity=200)
TWO_BREEDS = with_row(with_row(tiny_case(), "chicken_farms", breed="Isa"), "egg_farms", 1, breed="Bovans")


@pytest.mark.parametrize(
    ("case", "words", "remedy", "farms"),
    [
        (with_settings(SMALL_VANS, max_rounds=2), "at 2, only 800 can go", "“Rounds on one lane” to 3.", ("A",)),
        (
            with_settings(SMALL_VANS, max_trips_per_farm=3),
            "only 600 can go",
            "“Trips of a type from one farm” to 5.",
            ("A",),
        ),
        (
            with_row(tiny_case(min_share=0), "egg_farms", demand=1200, min_share=1, max_sources=1),
            "can get only 1,000",
            "max_sources by 1",
            ("X",),
        ),
        (
            with_row(TWO_BREEDS, "egg_farms", demand=900),
            "lead only to X, which can take 900",
            "demand of X by 100",
            ("A",),
        ),
        (with_row(tiny_case(), "egg_farms", first_day=3), "open on none of days 1 to 1", "“Days” to 3.", ("X",)),
        (
            with_row(with_row(tiny_case(), "lanes", 0, hours=8.2), "lanes", 1, hours=9),
            "takes 8.2 h",
            "“Longest trip (hours)” to 9.5.",
            ("A",),
        ),
    ],
)
def test_plain_causes_show_before_solving_and_their_remedies_are_tried(case, words, remedy, farms):
    result = solve(case, BRIEF)
    before, after = plain_reasons(case)[0], result.reasons[0]
    assert remedy in fixes_of(case, result)[0].text
    assert (before.text, before.farms) == (after.text, farms)
    assert words in after.text
    assert "Tried" not in before.remedy
    assert remedy in after.remedy
    assert "Tried" in after.remedy


def test_a_remedy_that_does_not_work_is_not_promised():
    case = Case(
        [ChickenFarm("A", 10)], [EggFarm("X", 5)], [TruckType("T", 10, count=0)], lanes=[LaneRow("A", "X", km=1)]
    )
    surplus = solve(with_row(case, "trucks", count=1), Options(seconds=0.001)).reasons[0]
    assert "This might help" in surplus.remedy


def test_not_found_is_told_from_impossible():
    # Three 7-hour trips fit into the 24 pooled hours of two trucks, but not into their two days.
    farms = [ChickenFarm(name, 10) for name in "ABC"]
    case = Case(
        farms,
        [EggFarm("X", 30)],
        [TruckType("T", 10, 2)],
        lanes=[LaneRow(name, "X", km=420) for name in "ABC"],
        settings=Settings(),
    )
    result = solve(case, BRIEF)
    assert (result.plan.unshipped, result.impossible, plain_reasons(case)) == (10, False, ())
    assert "was found in the time given" in result.messages[0]
    assert "Add 1 more truck" in result.messages[0]


def test_highs_proves_what_no_plain_cause_shows():
    # With one source for each egg farm, three flocks cannot go to two of them.
    sinks = [EggFarm(name, 20, max_sources=1) for name in "XY"]
    lanes = [LaneRow(source, sink, trip_cost=1) for source in "ABC" for sink in "XY"]
    result = solve(Case([ChickenFarm(name, 10) for name in "ABC"], sinks, [TruckType("T", 10)], lanes=lanes), BRIEF)
    assert result.impossible
    assert "max_sources by 1" in result.messages[0]


def test_causes_that_hide_behind_others_are_mended_in_one_fix():
    # The lanes take 13 h, and once trips may be that long, the Van's 12 h are in the way.
    lanes = [LaneRow("A", "X", km=13 * 60)]
    case = Case([ChickenFarm("A", 10)], [EggFarm("X", 10)], [TruckType("Van", 10)], lanes=lanes)
    result = solve(case, BRIEF)
    assert fixes_of(case, result)[0].text == (
        "Raise “Longest trip (hours)” to 13. In Trucks, raise the hours of Van to 13."
    )
    assert "another cause shows" in result.reasons[-1].text


PLACED = Case(
    [ChickenFarm(name, 100, latitude=16, longitude=103) for name in "AB"],
    [EggFarm(name, 100, latitude=16.2, longitude=103) for name in "XY"],
    [TruckType("Van", 100)],
)


def unplaced(case, names):
    def farms(rows):
        return [replace(farm, latitude=None, longitude=None) if farm.name in names else farm for farm in rows]

    return replace(case, chicken_farms=farms(case.chicken_farms), egg_farms=farms(case.egg_farms))


@pytest.mark.parametrize(
    ("case", "names"),
    [
        (unplaced(PLACED, "A"), "A"),
        (unplaced(PLACED, "Y"), "Y"),
        (unplaced(PLACED, "ABXY"), "A, B, X and Y"),
        (unplaced(with_settings(PLACED, min_share=0), "Y"), "Y"),
        (unplaced(with_settings(PLACED, min_share=0), "XY"), "X and Y"),
        (replace(unplaced(PLACED, "A"), lanes=[LaneRow("A", "X", km=9000)]), "A"),
    ],
)
def test_missing_positions_are_asked_for_and_no_farm_is_to_be_closed(case, names):
    for reasons in (plain_reasons(case), solve(case, BRIEF).reasons):
        said = " ".join(map(str, reasons))
        assert f"Give the latitude and longitude of {names}," in said
        assert "closed to yes" not in said


def test_a_plan_that_the_last_try_completes_is_used(monkeypatch):
    monkeypatch.setattr("solver.search.paper.run", lambda session: None)  # a search that finds nothing
    result = solve(tiny_case(), replace(BRIEF, method="de"))
    assert (result.plan.complete, result.reasons) == (True, ())


def test_a_trials_plan_that_needs_no_change_is_used(monkeypatch):
    monkeypatch.setattr("solver.search.paper.run", lambda session: None)
    monkeypatch.setattr(sys.modules["solver.solve"], "last_try", lambda session: None)
    result = solve(tiny_case(), replace(BRIEF, method="de"))
    assert (result.plan.complete, result.reasons, result.history[-1].unmet) == (True, (), 0)
