"""Causes and tried remedies under shifts, rests and rules 13 to 16.

In these cases a km takes a minute, and loading or unloading 1,000 birds an hour.
"""

from dataclasses import replace

import pytest

from henhaul import solve
from solver.case import Drive
from solver.diagnosis.explain import plain_reasons
from tests.support import BRIEF, fixes_of, random_case, seeds, shift_case, tiny_case, with_row, with_settings


def explained(case):
    result = solve(case, BRIEF)
    assert result.status == "partial"
    return result, " ".join(reason.text for reason in result.reasons), [fix.text for fix in fixes_of(case, result)]


def test_a_wash_site_too_far_for_a_second_trip():
    """One Van has 7 h and no depot. The trips take 3 h and 2 h, the way by Bay 4 h, and the direct way 1 h."""
    case = replace(shift_case(wash_at="wash sites"), handling=())
    far = [Drive(way.from_, way.to, km=120) if "Bay" in (way.from_, way.to) else way for way in case.drives]
    case = with_row(replace(case, drives=far), "trucks", count=1, hours=7, depot_latitude=None, depot_longitude=None)
    _, said, fixes = explained(case)
    assert "The drives to the wash sites are in the way." in said
    assert "Answer “Where are trucks washed between trips?” with “At the egg farm”." in fixes
    assert "Add 1 more truck: 1 × Van." in fixes


def test_opening_hours_that_no_trip_can_join_across_midnight():
    """A loads from 22:00 to 02:00, and the egg farms open at 04:00. A truck may not wait with birds aboard.

    Loading that ends at 02:00 arrives at 03:00, so A must stay open an hour longer.
    """
    case = with_row(tiny_case(day_start=720), "chicken_farms", open_from=1320, open_until=120)
    for at in range(2):
        case = with_row(case, "egg_farms", at, open_from=240, open_until=600)
    result, said, fixes = explained(case)
    assert (result.plan.unshipped, result.impossible) == (1000, True)
    assert "A is out of reach" in said
    assert "does not fit the farms' opening hours" in said
    assert fixes[0] == "For A and X, set open_from 0.5 h earlier and open_until as much later."


def test_flocks_too_far_apart_in_age():
    """X must get 1,200 birds, so it needs both flocks, of 16 and of 18.5 weeks."""
    case = with_row(tiny_case(min_share=0, max_age_gap_weeks=1), "egg_farms", demand=1200, min_share=1)
    case = with_row(with_row(case, "chicken_farms", age_weeks=16), "chicken_farms", 1, age_weeks=18.5)
    result, said, fixes = explained(case)
    assert (result.plan.shortfall, result.impossible) == (200, True)
    assert said == "X needs 1,200 birds, but with “Age gap in one egg farm (weeks)” at 1 it can get only 1,000."
    assert fixes == ["Raise “Age gap in one egg farm (weeks)” to 2.5."]


def test_a_flock_too_large_for_one_day():
    """The only Van takes 500 birds in 2 h and has 2 h a day, so A's 1,000 take two days."""
    case = with_row(tiny_case(days=3, max_spread_days=1, min_share=0), "trucks", count=1, capacity=500, hours=2)
    result, said, fixes = explained(case)
    assert (result.plan.unshipped, result.impossible) == (500, True)
    assert "A must move 1,000 birds" in said
    assert "the whole fleet can carry only 500" in said
    assert fixes == ["Raise “Days to move one farm's birds” to 2.", "Add 1 more truck: 1 × Van."]


def test_a_rest_by_the_road_keeps_birds_aboard_too_long():
    """The loaded leg takes 1 h, with a rest of 2 h due after 45 minutes. Birds may be aboard for 2.5 h."""
    case = tiny_case(rest_after_hours=0.75, rest_minutes=120, max_hours_aboard=2.5)
    result, said, fixes = explained(case)
    assert (result.plan.rows, result.impossible) == ((), True)
    assert "With the driver's rests, birds are aboard for 3.0 h." in said
    assert fixes[0].startswith("Raise “Longest time aboard (hours)” to ")


def test_one_flock_to_a_house_is_named_by_its_setting():
    case = with_row(tiny_case(min_share=0, max_sources=1), "egg_farms", demand=1200, min_share=1)
    assert explained(case)[2] == ["Raise “Flocks to one egg farm” to 2."]


@pytest.mark.parametrize("seed", seeds(8))
def test_causes_are_true_and_remedies_work(seed):
    case = with_settings(random_case(seed, all_rules=True), min_share=0.6, days=1 + seed % 2)
    result = solve(case, BRIEF)
    assert result.plan.complete == (not result.reasons)
    assert not (result.plan.complete and plain_reasons(case))
    for fix in fixes_of(case, result):
        assert not plain_reasons(fix.case)
