"""Each column's name as a heading on screen. In English it is the workbook's name; the importer reads both."""

from solver.words import say

_HEADINGS = {
    name[:]: name
    for name in (
        *(say("name"), say("birds"), say("demand"), say("latitude"), say("longitude"), say("load_rate")),
        *(say("unload_rate"), say("min_share"), say("max_sources"), say("breed"), say("age_weeks"), say("docks")),
        *(say("first_day"), say("last_day"), say("closed"), say("open_from"), say("open_until"), say("phone")),
        *(say("address"), say("note"), say("type"), say("capacity"), say("count"), say("hours"), say("cost_per_trip")),
        *(say("cost_per_km"), say("cost_per_day"), say("idle_cost"), say("speed_kmh"), say("depot_latitude")),
        *(say("depot_longitude"), say("plates"), say("out"), say("farm"), say("rate"), say("allowed"), say("depot_km")),
        *(say("depot_hours"), say("source"), say("chicken_farm"), say("egg_farm"), say("km"), say("trip_cost")),
        *(say("cost_per_bird"), say("from"), say("to"), say("radius_km"), say("setting"), say("value"), say("meaning")),
    )
}


def heading(name: str) -> str:
    """A setting has none, as it is known by its keyword."""
    return _HEADINGS.get(name, name)
