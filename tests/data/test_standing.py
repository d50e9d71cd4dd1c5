"""An upload that is read onto the week before, and a re-planned week's own workbook."""

from dataclasses import replace

import pytest

from data.importer.reading import read_files
from data.importer.standing import what_stands
from data.roads.cells import with_fetched
from data.sheets.files import Upload
from henhaul import LaneRow, Trip, write_workbook
from tests.data import forms
from tests.support import case_named, with_row, with_settings

LAST_WEEK = forms.read(
    Chicken_farms=[
        ["name", "birds", "lat", "lng", "phone", "age"],
        ["A", 1000, 16.1, 103.1, "0812345678", 17],
        ["B", 500, 16.2, 103.2],
    ],
    Lanes=[["from", "to", "km"], ["A", "X", 30], ["B", "X", 25]],
    Settings=[["days", 3], ["start_date", "2026-12-21"]],
).require()


def next_week(standing=LAST_WEEK, choices=None, **lists):
    return read_files(forms.text_files(lists), choices, standing=what_stands(standing))


def test_names_and_counts_are_enough():
    reading = next_week(pullets=[["Farm", "Birds"], ["a", 700], ["New", 50]], layers=[["Farm", "Demand"], ["X", 900]])
    case = reading.require()
    assert case.chicken_farm["A"] == replace(LAST_WEEK.chicken_farm["A"], birds=700, age_weeks=None)
    assert (case.trucks, case.lanes, case.settings.days, case.settings.start_date) == (
        LAST_WEEK.trucks,
        LAST_WEEK.lanes,
        3,
        None,
    )
    assert (case.chicken_farm["B"].birds, case.egg_farm["Y"].demand) == (0, 0)
    assert (reading.carried.new_farms, reading.carried.unlisted) == (("New",), ("B", "Y"))


def test_one_list_serves_both_kinds_and_a_new_farm_in_it_is_asked_about():
    rows = [["Farm", "Qty"], ["A", 10], ["X", 20], ["New", 5], ["Total", 35]]
    (doubt,) = next_week(week=rows).report.faults
    case = next_week(choices={doubt.key: "Egg farms"}, week=rows).require()
    assert (case.chicken_farm["A"].birds, case.egg_farm["X"].demand, case.egg_farm["New"].demand) == (10, 20, 5)
    assert "New" not in case.chicken_farm


def test_last_weeks_counts_never_stand_in_for_a_missing_list():
    (fault,) = next_week(pullets=[["Farm", "Birds"], ["A", 700]]).report.faults
    assert "No Egg farms table" in fault.problem


def test_houses_take_their_farms_place_and_distances():
    houses = [["Farm", "House", "Birds"], ["A", 1, 300], ["A", 2, 400]]
    case = next_week(pullets=houses, layers=[["Farm", "Demand"], ["X", 900]]).require()
    assert [(farm.name, farm.place) for farm in case.chicken_farms[:2]] == [
        ("A / 1", (16.1, 103.1)),
        ("A / 2", (16.1, 103.1)),
    ]
    assert {row.chicken_farm: row.km for row in case.lanes} == {"A / 1": 30, "A / 2": 30, "B": 25}


def test_a_farm_that_has_moved_loses_its_fetched_roads():
    fetched = replace(LAST_WEEK, lanes=[with_fetched(LaneRow(farm, "X"), km=30.0) for farm in "AB"])
    farms = [["Farm", "Birds", "GPS"], ["A", 300, "16.0, 103.0"], ["B", 300, None]]
    case = next_week(fetched, pullets=farms, layers=[["Farm", "Demand"], ["X", 900]]).require()
    assert ([row.km for row in case.lanes], case.chicken_farm["B"].place) == ([None, 30], (16.2, 103.2))


def test_a_correction_that_omits_a_farm_says_so():
    reading = read_files(forms.text_files({"pullets": [["Farm", "Birds"], ["A", 700]]}), standing=LAST_WEEK)
    assert (reading.case.egg_farms, "now have no birds: B" in reading.lasting[0]) == (LAST_WEEK.egg_farms, True)


@pytest.mark.parametrize("name", ["shifts/every-rule", "hard/all-rules"])
def test_the_same_counts_give_the_same_case(name):
    case = with_row(case_named(name), "trucks", plates=("กข 1",))
    counts = [["name", "birds"], *([farm.name, farm.birds] for farm in case.chicken_farms)]
    assert read_files(forms.text_files({"Chicken farms": counts}), standing=case).case == case


def test_driven_trips_come_back_from_the_clean_workbook():
    case, driven = (
        with_settings(LAST_WEEK, replan_day=2),
        (Trip("Van", "A", "X", 600, truck="Van 1", day=1, depart=330),),
    )
    reading = read_files([Upload("week.xlsx", write_workbook(case, driven=driven))])
    assert (reading.case, reading.driven, reading.report.warnings) == (case, driven, [])
    assert "no sheet lists the trips" in read_files([Upload("week.xlsx", write_workbook(case))]).lasting[0]
