"""Find the columns that say when each row was observed, and join them into one."""

import re
from dataclasses import dataclass

import pandas as pd

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.reading.cells import TOTAL, Kind, listing, quote, season_of, usual_kind
from tslab.data.reading.date_shapes import CLOCK
from tslab.data.reading.dates import DESCRIBE, IGNORE
from tslab.data.reading.headings import Letter, role_of
from tslab.data.reading.numeric_times import YEAR, as_date_text

_MONTHS = [f"M{month:02}" for month in range(1, 13)]
_QUARTERS = ["Q1", "Q2", "Q3", "Q4"]


@dataclass(frozen=True)
class Times:
    """The columns used, and each row's date as text. A row that is a yearly total has none."""

    columns: list[str]
    text: pd.Series


def find_times(
    table: pd.DataFrame, names: list[str], chosen: bool, date_format: str | None, notes: list[str]
) -> Times | None:
    """Look for dates among the named columns, which the user may have `chosen` as the times."""
    if date_format is not None:
        return _fitting_a_format(table, names, chosen, date_format)
    kinds = {name: usual_kind(table[name]) for name in names}
    dated = [name for name in names if kinds[name] is Kind.DATE]
    varying = [name for name in dated if table[name].nunique() > 1]
    if len(varying) > 1:
        cure = SuggestedArguments("Choose one, as in {}.", [{"time": name} for name in varying])
        raise AmbiguousFile(f"Several columns hold dates: {listing(varying)}.", cure)
    if varying:
        return _with_clock(table, names, varying[0])
    for name in names:
        if kinds[name] is Kind.NUMBER and (
            times := _from_numbers(table, names, name, chosen, notes)
        ):
            return times
    return _with_clock(table, names, dated[0]) if dated else None


def is_counter(cells: pd.Series) -> bool:
    """Say whether a column only numbers the rows."""
    if not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
        return False
    return set(cells.astype(int).diff().dropna()) in ({1}, {-1})


def season_columns(names: list[str], frequency: str | None, notes: list[str]) -> dict[str, str]:
    """If each row is a year with a column for each month or quarter, say which is which."""
    named = {name: season for name in names if (season := season_of(name))}
    if len(named) < 3:
        numbered = [name for name in names if name.isdecimal()]
        unnamed = [name for name in names if isinstance(name, Letter)]
        seasons = {"MS": _MONTHS, "QS": _QUARTERS}.get(frequency or "", [])
        if [int(name) for name in numbered] == list(range(1, 13)):
            return dict(zip(numbered, _MONTHS, strict=True))
        if seasons and len(unnamed) == len(seasons) + 1:
            notes.append(f"Column {unnamed.pop()} was taken for a yearly figure, and left out.")
        return dict(zip(unnamed, seasons, strict=True)) if len(unnamed) == len(seasons) else {}
    order = list(named.values())
    if order != sorted(set(order)) or not (set(order) <= set(_MONTHS) or order == _QUARTERS):
        raise ValueError(
            f"The columns {listing(named)} do not run through one calendar year, so the year of "
            "each is unclear. Rearrange the table with one row for each date, or pick one column=."
        )
    return named


def _fitting_a_format(table: pd.DataFrame, names: list[str], chosen: bool, form: str) -> Times:
    if chosen:
        return Times(names, table[names].agg(" ".join, axis=1))
    fits = {
        name: pd.to_datetime(table[name][:50], format=form, errors="coerce", utc=True).nunique()
        for name in names
    }
    best = max(names, key=lambda name: fits[name])
    if not fits[best]:
        raise ValueError(f"No column fits date_format={form!r}.")
    timed = _with_clock(table, names, best)
    if len(timed.columns) > 1:
        both = [
            {"time": timed.columns, "date_format": f"{form} %H{rest}"}
            for rest in (":%M", ":%M:%S", "")
        ]
        raise AmbiguousFile(
            "The time of day is in a column of its own.", SuggestedArguments("Pass {}.", both)
        )
    return timed


def _with_clock(table: pd.DataFrame, names: list[str], date: str) -> Times:
    return _add_clock(table, names, Times([date], table[date]))


def _add_clock(table: pd.DataFrame, names: list[str], times: Times) -> Times:
    if times.text.is_unique:  # the dates alone tell the rows apart
        return times
    for name in names:
        cells = table.loc[times.text.index, name]
        if CLOCK.match(cells.iloc[0]):
            return Times([*times.columns, name], times.text + " " + cells)
        if role_of(name) == "hour" and cells.iloc[0].isdigit():
            return Times([*times.columns, name], times.text + " " + cells + ":00")
    return times


def _from_numbers(
    table: pd.DataFrame, names: list[str], name: str, chosen: bool, notes: list[str]
) -> Times | None:
    """Take numbers as dates if their heading says so, or if they come first and run in order."""
    announced = chosen or role_of(name) not in (None, "count")
    before = names[: names.index(name)]
    leading = all(usual_kind(table[b]) is not Kind.NUMBER or is_counter(table[b]) for b in before)
    if not announced and not (leading and len(table.columns) > len(before) + 1):
        return None
    cells = table[name]
    years = cells.replace("", None).ffill().fillna("")  # a year is often written only once
    if sum(bool(re.fullmatch(YEAR, year)) for year in years) > len(years) / 2:
        if parts := _year_and_parts(table, names, name, years, chosen):
            return parts
        text, order = cells, pd.to_numeric(cells, errors="coerce").dropna()
        steps = order.diff().abs()
        if not announced and (order.nunique() < 2 or steps[steps > 0].mode()[0] not in (1, 5, 10)):
            return None
    else:
        text = as_date_text(cells, chosen or role_of(name) in ("time", "month"), notes)
        if text is None:
            return None
        order = text.map(lambda date: re.sub(r"\b(\d)\b", r"0\1", date))
    if not announced:
        order = order[
            (order.index.to_series().diff() > 2).cumsum() == 0
        ]  # the first of several tables
        if not (order.is_monotonic_increasing or order.is_monotonic_decreasing):
            return None
        if not isinstance(name, Letter):
            notes.append(f"The column {name!r} was read as dates. If it is not, pass time=False.")
    return _add_clock(table, names, Times([name], text))


def _year_and_parts(
    table: pd.DataFrame, names: list[str], year: str, years: pd.Series, chosen: bool
) -> Times | None:
    """Join the years to a column of months, quarters or weeks, and then to one of days."""
    rest = [name for name in names if name != year]
    after = names[names.index(year) + 1 :]
    for name in rest:
        role, cells = role_of(name), table[name]
        numbers = {int(cell) for cell in cells if re.fullmatch(r"\d\d?", cell)}
        if usual_kind(cells) is Kind.SEASON:
            seasons = cells.map(lambda cell: season_of(cell) or cell)
        elif role in ("month", "quarter", "week") and numbers:
            if role != "month" and "month" in map(role_of, rest):
                continue
            seasons = role[0].upper() + cells
        elif (
            name in after[:1]
            and (chosen or isinstance(name, Letter) or role == "time")
            and _cycles(cells)
        ):
            seasons = ("M" if max(numbers) > 4 else "Q") + cells
        else:
            continue
        kept = [not TOTAL.search(f"{a} {b}") for a, b in zip(cells, seasons, strict=True)]
        if not any(kept):
            continue
        times = Times([year, name], (years + " " + seasons)[kept])
        return _with_days(table, names, times) if seasons.iloc[0][:1] == "M" else times
    return None


def _cycles(cells: pd.Series) -> bool:
    """Say whether the numbers go round 1 to 12, or 1 to 4, as months and quarters do."""
    if not all(re.fullmatch(r"\d\d?", cell) for cell in cells):
        return False
    numbers = cells.astype(int)
    period = 12 if numbers.max() > 4 else 4
    steps = numbers.diff().dropna()
    steps = steps[steps != 0] % period
    onward = max((steps == step).mean() for step in (1, period - 1))
    # Only the return to 1 tells four quarters from the first four months.
    return numbers.between(1, 12).all() and numbers.max() >= 4 and len(steps) > 3 and onward > 0.8


def _with_days(table: pd.DataFrame, names: list[str], months: Times) -> Times:
    following = names[names.index(months.columns[1]) + 1 :][:1]
    for name in names:
        days = table.loc[months.text.index, name]
        unnamed = name in following and isinstance(name, Letter) and name != table.columns[-1]
        unnamed = unnamed and not months.text.is_unique
        if (role_of(name) == "day" or unnamed) and re.fullmatch(r"\d\d?", days.iloc[0]):
            return _add_clock(
                table, names, Times([*months.columns, name], months.text + " " + days)
            )
    return months


def refuse_unread_times(table: pd.DataFrame, names: list[str], chosen: bool) -> None:
    """Raise a ValueError if a column looks like times, though it could not be read as such."""
    for name in names:
        cells, kind = table[name], usual_kind(table[name])
        with_digits = (
            kind is Kind.TEXT and sum(bool(re.search(r"\d", c)) for c in cells) > len(cells) / 2
        )
        announced = role_of(name) not in (None, "count")
        if chosen or announced or kind is Kind.SEASON or (with_digits and cells.nunique() > 1):
            raise AmbiguousFile(
                f"The column {name!r} seems to hold times, such as {quote(cells, 0)}, but they "
                f"could not be read. {DESCRIBE}",
                IGNORE,
            )
