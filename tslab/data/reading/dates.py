"""Read a column of dates. Where one date could mean two things, the whole column decides."""

import re
from datetime import date

import pandas as pd

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.reading.cells import pattern_of, quote
from tslab.data.reading.clocks import clock_format, with_times_of_day
from tslab.data.reading.date_shapes import READINGS, split_date
from tslab.data.reading.grid import fullness, natural_frequency
from tslab.data.spacing import as_dates

DESCRIBE = "Correct that, or describe the dates with date_format=, in codes such as %Y, %m and %d."
IGNORE = SuggestedArguments(
    "If the rows are one series, oldest first and with none skipped, you can ignore the dates: "
    "pass {} with start= and frequency=.",
    [{"time": False}],
)
_PRECISIONS = {"d": "days", "w": "weeks", "m": "months", "q": "quarters", "h": "half-years"}
_PRECISION_OF_FREQUENCY = {"YS": "years", "QS": "quarters", "MS": "months"}


def read_dates(
    cells: pd.Series, date_format: str | None, start: pd.Timestamp | None, notes: list[str]
) -> pd.DatetimeIndex:
    """Return the date in each cell. `start` gives the century, if the years have two digits."""
    if date_format is None and (iso := _as_iso(cells)) is not None:
        return iso
    if date_format is not None:
        dates, short_years = _by_format(cells, date_format), "%y" in date_format
    else:
        dates, short_years = _by_shape(_spans_as_years(cells, notes))
    if short_years:
        dates = _in_their_century(dates, cells, start, notes)
    return dates if date_format is not None else with_times_of_day(dates, cells, notes)


def of_one_precision(cells: pd.Series, frequency: str | None) -> list[bool]:
    """Say which rows to keep, where yearly, quarterly and monthly figures share one column."""
    known = {shape: _precision(readings[0]) for shape, readings in READINGS.items() if readings}
    patterns = list(map(pattern_of, cells))
    by_pattern = {pattern: known.get(split_date(pattern)[0]) for pattern in set(patterns)}
    precisions = [by_pattern[pattern] for pattern in patterns]
    found = [name for name in _PRECISION_OF_FREQUENCY.values() if precisions.count(name) > 1]
    if len(found) < 2:
        return [True] * len(cells)
    wanted = _PRECISION_OF_FREQUENCY.get(frequency or "")
    if wanted not in found:
        kinds = [{"frequency": f"{name[:-1]}ly"} for name in found]
        cure = SuggestedArguments("Choose one kind with {}.", kinds, each=True)
        raise AmbiguousFile(f"The file has rows for {' and for '.join(found)}.", cure)
    return [precision == wanted or precision not in found for precision in precisions]


def _precision(reading: str) -> str:
    return next((name for part, name in _PRECISIONS.items() if part in reading), "years")


def _as_iso(cells: pd.Series) -> pd.DatetimeIndex | None:
    """A short cut for long files, which are nearly always dated in this way."""
    patterns = set(map(pattern_of, cells))
    if len(cells) < 1000 or not all(
        re.fullmatch(r"9999-99-99([T ]99:99(:99)?)?", p) for p in patterns
    ):
        return None
    dates = pd.DatetimeIndex(pd.to_datetime(cells, format="ISO8601", errors="coerce")).as_unit("us")
    if dates.hasnans:
        return None
    return dates.normalize() if (dates - dates.normalize()).nunique() == 1 else dates


def _by_format(cells: pd.Series, date_format: str) -> pd.DatetimeIndex:
    dates = pd.to_datetime(cells, format=date_format, errors="coerce", utc=True)
    if dates.isna().any():
        raise ValueError(
            f"{quote(cells, int(dates.isna().argmax()))} does not fit "
            f"date_format={date_format!r}. Correct the one or the other."
        )
    return pd.DatetimeIndex(dates).tz_localize(None).as_unit("us")


def _spans_as_years(cells: pd.Series, notes: list[str]) -> pd.Series:
    """Date 2010-11, 2011-12, ... by their first years, and not as November, December, ..."""
    for cell in cells:
        span = re.fullmatch(r"(?:FY ?)?(\d{4})[-/–](\d\d|\d{4})", cell)
        if not span or (int(span[1]) + 1 - int(span[2])) % 100:
            return cells
    notes.append(f"Years such as {cells.iloc[0]} are dated 1 January of the first of the two.")
    return cells.map(lambda cell: cell.removeprefix("FY").strip()[:4])


def _by_shape(cells: pd.Series) -> tuple[pd.DatetimeIndex, bool]:
    parts = [split_date(cell) for cell in cells]
    shapes = [shape for shape, _ in parts]
    _require_alike(shapes, cells)
    candidates: dict[str, pd.DatetimeIndex] = {}
    furthest = 0
    for order in ("dmy", "mdy", "ymd"):
        readings = {shape: _reading(shape, order) for shape in set(shapes)}
        dates = _until_impossible([(readings[shape], numbers) for shape, numbers in parts])
        furthest = max(furthest, len(dates))
        if len(dates) == len(cells):
            index = as_dates(dates).as_unit("us")
            if not any(index.equals(other) for other in candidates.values()):
                candidates[order] = index
        if all(len(READINGS[shape]) == 1 for shape in readings):
            break
    if not candidates:
        raise ValueError(
            f"{quote(cells, furthest)} is not a date, if read like those above. {DESCRIBE}"
        )
    if "nnn" in shapes and len(candidates) > 1 and "-" not in cells.iloc[0]:
        candidates.pop("ymd", None)  # 20/01/31 is rare enough to need no question
    chosen = _most_regular(candidates, cells, shapes)
    if len(set(shapes)) > 1 and {"nnY", "nnn"} & set(shapes) and not _in_order(chosen):
        raise ValueError(
            f"The dates are written in two ways, and are out of order. A spreadsheet may have "
            f"swapped day and month in some: look at {quote(cells, shapes.index(min(shapes)))}. "
            "Write them all in one way."
        )
    return chosen, any("y" in READINGS[shape][0] for shape in set(shapes))


def _require_alike(shapes: list[str], cells: pd.Series) -> None:
    precisions = {s: _precision(READINGS[s][0]) for s in set(shapes) if READINGS.get(s)}
    for position, shape in enumerate(shapes):
        if shape not in precisions:
            cures = [] if precisions else [IGNORE]  # a few bad dates are better corrected
            raise AmbiguousFile(f"{quote(cells, position)} is not a whole date. {DESCRIBE}", *cures)
        if precisions[shape] != precisions[shapes[0]]:
            raise ValueError(
                f"The dates mix {precisions[shapes[0]]} with {precisions[shape]}: "
                f"{quote(cells, 0)}, but {quote(cells, position)}. Correct or delete the odd row."
            )


def _reading(shape: str, order: str) -> str | None:
    readings = READINGS[shape]
    fitting = [reading for reading in readings if len(readings) == 1 or reading.lower() == order]
    return fitting[0] if fitting else None


def _until_impossible(rows: list[tuple[str | None, list[int]]]) -> list[date]:
    dates = []
    for reading, numbers in rows:
        try:
            dates.append(_date(dict(zip(reading or "", numbers, strict=True))))
        except ValueError:
            break
    return dates


def _date(part: dict[str, int]) -> date:
    if "z" in part or not 1000 <= (year := part.get("Y", 2000 + part.get("y", 0))) < 3000:
        raise ValueError("not a year")
    if "w" in part:
        return date.fromisocalendar(year, part["w"], 1)
    month = 3 * part["q"] - 2 if "q" in part else 6 * part["h"] - 5 if "h" in part else 1
    return date(year, part.get("m", month), part.get("d", 1))


def _most_regular(
    candidates: dict[str, pd.DatetimeIndex], cells: pd.Series, shapes: list[str]
) -> pd.DatetimeIndex:
    """Accept a reading only if it gives evenly spaced dates and no other comes close."""
    if len(candidates) == 1:
        return next(iter(candidates.values()))
    filled = {}
    for order, dates in candidates.items():
        distinct = dates.unique().sort_values()
        frequency, distinct = natural_frequency(distinct)
        filled[order] = fullness(distinct, frequency)
    best, runner_up = sorted(filled, key=lambda order: -filled[order])[:2]
    if filled[best] >= 0.75 and filled[runner_up] < 0.25:
        return candidates[best]
    position = int((candidates[best] != candidates[runner_up]).argmax())
    mark = re.findall(r"\d(\D+)", cells.iloc[position])[0]
    year = "Y" if "Y" in shapes[position] else "y"
    cures = []
    for order, dates in candidates.items():
        form = mark.join("%" + part for part in order.replace("y", year))
        choice = {"date_format": form + clock_format(cells.iloc[position])}
        cures.append(
            SuggestedArguments(f"Pass {{}} if it is {dates[position]:%d %B %Y}.", [choice])
        )
    raise AmbiguousFile(
        f"A date such as {quote(cells, position)} can be read in several ways.", *cures
    )


def _in_order(dates: pd.Index) -> bool:
    return dates.is_monotonic_increasing or dates.is_monotonic_decreasing


def _in_their_century(
    dates: pd.DatetimeIndex, cells: pd.Series, start: pd.Timestamp | None, notes: list[str]
) -> pd.DatetimeIndex:
    """Let 99 run on into 00, and end the series by about today unless `start` says otherwise."""
    steps = (pd.Series(dates.year).diff().fillna(0).astype(int) + 50) % 100 - 50
    years = dates.year[0] + steps.cumsum()
    if start is None:
        years += 100 * ((date.today().year + 5 - years.max()) // 100)
    else:
        years += 100 * round((start.year - years.min()) / 100)
    try:
        moved = as_dates([d.replace(year=y) for d, y in zip(dates, years, strict=True)])
    except ValueError:
        raise ValueError(
            "29 February falls in a common year. Give the century in start=."
        ) from None
    shape, numbers = split_date(cells.iloc[0])
    whole_dates = len(numbers) == 3 and not any("Y" in split_date(cell)[0] for cell in cells)
    unordered = not whole_dates and not _in_order(moved)
    # Jan-01, Jan-02, ... are more likely the days of a month than the Januaries of many years.
    if unordered or (shape in ("bn", "nb") and start is None and not _has_years(moved, cells)):
        raise AmbiguousFile(
            f"The dates, such as {quote(cells, 0)}, have no year, or a two-digit year and no "
            "clear order. Write the years in full.",
            IGNORE,
        )
    if start is None:
        notes.append(
            f"The two-digit years were read as {years.min()} to {years.max()}. "
            "If that is the wrong century, give the first date as start=."
        )
    return moved.as_unit("us")


def _has_years(dates: pd.DatetimeIndex, cells: pd.Series) -> bool:
    two_digits = all(re.search(r"\d\d", cell) for cell in cells)
    return two_digits and (len(set(dates.month)) > 1 or (dates.year % 100).max() > 31)
