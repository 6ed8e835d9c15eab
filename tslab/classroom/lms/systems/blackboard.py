"""Blackboard: its zip of attempts, and its Grade Center's sheet. It takes no feedback in bulk."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.sheets import ScoreColumn, Sheet
from tslab.classroom.lms.terms import Download, Origin, Row, Score, ScoreSheet

_NOTE = ".attempt.txt"  # the path given to Blackboard's own note on an attempt
_FILE = re.compile(r"([^/]+_[^/]+?)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)", re.DOTALL)
_COLUMN = re.compile(r"(.*?)\s*\[[^\[\]:]+:\s*([^\[\]]*)\]\s*(?:\|\s*(\d+))?", re.DOTALL)
_DECISION = r"\bex\b|exem|exen|excus|isen|dispens|eson|befrei|vrijge|absen|misconduct|plagia|免"
_PERCENTAGE = (
    "These are points, but the column shows percentages. Set its primary display to Score before "
    "you upload, so that Blackboard cannot take them for percentages."
)


class Blackboard(LMS):
    name_headings = ("Last Name", "First Name", "Student ID")
    delimiters = ",\t"
    new_sheet_advice = (
        "Blackboard will make a new column of text, which you must change to hold scores."
    )

    def origins(self, download: Download) -> Iterable[tuple[str, Origin]]:
        """Read `PS 1_jdoe_attempt_2026-01-30-20-30-10_ps01.ipynb`."""
        found = {}
        for match in filter(None, map(_FILE.fullmatch, download.paths)):
            with suppress(ValueError):
                time = datetime.strptime(match[2], "%Y-%m-%d-%H-%M-%S")
                found[match[0]] = Origin(match[1], match[3] or _NOTE, time=time)
        notes = {
            each.who: download.text(path) for path, each in found.items() if each.path == _NOTE
        }
        title = os.path.commonprefix([each.who for each in found.values()]).rpartition("_")[0]
        for path, each in found.items():
            who, name = _sender(each.who, title, notes.get(each.who, ""), download.known)
            yield path, replace(each, who=who, name=name)

    def new_headings(self, title: str, full: float) -> list[Row]:
        return [["Last Name", "First Name", "Username", f"{title} [Total Pts: {full:g}]"]]

    def new_row(self, score: Score, cell: str | float | None, full: float) -> Row:
        return [score.last_name, score.first_name, score.login, cell]

    def column(self, heading: str) -> ScoreColumn | None:
        match = _COLUMN.fullmatch(heading)
        if not match or match[2].startswith("up to"):  # Blackboard calculates such a column
            return None
        return ScoreColumn(
            match[1], match[3] or "", re.sub(r",(?=\d{3}\b)|\s+[^\d\s].*", "", match[2])
        )

    def score_sheet(self, sheet: Sheet, titles: Sequence[str], asked: str | None) -> ScoreSheet:
        cut = super().score_sheet(sheet, titles, asked)
        is_percentage = cut.sheet.headings[-1].partition("]")[0].endswith("Percentage")
        return replace(cut, caution=_PERCENTAGE) if is_percentage and cut.out_of != 100 else cut

    def is_status(self, cell: str) -> bool:
        """A status is a phrase such as "Needs Marking", in the course's language."""
        words = cell.casefold().partition("(")[0]
        is_phrase = re.search(r"[^\W\d]{2}\s+[^\W\d]|[\u0e00-\u0e7f\u3040-\ud7a3]{3}", words)
        return bool(is_phrase) and not re.search(_DECISION, words)


def _sender(label: str, title: str, note: str, known: Collection[str]) -> tuple[str, str]:
    """The username or group in a file's label, and the full name if the attempt's note has one.

    Title and username are joined by `_`, which either may hold.
    """
    stated = re.match(r"\W*\w+: (.*) \((.+)\)", note)
    if stated and label.endswith(f"_{stated[2]}"):
        return stated[2], stated[1]
    rest = label[len(title) :].removeprefix("_")
    # Among several labels, a known name is believed only if it leaves no more than their title.
    fitting = [name for name in known if label.endswith(f"_{name}") and len(name) >= len(rest)]
    return max(fitting, key=len, default=rest), ""
