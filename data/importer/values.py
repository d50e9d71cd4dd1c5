"""Reading one cell: numbers, times, dates, yes and no, coordinates."""

import datetime
import math
import re
from collections.abc import Iterable

from data.importer import signs, vocabulary
from data.importer.units import only_units, read_unit
from data.importer.words import name_key, plain, quoted
from data.schema import Kind
from data.sheets.grid import Broken, Cell
from solver.words import say

EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
EARLIEST_DATE, LATEST_DATE = datetime.date(1951, 1, 1), datetime.date(2199, 12, 31)
# Under h:mm, 30 hours are 06:00 on day 1 of Excel's calendar. Its day 0 is one later than the epoch of real dates,
# as it takes 1900 for a leap year. Old Macs count from 1904.
_NO_TIME = {(1900, 1): datetime.datetime(1899, 12, 31), (1904, 1): datetime.datetime(1904, 1, 1)}
UNSURE = "?"  # as a decimal mark: the sheet gives signs of both

_NUMBER = re.compile(
    r"(?P<before>[^\d.,+-]*)(?P<sign>[+-]?)\s*[฿$€£]?\s*(?P<digits>[.,]?\d(?:[\d.,'’ "
    r"]*\d)?)\.?(?P<power>e[+-]?\d+)?(?P<after>.*)"
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{2}})*(\{mark}\d{{3}})+") for mark in ".,"}
SPAN = re.compile(r"\s*(?:[-–—]|to|ถึง)\s*")  # between two times
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#+)|Err:\d+")
_ANGLE = re.compile(
    r"(?P<lead>[nsew])?\s*(?P<sign>[+-])?(?P<d>\d+(?:[.,]\d+)?)\s*(?:°|d|deg|องศา|:)?"
    r"(?:\s*(?<![\d.,])(?P<m>\d+(?:[.,]\d+)?)\s*(?:'|m|ลิปดา|:)?)?"
    r"(?:\s*(?<![\d.,])(?P<s>\d+(?:[.,]\d+)?)\s*(?:\"|''|ฟิลิปดา)?)?\s*(?P<side>[nsew])?"
)


class CellError(ValueError):
    """Why a cell cannot be read, and what to do, each as a whole sentence."""

    def __init__(self, problem: str, remedy: str) -> None:
        super().__init__(problem)
        self.problem, self.remedy = problem, remedy


def check_sound(cell: Cell) -> None:
    """An error must never pass for an empty cell."""
    if isinstance(cell, Broken) and cell.error is None:
        raise CellError(
            say("The cell holds a formula without a saved value."),
            say("Open the file in Excel and save it, or type the value."),
        )
    if isinstance(cell, Broken) or (isinstance(cell, str) and _ERROR.fullmatch(cell.strip())):
        raise CellError(say("The cell shows {error}.", error=str(cell)), say("Mend the formula, or type the value."))


def read_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return re.sub(r"\s*[\r\n]\s*", " ", str(cell)).strip().strip("\u200b\ufeff").strip()


def read_names(cell: Cell) -> tuple[str, ...]:
    parts = re.split(r"[,;\r\n]", cell) if isinstance(cell, str) else [read_text(cell)]
    return tuple(part.strip() for part in parts if part.strip())


def read_phone(cell: Cell) -> str:
    """Excel takes 0812345678 for a number and drops its 0. Thai numbers of that shape get it back."""
    text = read_text(cell)
    return f"0{text}" if not isinstance(cell, str) and re.fullmatch(r"[689]\d{8}|[2-7]\d{7}", text) else text


def read_wash_at(cell: Cell) -> str:
    text = read_text(cell)
    sureness = {place: term.strength(place, text) for place, term in vocabulary.WASH_PLACES.items()}
    best = [place for place, sure in sureness.items() if sure and sure == max(sureness.values())]
    if len(best) != 1:
        raise CellError(
            say("{value} is no place to wash.", value=quoted(text)), say("Write depot, wash sites or egg farm.")
        )
    return best[0]


def read_flag(cell: Cell, column: str) -> bool:
    word = name_key(read_text(cell)).rstrip(".")
    if word in signs.SHUT or (word in ("open", "เปิด") and column == "closed"):
        return (word in signs.SHUT) == (column == "closed")
    if word not in signs.YES | signs.NO:
        raise CellError(say("{value} is neither yes nor no.", value=quoted(read_text(cell))), say("Write yes or no."))
    return word in signs.YES


def _number_text(cell: str) -> str:
    return plain(cell).strip().lstrip("'").replace("−", "-")


def decimal_marks(cells: Iterable[Cell], whole: bool) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        found = (
            _NUMBER.fullmatch(_number_text(cell)) if isinstance(cell, str) and ("," in cell or "." in cell) else None
        )
        digits = found["digits"] if found else ""
        if last := re.search(r"[.,](?=\d+$)", digits):
            mark, other = last[0], ".,".replace(last[0], "")
            if not _GROUPED[mark].fullmatch(digits):
                marks.add(mark)
            elif digits.count(mark) > 1 or (whole and not digits.endswith("000")):
                marks.add(other)
    return marks


def _digits(digits: str, mark: str, whole: bool) -> float:
    """`mark` is the decimal mark in use, empty if nothing shows it."""
    if re.search(r"['’ ](?!\d{3}(\D|$))", digits):
        raise ValueError(digits)
    bare = re.sub(r"['’ ]", "", digits)
    last = re.search(r"[.,](?=\d+$)", bare)
    if last is None:
        return float(bare)
    sign = last[0]
    if _EITHER.fullmatch(digits):
        if mark == UNSURE or (not mark and whole and sign == "."):
            large, small = bare.replace(sign, ""), float(bare.replace(sign, "."))
            raise CellError(
                say("{value} could mean {large} or {small:g}.", value=quoted(digits), large=large, small=small),
                say("Write it without a thousands separator."),
            )
        return float(bare.replace(sign, "." if sign == (mark or ".") else ""))
    if _GROUPED[sign].fullmatch(bare) and bare.count(sign) > 1:
        return float(bare.replace(sign, ""))
    head, other = bare[: last.start()], ".,".replace(sign, "")
    if other in head and not _GROUPED[other].fullmatch(head):
        raise ValueError(digits)
    return float(f"{head.replace(other, '')}.{bare[last.end() :]}")


def _duration_hours(cell: Cell) -> float | None:
    """A length of time that Excel keeps as a time, or that is written like 8:30 or 1 h 30 min."""
    if isinstance(cell, datetime.timedelta):
        return round(cell.total_seconds()) / 3600
    if isinstance(cell, datetime.time):
        return round(3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6) / 3600
    if isinstance(cell, datetime.date) and (zero := _NO_TIME.get((cell.year, cell.month))):
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime.combine(cell, datetime.time())
        return round((moment - zero).total_seconds()) / 3600
    pattern = r"(\d{1,4})\s*(?::|h|hrs?|hours?)\s*([0-5]?\d)(?::([0-5]\d)|\s*(?:m|mins?|minutes?|h))?"
    if isinstance(cell, str) and (found := re.fullmatch(pattern, plain(cell).strip())):
        return int(found[1]) + int(found[2]) / 60 + int(found[3] or 0) / 3600
    return None


def read_number(cell: Cell, kind: Kind, factor: float = 1.0, mark: str = "", whole: bool = False) -> float:
    """`factor` converts from the header's unit; a unit in the cell itself goes first."""
    if type(cell) is float or type(cell) is int:
        value = cell * factor
    elif kind in ("hours", "minutes") and (hours := _duration_hours(cell)) is not None:
        value = hours * (60 if kind == "minutes" else 1)
    else:
        value = _written_number(cell, kind, factor, mark, whole)
    if not math.isfinite(value):
        raise CellError(say("{value} is too large.", value=quoted(cell)), say("Type the right figure."))
    # Excel keeps 15 digits, so no more are kept here, and a case saves and loads unchanged.
    return float(f"{value:.15g}")


def _written_number(cell: Cell, kind: Kind, factor: float, mark: str, whole: bool) -> float:
    text = _number_text(cell) if isinstance(cell, str) else ""
    text = re.sub(r"^\((.*)\)$", r"-\1", re.sub(r"[.,]-$", "", re.sub(r'^="(.*)"$', r"\1", text)))
    if found := _NUMBER.fullmatch(text):
        words = f"{found['before']} {found['after']}".strip()
        unit = read_unit(words, kind)
        if not words or (only_units(words) and not unit.foreign and not re.match(r"\s*[\d/]\d", found["after"])):
            try:
                value = _digits(found["digits"], mark, whole and factor == 1 and not unit.named)
                return (
                    float(f"{found['sign']}1{found['power'] or ''}") * value * (unit.factor if unit.named else factor)
                )
            except CellError:
                raise
            except ValueError:
                pass
    timed = isinstance(cell, datetime.date | datetime.time | datetime.timedelta)
    problem = say("A date or time is not a number.") if timed else say("{value} is not a number.", value=quoted(cell))
    raise CellError(problem, say("Type the figure alone, in a cell formatted as a number."))


def read_clock(cell: Cell) -> int:
    """Minutes after midnight."""
    minutes: float | None = None
    if isinstance(cell, datetime.datetime):
        cell = cell.time()
    if isinstance(cell, datetime.time | datetime.timedelta):
        minutes = 60 * (_duration_hours(cell) or 0)
    elif isinstance(cell, str | int | float) and not isinstance(cell, bool):
        text = _number_text(read_text(cell))
        written = re.fullmatch(r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::[0-5]\d)?)?\s*(?:([ap])\.?m\.?|น\.?|h|hrs)?", text)
        # As a number, 11.30 might be half past or 11.3 hours, so only a fraction of a day is taken.
        if re.fullmatch(r"0[.,](\d|\d{3,})" if isinstance(cell, str) else r"0\.\d+", text):
            minutes = float(text.replace(",", ".")) * 1440
        elif written and (isinstance(cell, str) or "." not in text) and (not written[3] or int(written[1]) <= 12):
            hour = int(written[1]) % 12 + 12 * (written[3] == "p") if written[3] else int(written[1])
            minutes = 60 * hour + int(written[2] or 0)
    if minutes is None or not 0 <= minutes <= 1440:
        raise CellError(
            say("{value} is not a time of day.", value=quoted(read_text(cell))), say("Write it like 05:30.")
        )
    return round(minutes) % 1440


def _angle_text(cell: Cell) -> str:
    text = re.sub("[º˚]", "°", str(cell))
    return _number_text(re.sub("[″”“]", '"', re.sub("[′’‘´]", "'", text)))


def _angle(text: str) -> tuple[float, str] | None:
    """Degrees, and the compass letter if there is one."""
    found = _ANGLE.fullmatch(text.strip())
    if not found:
        return None
    degrees, minutes, seconds = (float((found[part] or "0").replace(",", ".")) for part in "dms")
    if max(minutes, seconds) > 60 or (found["m"] and not found["d"].isdigit()) or (found["lead"] and found["side"]):
        return None
    side = found["lead"] or found["side"] or ""
    value = degrees + minutes / 60 + seconds / 3600
    return float(f"{-value if found['sign'] == '-' or side in ('s', 'w') else value:.15g}"), side


def read_angle(cell: Cell, kind: Kind) -> float:
    if type(cell) in (float, int) or re.fullmatch(r"\s*[+-]?[\d.,]+[eE][+-]\d+\s*", str(cell)):
        return read_number(cell, kind)
    angle = _angle(_angle_text(cell)) if isinstance(cell, str) else None
    if angle is None:
        raise CellError(
            say("{value} is not a coordinate.", value=quoted(cell)), say("Write it like 16.1846 or 16°11′05″N.")
        )
    if angle[1] and (angle[1] in "ns") != (kind == "latitude"):
        raise CellError(
            say("{value} shows that latitude and longitude are swapped.", value=quoted(cell)),
            say("Exchange the two cells."),
        )
    return angle[0]


def read_position(cell: Cell) -> tuple[float, float]:
    """Latitude and longitude from one cell. Exactly one way of cutting it in two must make sense."""
    text = _angle_text(cell).strip("()[] ")
    for divider in (r"[;/|]|,\s", r"(?<=[nsew])[\s,]*(?=\d)|[\s,]+(?=[nsew]\s*\d)", ",", r"\s+"):
        cuts = [(_angle(text[: cut.start()]), _angle(text[cut.end() :])) for cut in re.finditer(divider, text[:100])]
        pairs = [(first, second) for first, second in cuts if first and second]
        # "16,1846" alone is one number with a decimal comma, not two.
        if len(pairs) == 1 and not re.fullmatch(r"-?\d+,\d+", text):
            first, second = pairs[0]
            return (second[0], first[0]) if first[1] in ("e", "w") else (first[0], second[0])
    raise CellError(
        say("{value} is not a pair of coordinates.", value=quoted(cell)),
        say("Write it like 16.1846, 103.3007, or paste a map link or a full plus code."),
    )
