"""Positions from map links, plus codes and UTM. Nothing is looked up online."""

import re
from contextlib import suppress
from urllib.parse import unquote_plus

import pluscodes
import utm

from data.importer.signs import UNKNOWN
from data.importer.values import CellError, read_position
from data.importer.words import name_key, quoted
from data.sheets.grid import Cell
from solver.geo import Point
from solver.words import say

_DEGREES = r"(-?\d+(?:\.\d+)?)"
_LINK = re.compile(r"\s*(https?://|www\.|geo:|(maps\.)?(app\.)?(goo\.gl|google\.[a-z.]+)/)", re.IGNORECASE)
_MAP = re.compile(r"maps|openstreetmap|osm\.org|geo:|plus\.codes|waze\.com", re.IGNORECASE)
_DIGIT = "[2-9CFGHJMPQRVWX]"
_FULL_CODE = re.compile(rf"(?<![A-Z\d])[2-9C][2-9CFGHJMPQRV]{_DIGIT}{{6}}\+{_DIGIT}{{2,7}}(?![A-Z\d])")
_SHORT_CODE = re.compile(rf"\s*{_DIGIT}{{4,6}}\+{_DIGIT}{{2,3}}\b")
_ZONE = re.compile(r"(?<![\d.])(?P<number>[0-5]?\d|60) ?(?P<band>[C-HJ-NP-X])?(?![A-Z]|\d|\.\d)")
_METRES = re.compile(r"(?<![\d.])(\d{6,8}(?:\.\d+)?)")
LEAST_METRES = 100_000  # no easting is smaller


class UnplacedError(CellError):
    """The cell means a place, but does not hold where it is. The farm can still be placed on the map."""


def is_map_link(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_LINK.match(cell) and _MAP.search(cell))


def _from_plus_code(text: str) -> Point | None:
    if found := _FULL_CODE.search(text.upper()):
        centre = pluscodes.decode(found[0]).center()
        return round(centre.lat, 7), round(centre.lon, 7)
    return None


def _pin(link: str) -> Point | None:
    """The place that a link marks."""
    if pins := re.findall(rf"!3d{_DEGREES}!4d{_DEGREES}", link) or re.findall(
        rf"mlat={_DEGREES}&mlon={_DEGREES}", link
    ):
        return float(pins[-1][0]), float(pins[-1][1])  # earlier ones are of places that were searched from
    if "/dir/" in link and (stops := re.findall(rf"!2m2!1d{_DEGREES}!2d{_DEGREES}(?:!3e\d)?(?:[?&]|$)", link)):
        return float(stops[-1][1]), float(stops[-1][0])  # where a route ends, with its longitude first
    if "maps.apple." in link and re.search("[?&]q=", link) and (labelled := _view(link)):
        return labelled
    named = r"(?:[?&](?:q|query|destination|daddr|coordinate)=(?:loc:)?|/(?:place|search)/|/dir/[^/]*/|geo:)([^/&?;(]+)"
    for text in re.findall(named, link)[::-1]:
        with suppress(CellError):
            return read_position(unquote_plus(text))
    return _from_plus_code(link.replace("%2B", "+").replace("%2b", "+"))


def _view(link: str) -> Point | None:
    """The middle of the map that a link shows."""
    found = re.search(rf"(?:@|[?&](?:ll|center)=|#map=\d+/){_DEGREES}[,/]{_DEGREES}", unquote_plus(link))
    if embedded := re.search(rf"/embed\?.*?!2d{_DEGREES}!3d{_DEGREES}", link):
        return float(embedded[2]), float(embedded[1])
    return (float(found[1]), float(found[2])) if found else None


def is_only_a_view(cell: Cell) -> bool:
    return is_map_link(cell) and _pin(str(cell)) is None and _view(str(cell)) is not None


def _from_link(link: str) -> Point:
    if place := _pin(link) or _view(link):
        return place
    raise UnplacedError(
        say(
            "{value} is a short link, or one without coordinates, and nothing is looked up online.", value=quoted(link)
        ),
        say("Open it in a browser and paste the long address from there, or place the farm on the map."),
    )


def from_utm(easting: float, northing: float, zone: str) -> Point:
    """`zone` is a text that names it, such as 48Q. An N or an S may mean a band or a hemisphere."""
    found = _ZONE.search(re.sub(r"WGS ?84", "", zone.upper()))
    band = found and found["band"]
    # Without a letter it must be north if south would be in Antarctica. Band S lies from 32 to 40 degrees north.
    if not found or (not band and northing > 3_300_000) or (band == "S" and 3_540_000 < northing < 4_430_000):
        raise UnplacedError(
            say(
                "{east:.0f}, {north:.0f} look like UTM metres, but their zone is not clear.",
                east=easting,
                north=northing,
            ),
            say("Give the zone with its band, such as 48Q, before the figures or in a column headed UTM zone."),
        )
    try:
        latitude, longitude = utm.to_latlon(
            easting, northing, int(found["number"]), northern=not band or (band >= "N" and band != "S")
        )
    except utm.OutOfRangeError:
        problem = say("{east:.0f}, {north:.0f} is no place in UTM.", east=easting, north=northing)
        raise CellError(problem, say("Give the easting first, then the northing.")) from None
    return round(float(latitude), 6), round(float(longitude), 6)


def read_place(cell: Cell, zone: str = "") -> Point:
    """Latitude and longitude from one cell, in any form. `zone` serves UTM that names none itself."""
    text = cell.strip() if isinstance(cell, str) else ""
    if _LINK.match(text):
        return _from_link(text)
    if (link := re.search(r"https?://\S+", text)) and is_map_link(link[0]):  # a shared link comes after its name
        return _from_link(link[0])
    if name_key(text) in UNKNOWN:
        raise UnplacedError(say("{value} is not a pair of coordinates.", value=quoted(text)), "")
    if place := _from_plus_code(text):
        return place
    if _SHORT_CODE.match(text.upper()):
        raise UnplacedError(
            say("{value} is a short plus code, and its town is not looked up online.", value=quoted(text)),
            say("Give the full code, which has eight signs before the +, or place the farm on the map."),
        )
    text = re.sub(r"(?<![\d.,])(\d,)?\d{3},\d{3}(?![\d,])", lambda figure: figure[0].replace(",", ""), text)
    if len(metres := [float(figure) for figure in _METRES.findall(text)]) == 2:
        easting, northing = metres[::-1] if metres[0] >= 1_000_000 else metres
        rest = re.sub(_METRES.pattern + r" ?M?[EN]?\b", " ", text.upper())
        return from_utm(easting, northing, rest if re.search(r"\d", rest) else zone)
    return read_position(cell)
