"""Units named in a header or after a number: converted where they can be, refused where they cannot."""

import re
from dataclasses import dataclass

from data.importer.words import plain
from data.schema import Kind

MILE_KM = 1.609344


def _words(dimension: str, size: float, words: str) -> dict[str, tuple[str, float]]:
    return {plain(word): (dimension, size) for word in words.split()}


_UNITS = (
    _words("length", 1, "km kms kilometre kilometres kilometer kilometers กม กิโลเมตร")
    | _words("length", MILE_KM, "mi mile miles mileage ไมล์")
    | _words("length", 0.001, "m metre metres meter meters เมตร")
    | _words("time", 1, "h hr hrs hour hours ชม ชั่วโมง")
    | _words("time", 1 / 60, "min mins minute minutes นาที")
    | _words("time", 1 / 3600, "s sec secs second seconds วินาที")
    | _words("day", 1, "day days วัน")
    | _words("week", 1, "week weeks wk สัปดาห์")
    | _words("birds", 1, "bird birds head heads hen hens pullet pullets place places ตัว")
    | _words("birds", 12, "dozen dozens โหล")
    | _words("many", 100, "hundred hundreds ร้อย")
    | _words("many", 1e3, "thousand thousands k พัน")
    | _words("many", 1e4, "หมื่น")
    | _words("many", 1e6, "million millions ล้าน")
    | _words("money", 0.01, "cent cents satang สตางค์")
    | _words("share", 0.01, "% percent pct เปอร์เซ็นต์ ร้อยละ")
    | _words("other", 1, "kg kgs t ton tons tonne tonnes lb lbs crate crates cage cages box boxes module modules")
    | _words(
        "other", 1, "pallet pallets l litre litres liter liters gallon gallons month year ft feet knots rad radians"
    )
    | _words("other", 1, "กก กิโลกรัม ตัน ลัง กรง กล่อง ลิตร เดือน")
)
CURRENCIES = {
    plain(word): code
    for code, words in {
        "THB": "thb baht บาท ฿",
        "USD": "usd us$",
        "EUR": "eur euro euros €",
        "GBP": "gbp £",
        "": "$ ¥",
    }.items()
    for word in words.split()
}
_SHORTHAND = {"mph": "mi / h", "kph": "km / h", "kmh": "km / h", "kmph": "km / h", "bph": "bird / h"}
_THAI = "|".join(
    sorted((word for word in (*_UNITS, *CURRENCIES, "ต่อ") if "ก" <= word[0] <= "๛"), key=len, reverse=True)
)
_TOKEN = re.compile(rf"{_THAI}|[a-z]+\$?|\d[\d,]*|[/%฿$€£¥]")

# For each kind of column: the dimensions above and below the line, and the size of its own unit.
_SHAPES: dict[Kind, tuple[set[str], set[str], float]] = {
    "km": ({"length"}, set(), 1),
    "hours": ({"time"}, {"day"}, 1),
    "minutes": ({"time"}, set(), 1 / 60),
    "speed": ({"length"}, {"time"}, 1),
    "rate": ({"birds", "many"}, {"time"}, 1),
    "birds": ({"birds", "many"}, {"week"}, 1),
    "money": ({"money", "many"}, set(), 1),
    "money_per_km": ({"money", "many"}, {"length", "many"}, 1),
    "money_per_bird": ({"money", "many"}, {"birds", "many"}, 1),
    "share": ({"share"}, set(), 1),
    "count": ({"day"}, {"day", "week"}, 1),
}


@dataclass(frozen=True)
class Unit:
    """`factor` turns a value into the column's own unit. `foreign` is a word that cannot be converted."""

    factor: float = 1.0
    currency: str = ""
    foreign: str = ""
    named: bool = False


def _tokens(text: str) -> list[str]:
    text = re.sub(r"(?<![\d,.])['’]?000s?\b", " thousand ", plain(text).replace("_", " "))
    text = re.sub(r"ก\.ม\.?|ช\.ม\.?", lambda short: short[0].replace(".", ""), text)
    return _TOKEN.findall(re.sub(r"[a-z]+", lambda word: _SHORTHAND.get(word[0], word[0]), text))


def only_units(text: str) -> bool:
    """Whether these words say nothing but a unit."""
    known = (*_UNITS, *CURRENCIES, "/", "per", "in", "x", "ต่อ", "trucks", "คัน")
    tokens, letters = _tokens(text), re.sub(rf"{_THAI}|คัน|[^ก-๛]", "", plain(text).replace(".", ""))
    return (
        bool(tokens or "คัน" in text) and not letters and all(t in known or re.fullmatch("10[0,]+", t) for t in tokens)
    )


def read_unit(text: str, kind: Kind) -> Unit:
    """Words that are no unit, as in "Birds (December)", are remarks and change nothing."""
    above, below, own = _SHAPES.get(kind, (set(), set(), 1))
    factor, currency, under, seen, tokens = 1.0, "", False, set(), _tokens(text)
    for n, token in enumerate(tokens):
        if token in ("/", "per", "ต่อ", "a", "an"):
            under = True
        elif token in CURRENCIES:
            currency = CURRENCIES[token] or currency
        elif token in _UNITS or re.fullmatch(r"10[0,]+", token):
            dimension, size = _UNITS.get(token) or ("many", float(token.replace(",", "")))
            # "Min" is also short for minimum, and a day or week above the line only dates the figures.
            if (token == "min" and "time" not in above | below) or (
                dimension in ("day", "week") and not under and kind not in ("hours", "minutes")
            ):
                continue
            if token == "m" and kind in ("hours", "minutes"):
                dimension, size = _UNITS["min"]
            inverted = under or (dimension in below - above and kind.startswith("money"))
            if dimension not in (below if inverted else above):
                if dimension == "birds" and size == 1 and kind not in ("rate", "money", "money_per_km"):
                    continue
                if dimension == "time" and kind == "speed" and n + 1 == len(tokens) and "length" in seen:
                    inverted = True  # "km h", once the slash is lost
                else:
                    return Unit(foreign=token)
            if dimension not in seen or dimension == "many":
                factor = factor / size if inverted else factor * size
            seen.add(dimension)
    return Unit(factor / own if "time" in seen else factor, currency, named=bool(seen))
