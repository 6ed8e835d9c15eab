"""Read a date that is written out in words, in any of the commoner languages."""

import re
import unicodedata
from datetime import datetime
from functools import cache
from typing import Literal

_LANGUAGES = "en de fr es pt it nl ca gl pl cs sk sl hr hu ro sv da nb fi et lt lv ru uk tr id el"
_MONTH = r"(?P<month>[^\W\d]+)"
_YEAR, _DAY = r"(?P<year>\d{4})", r"(?<!\d)(?P<day>\d\d?)"
_DATES = (
    rf"{_DAY}\.? (?:de |d['’])?{_MONTH}[.,]? (?:del? )?{_YEAR}",
    rf"{_MONTH}\.? {_DAY},? {_YEAR}",
    rf"{_YEAR}\.? {_MONTH} {_DAY}",
    rf"{_YEAR} ?[-/年년] ?(?P<month>\d\d?) ?[-/月월] ?{_DAY}",
    rf"{_DAY}\.(?P<month>\d\d?)\.{_YEAR}",
)
_CLOCK = re.compile(
    r"(?P<before>[上下]午|午[前後]|오[전후])? ?(?<!\d)(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d))? ?(?:(?P<after>[ap])\.? ?m\.?|uhr|h)?$"
)
_AFTERNOON = ("p", "下午", "午後", "오후")


def read_written(text: str) -> datetime | None:
    """Read "Friday, 5 February 2027, 5:00 PM" or its like. None if there is any doubt."""
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    date = next(filter(None, (re.search(pattern, text) for pattern in _DATES)), None)
    if not date or not (clock := _CLOCK.search(text)):
        return None
    months = {int(date["month"])} if date["month"].isdecimal() else _months().get(date["month"])
    if not months or len(months) > 1:
        return None
    hour = int(clock["hour"])
    if half := clock["before"] or clock["after"]:
        hour = hour % 12 + (12 if half in _AFTERNOON else 0)
    day = int(date["year"]), min(months), int(date["day"])
    try:
        return datetime(*day, hour, int(clock["minute"]), int(clock["second"] or 0))
    except ValueError:
        return None


@cache
def _months() -> dict[str, set[int]]:
    """A word can mean two months: listopad is October in Croatia, and November in Poland."""
    from babel.dates import get_month_names

    def named(width: Literal["abbreviated", "wide"]) -> dict[str, set[int]]:
        months: dict[str, set[int]] = {}
        for language in _LANGUAGES.split():
            for context in ("format", "stand-alone"):
                for number, name in get_month_names(width, context, language).items():
                    word = re.split("[ ’]", name.lower())[-1].rstrip(".")
                    months.setdefault(word, set()).add(number)
        return months

    return named("abbreviated") | named("wide")
