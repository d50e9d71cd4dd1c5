"""The roads that trips follow, fetched for the map when the operator has set a road server."""

from collections.abc import Iterable, Mapping

from data.language.speaking import tr
from data.roads.osrm import RoadError, RoadServer, configured_url
from solver.arrays.clock import Clock
from solver.geo import Point
from ui.visitors import workspace
from ui.widgets import aside

PATIENCE_SECONDS = 2.5  # for one drawing; the next one fetches more
REST_SECONDS = 30.0  # before a server that failed is asked again


def road_shapes(pairs: Iterable[tuple[Point, Point]]) -> Mapping[tuple[Point, Point], list[Point] | None]:
    space, url = workspace(), configured_url()
    wanted = [pair for pair in dict.fromkeys(pairs) if pair not in space.routes] if url else []
    resting: Clock | None = space.choices.get("roads_resting")
    if url and wanted and (resting is None or resting.over):
        try:
            server, clock = RoadServer(url, PATIENCE_SECONDS, retries=0), Clock(PATIENCE_SECONDS)
            space.routes.update((pair, server.route(*pair)) for pair in wanted if not clock.over)
        except RoadError:
            space.choices["roads_resting"] = Clock(REST_SECONDS)
    if any(pair not in space.routes for pair in wanted):
        aside(tr("The road server is slow or down, so some trips are drawn straight."))
    return space.routes
