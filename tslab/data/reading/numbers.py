"""Read a column of numbers. The whole column decides whether 1,234 is more or less than two."""

import re
from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from tslab.data.decoding import StoredNumber
from tslab.data.decoding.ambiguity import AmbiguousFile, SuggestedArguments
from tslab.data.reading.cells import ABSENT, NUMBER, Kind, kind_of, listing, pattern_of, quote

_GROUPED = r"(?:\d*|[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d?(?:G\d\d)+G\d{3})"  # the last is Indian
_WRITTEN_WITH = {
    ".": re.compile(_GROUPED.replace("G", r"[,'’\s]") + r"(?:\.\d*)?"),
    ",": re.compile(_GROUPED.replace("G", r"[.'’\s]") + r"(?:,\d+)?"),
}
_CODES_FOR_MISSING = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999, 999.9, 9999, 9999.9)
_CODE = re.compile(r"-1|-9+(\.9+)?|99+(\.9+)?|-?(777+|888+)|-?3276[78]")
_MULTIPLIERS = {"k": "e3", "K": "e3", "M": "e6", "B": "e9", "bn": "e9"}


def read_numbers(
    cells: pd.Series,
    decimal: str | None,
    delimiter: str | None,
    figures: pd.DataFrame,
    notes: list[str],
) -> np.ndarray:
    """Return the cells as floats. `figures` is their whole column, and then the file's others."""
    patterns = set(map(pattern_of, cells))
    if decimal != "," and all(re.fullmatch(r"-?9{1,30}(\.9+)?", pattern) for pattern in patterns):
        thousands = all(re.fullmatch(r"-?9+|-?9{1,3}\.999", pattern) for pattern in patterns)
        if not thousands:  # plain numbers, with nothing to decide
            return np.array(list(map(float, cells)))
    values = np.full(len(cells), np.nan)
    written: dict[int, re.Match[str]] = {}
    for position, cell in enumerate(cells):
        if isinstance(cell, StoredNumber):
            values[position] = float(cell)
        elif kind_of(cell) not in ABSENT:
            written[position] = _as_number(cell) or _refuse_text(cells, position)
    _check_units_and_flags(written, cells, notes)
    decimal = decimal or _decimal_mark(written, cells, delimiter, figures, notes)
    for position, number in written.items():
        if not _WRITTEN_WITH[decimal].fullmatch(number["digits"]):
            raise AmbiguousFile(
                f"{quote(cells, position)} is not a number if {decimal!r} is the decimal mark.",
                SuggestedArguments(
                    "Correct it, or pass {}.", [{"decimal": ".,".replace(decimal, "")}]
                ),
            )
        values[position] = _value(number, decimal)
    if np.isinf(values).any():
        raise ValueError(f"{quote(cells, int(np.isinf(values).argmax()))} is too large a number.")
    return values


def without_codes(
    values: np.ndarray, codes: Collection[float] | None, notes: list[str]
) -> np.ndarray:
    """Blank the numbers that stand for "missing". If none are named, point out the likely ones."""
    if codes is not None:
        return np.where(np.isin(values, list(codes)), np.nan, values)
    seen = values[~np.isnan(values)]
    distinct = np.unique(seen)
    ends = {*distinct[:2], *distinct[-2:], *np.intersect1d(distinct, _CODES_FOR_MISSING)}
    odd = [value for value in ends if _CODE.fullmatch(f"{value:.10g}")]
    others = seen[~np.isin(seen, odd)]
    far = [v for v in odd if len(others) and abs(v) > 1.5 * (others * np.sign(v)).max()]
    sure = [v for v in far if v in _CODES_FOR_MISSING]
    # Such numbers as -1 and 999 are often real, unless they recur or the rest are counts.
    counts = not (others % 1).any()
    likely = [v for v in far if len(others) > 4 and (counts or (seen == v).sum() > 1)]
    if not (sure or likely):
        return values
    listed = [int(v) if v % 1 == 0 else float(v) for v in sorted({*sure, *likely})]
    question = AmbiguousFile(
        f"The value {listing(listed)} is unlike the others, and is a common code for missing.",
        SuggestedArguments("Pass {} if it is that.", [{"missing": listed}]),
        SuggestedArguments("Pass {} if it is real.", [{"missing": []}]),
    )
    if sure:
        raise question
    notes.append(str(question))
    return values


def _as_number(cell: str) -> re.Match[str] | None:
    number = NUMBER.fullmatch(cell) if len(cell) < 400 else None
    if number is None:
        return None
    signs = [number[part] for part in ("open", "sign", "late_sign", "last_sign") if number[part]]
    return number if len(signs) <= 1 and ("(" in signs) == bool(number["close"]) else None


def _refuse_text(cells: pd.Series, position: int) -> re.Match[str]:
    bad = [cell for cell in cells.unique() if kind_of(cell) not in ABSENT and not _as_number(cell)]
    more = f" The same goes for {listing(cell[:60] for cell in bad[1:])}." if len(bad) > 1 else ""
    few = len(bad) <= 12 and (len(bad) == 1 or cells.isin(bad).mean() < 0.5)
    raise AmbiguousFile(
        f"{quote(cells, position)} is not a number.{more} Correct that in the file.",
        SuggestedArguments(
            "Or, if the value is missing there, pass {}.", [{"missing": bad}] if few else []
        ),
    )


def _value(number: re.Match[str], decimal: str) -> float:
    digits = re.sub(rf"[^\d{decimal}]", "", number["digits"]).replace(",", ".")
    size = float(digits + _MULTIPLIERS.get(number["exponent"], number["exponent"] or ""))
    sign = number["open"] or number["sign"] or number["late_sign"] or number["last_sign"] or "+"
    return size if sign == "+" else -size


def _check_units_and_flags(
    written: dict[int, re.Match[str]], cells: pd.Series, notes: list[str]
) -> None:
    units = {number["before"] or number["after"]: at for at, number in written.items()}
    stored = next((at for at, cell in enumerate(cells) if isinstance(cell, StoredNumber)), None)
    if stored is not None:
        units[None] = stored
    if "%" not in units:  # a currency is often shown only once, but 5% is not 5
        units.pop(None, None)
    if len(units) > 1:
        first, second = sorted(units.values())[:2]
        raise ValueError(
            f"The column mixes units: {quote(cells, first)}, but {quote(cells, second)}. "
            "Convert them all to one."
        )
    if short := [at for at, number in written.items() if number["exponent"] in _MULTIPLIERS]:
        notes.append(f"K, M and B were read as 1e3, 1e6 and 1e9, as in {quote(cells, short[0])}.")
    if flagged := [position for position, number in written.items() if number["flag"]]:
        notes.append(
            f"{len(flagged)} value(s) carry a flag, such as {quote(cells, flagged[0])}. "
            "The numbers were kept and the flags dropped."
        )


def _decimal_mark(
    written: dict[int, re.Match[str]],
    cells: pd.Series,
    delimiter: str | None,
    figures: pd.DataFrame,
    notes: list[str],
) -> str:
    if mark := _only_possible_mark(written.values()):
        return mark
    doubtful = [at for at, number in written.items() if re.search("[.,]", number["digits"])]
    doubtful = [at for at in doubtful if _WRITTEN_WITH["."].fullmatch(written[at]["digits"])]
    if not doubtful:
        return "."
    if mark := _only_possible_mark(_numbers_in(figures)):
        return mark
    example = written[doubtful[0]]
    if example["before"] in ("$", "£"):
        return "."
    seen = "." if "." in example["digits"] else ","
    column = [*written.values(), *_numbers_in(figures.iloc[:, :1])]
    hundreds = any(re.fullmatch(r"\d{3}", number["digits"]) for number in column)
    small = all(len(written[at]["digits"]) < len("100.000") for at in doubtful)
    if seen == "." and delimiter in (",", " ") and not (hundreds and small):
        return "."
    size, other = _value(example, seen), ".,".replace(seen, "")
    both = f"Pass {{}} if it is {size:g}, or decimal={other!r} if it is {1000 * size:.0f}."
    cause = f"{quote(cells, doubtful[0])} can be read in two ways."
    question = AmbiguousFile(cause, SuggestedArguments(both, [{"decimal": seen}]))
    custom = {(",", ","): ".", (",", ";"): ",", (".", "\t"): ".", (".", "|"): "."}
    usual = custom.get((seen, delimiter or ""))
    if usual is None or (usual == seen and hundreds and small):
        raise question
    notes.append(
        f"{question} It was read as {_value(example, usual):g}, as is usual between {delimiter!r}s."
    )
    return usual


def _numbers_in(table: pd.DataFrame) -> Iterator[re.Match[str]]:
    cells = (cell for _, column in table.items() for cell in column.unique())
    written = (
        cell
        for cell in cells
        if kind_of(cell) is Kind.NUMBER and not isinstance(cell, StoredNumber)
    )
    return filter(None, map(_as_number, written))


def _only_possible_mark(numbers: Iterable[re.Match[str]]) -> str | None:
    for number in numbers:
        marks = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(number["digits"])]
        if len(marks) == 1:
            return marks[0]
    return None
