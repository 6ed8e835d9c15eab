"""The plain records in which every LMS's module speaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol

from tslab.classroom.lms.sheets import Sheet

Row = list[str | float | None]
ANONYMOUS = "anon_"  # begins the id of work that an LMS does not yet give a name to


@dataclass(frozen=True)
class Origin:
    """What a name in an LMS's zip says of one file.

    `who` is the LMS's id of a student, and `name` a student's or a group's. `upload` grows with
    each file that the LMS receives. `return_as` begins the name of a file that it would take back.
    """

    via: str
    who: str
    path: str
    name: str = ""
    time: datetime | None = None  # without a zone where the LMS gives none
    late: bool = False
    upload: int = 0
    return_as: str = ""


class Sent(Protocol):
    """How an attempt came, as its `Origin` said. `group` is set on a partner's or group's work."""

    via: str
    who: str
    name: str
    return_as: str
    group: str


@dataclass(frozen=True)
class Identity:
    """All that can tell which row of a sheet is a student's.

    `ids` are all that they are known by, in lower case. `numbers` are the participant numbers that
    sheets have given them, and `sent` has their attempts at this assignment, oldest first.
    """

    student: str
    first_name: str = ""
    last_name: str = ""
    ids: frozenset[str] = frozenset()
    lms_user_id: str = ""
    numbers: frozenset[str] = frozenset()
    sent: Sequence[Sent] = ()
    group: str = ""


@dataclass(frozen=True)
class Score(Identity):
    """One student's result. `caveat` says why it is not final, and is otherwise empty."""

    value: float | None = None
    caveat: str = ""
    is_excused: bool = False
    is_penalised: bool = False
    has_extension: bool = False
    is_chosen: bool = False


@dataclass(frozen=True)
class Form:
    """A downloaded sheet, cut down to what goes back, with the `column` that takes the scores.

    `caution` is anything that the instructor should check as the LMS imports it.
    """

    sheet: Sheet
    column: int
    out_of: float | None
    caution: str = ""
