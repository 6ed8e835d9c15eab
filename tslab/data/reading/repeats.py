"""Find out why times repeat: part of the time is unread, or the file holds several series."""

import numpy as np
import pandas as pd

from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.reading.cells import Kind, listing, usual_kind
from tslab.data.reading.date_shapes import CLOCK
from tslab.data.reading.grid import COMBINE
from tslab.data.reading.headings import Letter, role_of
from tslab.data.reading.layout import one_of_the_tables
from tslab.data.reading.request import Request
from tslab.data.reading.selection import Picked
from tslab.data.time_index import label


def why_repeated(times: pd.Index, picked: Picked, request: Request) -> AmbiguousFile:
    """Combining rows is offered last, and only if nothing in the file tells them apart."""
    rows, at = picked.cells.index, int(times.duplicated().argmax())
    cause = f"The time {label(times, at)} is repeated, in {rows.name}s "
    cause += f"{rows[(times == times[at]).argmax()]} and {rows[at]}."
    keys, others = pd.Series(times), picked.others.reset_index(drop=True)
    left = {
        name: int(pd.concat([keys, others[name]], axis=1).duplicated().sum()) for name in others
    }
    telling = sorted((n for n in others if left[n] < keys.duplicated().sum()), key=left.__getitem__)
    parts = [name for name in telling if _is_part_of_the_time(others[name])]
    counts = [name for name in telling if _counts_within(others[name], keys)]
    labels = [name for name in telling if name not in parts and _is_label(others[name], left[name])]
    if not (parts or labels or counts):
        tables = one_of_the_tables(rows)
        return AmbiguousFile(
            cause, tables if tables.choices and len(keys) > 1.2 * keys.nunique() else COMBINE
        )
    joined = [[*picked.time_columns, name] for name in dict.fromkeys(parts + counts)]
    unnamed = [name for name in counts if isinstance(name, Letter)]
    where = {} if parts else _one_series(keys, others[[n for n in labels if n not in unnamed]])
    apart = listing(dict.fromkeys(parts + counts + labels))
    return AmbiguousFile(
        f"{cause} The rows differ under {apart}.",
        SuggestedArguments(
            "If that is part of the time, pass {}.",
            [{"time": names} | form for names in joined for form in ({}, {"date_format": "%Y %j"})],
        ),
        SuggestedArguments(
            "If the file holds several series, choose one, as in {}.",
            [{"where": {**request.where, **where}}] if where else [],
        ),
    )


def _is_part_of_the_time(cells: pd.Series) -> bool:
    named = role_of(cells.name) not in (None, "count") and usual_kind(cells) is not Kind.DATE
    return named or usual_kind(cells) is Kind.SEASON or bool(CLOCK.match(cells.iloc[0]))


def _counts_within(cells: pd.Series, keys: pd.Series) -> bool:
    """Say whether a column counts through the rows that share a time, as days of a year do."""
    if role_of(cells.name) == "count" or not cells.str.fullmatch(r"\d{1,3}").all():
        return False
    steps = cells.astype(int).groupby(keys).diff().dropna()
    return len(steps) > 3 and (steps.abs() == 1).mean() > 0.8


def _is_label(cells: pd.Series, repeats_left: int) -> bool:
    """Text that recurs names a series. So does a number, but only if it leaves no repeats."""
    if usual_kind(cells) is Kind.NUMBER:
        return (
            not repeats_left and cells.nunique() <= len(cells) / 2 and cells.str.isdecimal().all()
        )
    return cells.nunique() < 0.8 * len(cells)


def _one_series(keys: pd.Series, labels: pd.DataFrame) -> dict[str, str]:
    """Return the labels of the longest series, unless they would pick scattered rows from one."""
    kept, where = np.ones(len(keys), dtype=bool), {}
    for name, cells in labels.items():
        if (
            keys[kept].duplicated().sum()
            > pd.concat([keys, cells], axis=1)[kept].duplicated().sum()
        ):
            where[name] = cells[kept].value_counts(sort=False).idxmax()
            kept &= (cells == where[name]).to_numpy()
    span = keys[keys.between(keys[kept].min(), keys[kept].max())]
    whole = keys[kept].nunique() >= 0.9 * span.nunique()
    return where if whole or len(keys) > 1.2 * keys.nunique() else {}
