"""What columns and settings are called on screen: in English, as in the workbook. The importer reads the Thai too."""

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
        *(say("cost_per_bird"), say("from"), say("to"), say("radius_km"), say("setting"), say("value")),
        *(say("max_trip_hours"), say("max_rounds"), say("road_factor"), say("days"), say("day_start")),
        *(say("wash_minutes"), say("max_hours_aboard"), say("max_trips_per_farm"), say("max_shift_hours")),
        *(say("hot_from"), say("hot_until"), say("currency"), say("start_date"), say("replan_day"), say("replan_time")),
        *(say("wash_at"), say("shuttle"), say("rest_after_hours"), say("rest_minutes"), say("max_age_gap_weeks")),
        *(say("max_spread_days"), say("truck_type"), say("truck"), say("day"), say("depart"), say("wash_site")),
        # What only people's own sheets have.
        *(say("coordinates"), say("depot_coordinates"), say("hatch_date"), say("only_day"), say("open_hours")),
        *(say("utm_zone"), say("house"), say("houses"), say("birds_per_house"), say("crates"), say("modules")),
        *(say("birds_per_crate"), say("birds_per_module"), say("crates_per_module"), say("unit")),
    )
}
# The words that cells of yes or no, and of a few choices, hold.
KEYWORDS = {word[:]: word for word in (say("yes"), say("no"), say("depot"), say("wash sites"), say("egg farm"))}


def heading(name: str) -> str:
    return _HEADINGS.get(name, name)
