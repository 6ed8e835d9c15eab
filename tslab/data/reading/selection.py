"""Choose the rows and the column that make up one series."""

import re
from dataclasses import dataclass

import pandas as pd

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.reading.cells import Kind, listing, usual_kind
from tslab.data.reading.dates import of_one_precision
from tslab.data.reading.headings import Letter, find_column, role_of
from tslab.data.reading.layout import OTHER_DELIMITER, Found
from tslab.data.reading.numeric_times import YEAR
from tslab.data.reading.request import Request
from tslab.data.reading.time_columns import (
    Times,
    find_times,
    is_counter,
    refuse_unread_times,
    season_columns,
)
from tslab.data.reading.undated import find_steps


@dataclass(frozen=True)
class Picked:
    """The text of one series. It has dates, or steps, or neither.

    `others` has the other cells of its rows. `figures` has its own column and then the others,
    from every row of the file, to show how that writes numbers.
    """

    name: str | None
    cells: pd.Series
    dates: pd.Series | None
    steps: pd.Series | None
    time_columns: list[str]
    others: pd.DataFrame
    figures: pd.DataFrame


def pick_series(found: Found, request: Request, notes: list[str]) -> Picked:
    """Decide which cells hold the values, and which say when they were observed."""
    table, places, date_format = _rows_wanted(found, request), found.places, request.date_format
    column = None if request.column is None else find_column(request.column, places, "column")
    for name in [request.column, *(request.time or []), *request.where]:
        if (
            f"column {name}" in places.values()
            and name not in places
            and str(name).lower() in places
        ):
            notes.append(f"{name!r} was taken as a heading. For the letter, write 'column {name}'.")
    chosen, searched = bool(request.time), [name for name in places if name != column]
    if request.time is not None or len(places) == 1:
        searched = [
            find_column(name, places, "time") for name in request.time or [] if len(places) > 1
        ]
    times = find_times(table, searched, chosen, date_format, notes) if searched else None
    steps = find_steps(table, searched, chosen) if times is None else None
    used = times.columns if times else [steps] if steps else []
    unused = [name for name in searched if name not in used]
    if not used or (chosen and any(usual_kind(table[name]) is Kind.NUMBER for name in unused)):
        refuse_unread_times(table, unused, chosen)
    rest = table.drop(columns=used)

    by_year = times is not None and column is None and re.fullmatch(YEAR, times.text.iloc[0])
    seasons = season_columns(list(rest.columns), request.frequency, notes) if by_year else {}
    if times and seasons:
        cells = pd.concat([table[name] for name in seasons])
        dates = pd.concat([times.text + " " + season for season in seasons.values()])
        others = rest.drop(columns=list(seasons)).loc[dates.index]
        return Picked(None, cells, dates, None, used, others, found.table[[*seasons, *others]])

    column = column or _value_column(table, list(rest.columns), times, used)
    name = None if isinstance(column, Letter) else column
    others = rest.drop(columns=column, errors="ignore")
    figures = found.table[[column, *others]]
    if times is None:
        return Picked(
            name, table[column], None, table[steps] if steps else None, used, others, figures
        )
    dates = (
        times.text if date_format else times.text[of_one_precision(times.text, request.frequency)]
    )
    return Picked(
        name, table.loc[dates.index, column], dates, None, used, others.loc[dates.index], figures
    )


def _rows_wanted(found: Found, request: Request) -> pd.DataFrame:
    table = found.table
    for heading, wanted in request.where.items():
        cells = table[find_column(heading, found.places, "where")]
        if not (cells == str(wanted)).any():
            raise ValueError(
                f"No row has {wanted!r} under {heading!r}. It holds {listing(cells.unique())}."
            )
        table = table[cells == str(wanted)]
    return table


def _value_column(
    table: pd.DataFrame, names: list[str], times: Times | None, used: list[str]
) -> str:
    """Return the only column of measurements, or raise a AmbiguousFile that lists the choices."""
    numeric = [name for name in names if _holds_figures(table[name])]
    if len(table.columns) == 1 and role_of(names[0]) == "year":
        numeric = []  # times, with nothing beside them
    choices = [name for name in numeric if not _only_labels_rows(table, name, used)] or numeric
    choices = [
        name for name in choices if not (times and _repeats_the_date(table[name], times))
    ] or choices
    varying = [name for name in choices if table[name].nunique() > 1]
    if len(varying) == 1 and varying[0].lower() in ("value", "obs_value", "wert"):
        return varying[0]  # an agency's long table, in which the other numbers are codes
    if len(choices) == 1:
        return choices[0]
    if not choices:
        raise AmbiguousFile(
            "No column of values was found. Name one with column=.", OTHER_DELIMITER
        )
    examples = sorted(varying or choices, key=lambda name: _may_be_a_code(table[name], times))
    cures = [
        SuggestedArguments("Choose one, as in {}.", [{"column": name} for name in examples[:6]])
    ]
    if all(isinstance(name, Letter) for name in choices):
        if not used and len(choices) == 2:
            cures.insert(
                0,
                SuggestedArguments(
                    "If each row is one number with a comma in it, pass {}.", [{"delimiter": ";"}]
                ),
            )
        elif times and re.fullmatch(YEAR, times.text.iloc[0]) and len(choices) in (4, 12, 13):
            by_year = [{"frequency": "quarterly" if len(choices) == 4 else "monthly"}]
            cures = [
                SuggestedArguments(
                    "If each row is one year of a series, pass {}. If not, name a column=.", by_year
                )
            ]
    raise AmbiguousFile(f"The file has several columns of values: {listing(choices)}.", *cures)


def _may_be_a_code(cells: pd.Series, times: Times | None) -> bool:
    """Where times repeat, whole numbers that recur or count up are more likely labels than data."""
    if role_of(cells.name) or not times or times.text.is_unique:
        return bool(role_of(cells.name))
    whole = cells.str.fullmatch(r"\d{1,9}").all()
    return whole and (cells.nunique() <= len(cells) / 2 or cells.astype(int).diff().median() == 1)


def _repeats_the_date(cells: pd.Series, times: Times) -> bool:
    """Say whether a column is the date again, as 2003.0123 or 20030105 is."""
    pairs = zip(cells[times.text.index], times.text, strict=True)
    return len(cells) > 2 and all(re.match(YEAR, cell) and cell[:4] in date for cell, date in pairs)


def _holds_figures(cells: pd.Series) -> bool:
    """Count a column such as "12 kg" too, so that another is not chosen in its place."""
    kind = usual_kind(cells)
    figures = sum(bool(re.match(r"\W{0,2}\d[\d.,]*(\s?[^\d:]*)$", cell)) for cell in cells[:200])
    return kind is Kind.NUMBER or (kind is Kind.TEXT and figures > len(cells[:200]) / 2)


def _only_labels_rows(table: pd.DataFrame, name: str, times: list[str]) -> bool:
    if role_of(name) in ("year", "quarter", "month", "week", "day", "hour") and times:
        return all(re.fullmatch(r"\d{0,4}", cell) for cell in table[name])
    first = name == table.columns[0]
    if first and times and isinstance(name, Letter) and all(map(str.isdecimal, table[name])):
        return table[name].astype(float).is_monotonic_increasing and table[name].is_unique
    return (first or role_of(name) is not None) and is_counter(table[name])
