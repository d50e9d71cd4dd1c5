"""Columns that planners keep and the schema does not have. The import works them into the schema's own."""

import re
from functools import cache, lru_cache

from data.importer.signs import BIRDS
from data.importer.vocabulary import COSTLY, term_for
from data.importer.words import plain, spaced
from data.schema import CHICKEN_FARMS, EGG_FARMS, TRUCKS, Kind, Table

FARM_TABLES = (CHICKEN_FARMS, EGG_FARMS)
# The column of each table that counts birds.
AMOUNT: dict[str, str] = {CHICKEN_FARMS.title: "birds", EGG_FARMS.title: "demand", TRUCKS.title: "capacity"}
# One column that holds two: its name, and the columns that it stands for.
POSITIONS = {"coordinates": ("latitude", "longitude"), "depot_coordinates": ("depot_latitude", "depot_longitude")}
# Figures whose product is an amount. The first of each is what a total adds up.
PRODUCTS = (
    ("crates", "birds_per_crate"),
    ("modules", "birds_per_module"),
    ("modules", "crates_per_module", "birds_per_crate"),
    ("houses", "birds_per_house"),
    ("birds_per_house",),
)
COUNTS = ("crates", "modules", "birds_per_house")  # any of these can stand in for the amount's column
FACTORS = ("birds_per_crate", "birds_per_module", "crates_per_module")
_PACKED: dict[str, Kind] = {"crates": "packs", "modules": "packs", **dict.fromkeys(FACTORS, "packs"), "unit": "text"}
_OF_FARMS: dict[str, Kind] = {
    "house": "text", "houses": "packs", "birds_per_house": "birds", "only_day": "day",
    "open_hours": "text", "utm_zone": "text",
}  # fmt: skip

# Thai has no spaces, and other words end in ลัง.
CRATE = plain(r"\b(crates?|baskets?|cages?|box|boxes|drawers?|coops?|trays?)\b|ตะกร้า|(?<![าคห])ลัง|กรง|กล่อง|เข่ง")
MODULE = plain(r"\b(modules?|pallets?|trolleys?|racks?|containers?|carts?|dolly|dollies)\b|โมดูล|พาเลท|รถเข็น")
_HOUSE = plain(r"\b(house|shed|barn|pen)\b|โรงเรือน|เล้า|หลัง")
_FILLER = plain(
    r"\b(no|num|number|of|in|a|qty|quantity|count|total|max|avg|average|per|each|truck|vehicle|lorry|load|trip|farm|x|\d+)\b|"
    r"จำนวน|คัน|เที่ยว|ละ|รวม|เฉลี่ย"
)
_EACH = re.compile(
    plain(r"(\d+(?:\.\d+)?) ?(?:birds|hens|pullets|heads?|each|ตัว)|(?:s of|ละ|[x×@]) ?(\d+(?:\.\d+)?)\b")
)


@cache
def extras_of(table: Table) -> dict[str, Kind]:
    positions: dict[str, Kind] = {name: "text" for name, parts in POSITIONS.items() if parts[0] in table.column}
    hatched: dict[str, Kind] = {"hatch_date": "date"} if table is CHICKEN_FARMS else {}
    return (
        positions | (_PACKED if table.title in AMOUNT else {}) | (_OF_FARMS if table in FARM_TABLES else {}) | hatched
    )


def kind_of(table: Table, name: str) -> Kind:
    return table.column[name].kind if name in table.column else extras_of(table).get(name, "packs")


def birds_in_each(header: str) -> float | None:
    """The 12 of "Crates (12 birds each)"."""
    found = _EACH.search(plain(header))
    return float(found[1] or found[2]) if found and not re.fullmatch("10{2,}", found[2] or "") else None


def _counts(title: str, rest: str) -> bool:
    """Whether what is left of a header says no more than how many. "Cage type" and "Farm / house" count nothing."""
    amount = AMOUNT.get(title, "birds")
    words = " ".join(re.sub(_FILLER, " ", rest).split())
    bare = re.sub(rf"({BIRDS.pattern})(ens|s)?", " ", words).strip()
    return (
        not bare
        or bare in ("size", "capacity")
        or any(term_for(title, amount).strength(amount, text) for text in (words, bare))
    )


@lru_cache(maxsize=20_000)
def counted_as(title: str, header: str) -> str | None:
    """The extra column that a header stands for, if it counts in crates, modules or houses."""
    text = spaced(header).replace("ต่อ", " per ")
    if not re.search(f"{CRATE}|{MODULE}|{_HOUSE}", text) or COSTLY.search(text):
        return None
    for what, words in (("crate", CRATE), ("module", MODULE), ("house", _HOUSE)):
        size = "size|capacity" if what == "house" else "size"  # a crate capacity may be a truck's, in crates
        each = re.search(
            rf"\b(per|each|in a|in one|a) +({words})|({words})(ละ| ({size}))|^birds in ({words})(?<!s)$", text
        )
        if each and not birds_in_each(header):
            rest = text.replace(each[0], " ")
            crated = re.search(CRATE, rest)
            if _counts(title, re.sub(CRATE, " ", rest)) and (not crated or what == "module"):
                return "crates_per_module" if crated else f"birds_per_{what}"
            return None
    for name, words in (("modules", MODULE), ("crates", CRATE)):
        if re.search(words, text) and _counts(title, re.sub(words, " ", text)):
            return name
    return None
