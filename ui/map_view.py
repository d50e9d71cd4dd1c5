"""The Folium map. It needs no network, tiles aside."""

import base64
import json
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import folium
from folium.template import Template
from streamlit_folium import st_folium

from data.summary import load_text
from solver.arrays.network import all_farms
from solver.case import Case, ChickenFarm, Farm
from solver.geo import Point
from solver.plan import LaneKey, Trip
from ui import ROOT
from ui.colours import RED
from ui.road_shapes import road_shapes
from ui.visitors import workspace
from ui.widgets import aside, legend, notice, plural

BACKGROUNDS = ("OpenStreetMap", "None", "Own tile server")
OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors'
CANVAS_FROM, MOST_TRIPS_LISTED = 1_500, 6
INK, FADED = "#2B2F36", "#939DA8"


@dataclass(frozen=True)
class Layer:
    """Trips drawn in one colour, under one name in the legend."""

    name: str
    colour: str
    trips: Sequence[Trip]


@cache
def _data_uri(name: str, media: str) -> str:
    return f"data:{media};base64,{base64.b64encode((ROOT / 'ui' / name).read_bytes()).decode()}"


class _Overlay(folium.MacroElement):
    _template = Template(
        '{% macro script(this, kwargs) %}drawOverlay({{ this._parent.get_name() }}, "{{ this.packed }}");{% endmacro %}'
    )

    def __init__(self, content: Mapping[str, Any]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.packed = base64.b64encode(json.dumps(content, separators=(",", ":")).encode()).decode()


def _arc(start: Point, end: Point, bend: float) -> list[Point]:
    """A slight curve, so that two types between the same farms both show."""
    north, east = end[0] - start[0], end[1] - start[1]
    steps = ((step / 8, bend * step * (8 - step) / 16) for step in range(9))
    return [
        (round(start[0] + along * north + off * east, 5), round(start[1] + along * east - off * north, 5))
        for along, off in steps
    ]


def _lines(case: Case, layers: Sequence[Layer]) -> list[Any]:
    lanes: dict[tuple[int, LaneKey], list[Trip]] = defaultdict(list)
    for n, layer in enumerate(layers):
        for trip in layer.trips:
            if case.knows(*trip.lane):
                lanes[n, trip.lane].append(trip)
    ends = {
        key: (start, end)
        for key in lanes
        if (start := case.chicken_farm[key[1][1]].place) and (end := case.egg_farm[key[1][2]].place)
    }
    roads, drawn = road_shapes(ends.values()), defaultdict[tuple[Point, Point], int](int)
    largest = max((sum(trip.birds for trip in trips) for trips in lanes.values()), default=1) or 1
    widest, lines = 4.5 if len(lanes) < 300 else 2.0, []
    for (n, lane), pair in ends.items():
        trips, drawn[pair] = lanes[n, lane], drawn[pair] + 1
        weight = round(1 + widest * sum(trip.birds for trip in trips) / largest, 1)
        style = {"color": layers[n].colour, "weight": weight, "opacity": 0.9, "className": "trip"}
        more = [f"and {len(trips) - MOST_TRIPS_LISTED} more"] if len(trips) > MOST_TRIPS_LISTED else []
        tip = [
            f"{lane[1]} → {lane[2]}",
            f"{plural(len(trips), 'trip')} by {lane[0]}",
            *map(load_text, trips[:MOST_TRIPS_LISTED]),
            *more,
        ]
        lines.append([roads.get(pair) or _arc(*pair, 0.05 * drawn[pair]), style, tip])
    return lines


def _dot(case: Case, farm: Farm, moved: int | None, largest: float) -> list[Any]:
    shipping, closed = isinstance(farm, ChickenFarm), case.is_closed(farm)
    birds: int = getattr(farm, "birds" if shipping else "demand")
    size = (2.5 + 4 * math.sqrt(birds / largest)) * (1 if len(case.egg_farms) < 200 else 0.6)
    ink = FADED if closed else INK
    style = {
        "radius": round(size, 1),
        "color": ink,
        "weight": 1.5,
        "fillColor": ink if shipping else "#FFFFFF",
        "fillOpacity": 1,
        "className": "farm",
    }
    tip = [farm.name, f"Chicken farm with {birds:,} birds" if shipping else f"Egg farm that wants {birds:,} birds"]
    tip += ["Closed"] * closed + (
        [] if moved is None else [f"{'Ships' if shipping else 'Gets'} {moved:,} in this plan"]
    )
    return [farm.place, style, tip]


def _dots(case: Case, trips: Sequence[Trip] | None, marked: Collection[str]) -> list[Any]:
    moved: dict[tuple[bool, str], int] = defaultdict(int)
    for trip in trips or ():
        moved[True, trip.chicken_farm] += trip.birds
        moved[False, trip.egg_farm] += trip.birds
    largest = max(*(farm.birds for farm in case.chicken_farms), *(farm.demand for farm in case.egg_farms), 1)
    farms = [farm for farm in reversed(all_farms(case)) if farm.place]
    ring = {"radius": 12, "color": RED, "weight": 3, "fill": False, "className": "marked"}
    dots = [
        _dot(case, farm, None if trips is None else moved[isinstance(farm, ChickenFarm), farm.name], largest)
        for farm in farms
    ]
    return [[farm.place, ring, [farm.name, "Needs attention"]] for farm in farms if farm.name in marked] + dots


def _legend(case: Case, layers: Sequence[Layer], marked: bool) -> None:
    entries = [
        ("dot", f"background:{INK}", "Chicken farm"),
        ("dot", f"background:#fff;border:2px solid {INK}", "Egg farm"),
        *[("square", "background:#111", "Depot")] * any(truck.depot for truck in case.trucks),
        *[("dot", f"background:{FADED}", "Closed")] * any(map(case.is_closed, all_farms(case))),
        *[("dot", f"border:2px solid {RED}", "Needs attention")] * marked,
        *[("dot", f"border:1px dashed {RED};background:{RED}33", "Disease zone")] * bool(case.zones),
        *(("line", f"background:{layer.colour}", layer.name) for layer in layers if layer.trips),
    ]
    legend(entries, "Thicker lines carry more birds." if layers else "")


def _tiles() -> dict[str, str]:
    choices = workspace().choices
    background, own = choices.get("background", BACKGROUNDS[0]), choices.get("tile_url", "")
    if background == BACKGROUNDS[0]:
        return {"tiles": OPEN_STREET_MAP, "credit": CREDIT}
    return {
        "tiles": own if background == BACKGROUNDS[2] and own.startswith(("http://", "https://")) else "",
        "credit": "",
    }


def show_map(
    case: Case,
    key: str,
    layers: Sequence[Layer] = (),
    trips: Sequence[Trip] | None = None,
    marked: Collection[str] = (),
    height: int = 520,
) -> None:
    """Draw the case's farms, with `layers` of trips. `trips` is the whole plan, for the farms' tooltips."""
    places = [farm.place for farm in all_farms(case) if farm.place]
    if not places:
        notice(
            "info",
            "There is no map, because no farm has coordinates.",
            ["Add latitude and longitude to the farms to see it."],
        )
        return
    depots: dict[Point, list[str]] = defaultdict(list)
    for truck in case.trucks:
        if truck.depot:
            depots[truck.depot].append(truck.type)
    zone_style = {"color": RED, "weight": 2, "dashArray": "6 5", "fillOpacity": 0.12, "className": "zone"}
    north, east = zip(*places, *depots, strict=True)
    content = _tiles() | {
        "bounds": [[min(north), min(east)], [max(north), max(east)]],
        "zones": [
            [
                (zone.latitude, zone.longitude),
                1000 * zone.radius_km,
                zone_style,
                [zone.name, f"Farms within {zone.radius_km:g} km are closed"],
            ]
            for zone in case.zones
        ],
        "lines": (lines := _lines(case, layers)),
        "dots": _dots(case, trips, marked),
        "depots": [[place, ["Depot", ", ".join(kinds)]] for place, kinds in depots.items()],
    }
    drawing = folium.Map(
        places[0],
        tiles=None,
        prefer_canvas=len(lines) + len(places) > CANVAS_FROM,
        zoom_snap=0.25,
        scroll_wheel_zoom=False,
    )
    drawing.default_js = [(name, _data_uri(name, "text/javascript")) for name in ("leaflet/leaflet.js", "overlay.js")]
    drawing.default_css = [("leaflet", _data_uri("leaflet/leaflet.css", "text/css"))]
    _Overlay(content).add_to(drawing)
    _legend(case, layers, bool(marked))
    st_folium(drawing, key=key, height=height, use_container_width=True, returned_objects=[], render=False)
    if unplaced := len(all_farms(case)) - len(places):
        aside(f"Not on the map, for lack of coordinates: {plural(unplaced, 'farm')} and their trips.")
