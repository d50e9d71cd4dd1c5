"""Road distances from a real osrm-routed on loopback, over a network that is written here.

north ── east          ← the short way from north to east is one-way
  │       │            isle 1 ── isle 2 is a road of its own, far to the east
depot ── south
"""

import os
import shutil
import subprocess

import pytest

from henhaul import Case, ChickenFarm, EggFarm, TruckType
from tests.servers import listening
from tests.support import free_port, skip_unless_ci

PLACES = {
    "depot": (16.0, 103.0),
    "north": (16.1, 103.0),
    "east": (16.1, 103.1),
    "south": (16.0, 103.1),
    "isle 1": (16.0, 103.5),
    "isle 2": (16.05, 103.5),
}
ROADS = [
    ("depot", "north", "no"),
    ("north", "east", "yes"),
    ("east", "south", "no"),
    ("south", "depot", "no"),
    ("isle 1", "isle 2", "no"),
]
ROAD_KMH = 60
PROFILE = f"""
api_version = 4
function setup() return {{ properties = {{ weight_name = "duration" }} }} end
function process_way(profile, way, result)
  result.forward_mode, result.forward_speed = mode.driving, {ROAD_KMH}
  result.backward_mode, result.backward_speed = mode.driving, {ROAD_KMH}
  if way:get_value_by_key("oneway") == "yes" then result.backward_mode = mode.inaccessible end
end
return {{ setup = setup, process_way = process_way }}
"""


def at(place):
    return dict(zip(("latitude", "longitude"), PLACES.get(place, place), strict=True))


def road_case(sources=("north", "east"), sinks=("east", "north", "south")):
    trucks = [
        TruckType(name, 100, None, 12, 0, 1, 0, speed, *PLACES["depot"]) for name, speed in (("Slow", 30), ("Fast", 90))
    ]
    return Case(
        [ChickenFarm(f"C {place}", 100, **at(place)) for place in sources],
        [EggFarm(f"E {place}", 100, **at(place)) for place in sinks],
        trucks,
    )


def _map_file():
    numbers = {name: number for number, name in enumerate(PLACES, 1)}
    nodes = (
        f'<node id="{numbers[name]}" version="1" lat="{north}" lon="{east}"/>' for name, (north, east) in PLACES.items()
    )
    ways = (
        f'<way id="{n}" version="1"><nd ref="{numbers[start]}"/><nd ref="{numbers[end]}"/>'
        f'<tag k="highway" v="primary"/><tag k="oneway" v="{oneway}"/></way>'
        for n, (start, end, oneway) in enumerate(ROADS, 1)
    )
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes)}{"".join(ways)}</osm>'


@pytest.fixture(scope="session")
def osrm(tmp_path_factory):
    """The server's address. It takes tables of at most 3 x 3, so that small cases must be split."""
    programs = {
        name: shutil.which(f"osrm-{name}", path=os.environ.get("HENHAUL_OSRM_BIN"))
        for name in ("extract", "contract", "routed")
    }
    if not all(programs.values()):
        skip_unless_ci("OSRM is not installed; put its programs on PATH or name their folder in HENHAUL_OSRM_BIN")
    folder, port = tmp_path_factory.mktemp("osrm"), free_port()
    (folder / "map.osm").write_text(_map_file())
    (folder / "profile.lua").write_text(PROFILE)
    for command in ([programs["extract"], "-p", "profile.lua", "map.osm"], [programs["contract"], "map.osrm"]):
        subprocess.run([*command, "-t", "1"], cwd=folder, check=True)
    command = [programs["routed"], "-i", "127.0.0.1", "-p", str(port), "-t", "1", "--max-table-size", "3", "map.osrm"]
    with listening(command, port, cwd=folder, stdout=subprocess.DEVNULL):
        yield f"http://127.0.0.1:{port}"
