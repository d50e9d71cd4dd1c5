"""A case with round figures and a plan made by hand, with a rest by the road and a wash site."""

import datetime

from henhaul import Case, ChickenFarm, Drive, EggFarm, Handling, LaneRow, Settings, Trip, TruckType, WashSite

TRIPS = (
    Trip("Van", "A", "X", 1000, "81-1234", 1, 300, wash_site="Wash bay"),
    Trip("Van", "A", "Y", 1000, "81-1234", 1, 600, wash_site="depot"),
    Trip("Van", "A", "X", 500, "81-1234", 3, 360, wash_site="depot"),
)


def worked_case():
    details = {"phone": "081-234 5678 (Noi)", "address": "12 Mill Road", "note": "Use the east gate"}
    flock = {"breed": "Isa Brown", "age_weeks": 16, "open_from": 300, "open_until": 1080}
    return Case(
        [ChickenFarm("A", 2500, 4000, latitude=16.1, longitude=103.2, **details, **flock)],
        [
            EggFarm("X", 1500, 1000, latitude=16.7, longitude=103.5),
            EggFarm("Y", 1000, 1000, latitude=16.3, longitude=103.1),
        ],
        [TruckType("Van", 1000, None, 12, 100, 2, 0.1, 60, 16.2, 103.3, ("81-1234", "81-5678"))],
        [Handling(farm, "Van", depot_km=30) for farm in "AXY"],
        [LaneRow("A", "X", km=120), LaneRow("A", "Y", km=30)],
        Settings(
            days=3, wash_minutes=20, start_date=datetime.date(2026, 12, 21), wash_at="wash sites", rest_after_hours=2
        ),
        wash_sites=[WashSite("Wash bay", latitude=16.6, longitude=103.4)],
        drives=[Drive("X", "Wash bay", km=20), Drive("Wash bay", "A", km=60)],
    )
