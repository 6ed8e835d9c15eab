"""The plain records in which every LMS's module speaks."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import Protocol

from tslab.classroom.lms.sheets import Sheet

Row = list[str | float | None]
ANONYMOUS = "anon_"  # begins the id of work that an LMS does not yet give a name to


class IdKind(Enum):
    """What an `Origin.who` is."""

    LOGIN = auto()  # a student's id or address as the roster has it, or a group's name
    USER_NUMBER = auto()  # the roster's `lms_user_id`
    NUMBER_AND_NAME = auto()  # a number that the roster may lack, believed only with the name


@dataclass(frozen=True)
class Download:
    """The paths in a zip or a folder, a way to read a file, and the class's ids and groups."""

    paths: Sequence[str]
    text: Callable[[str], str]
    known: Collection[str]


@dataclass(frozen=True)
class Origin:
    """What a download says of one file. Files with the same `who` and `time` are one attempt.

    `path` is the student's own name for the file, and `name` is the student's or a group's.
    `upload` grows with each file that the LMS receives. `return_as` begins the path of a file that
    it would take back. `concern` is a sentence for the instructor. Intake fills in `via`.
    """

    who: str
    path: str
    name: str = ""
    time: datetime | None = None  # without a zone where the LMS gives none
    late: bool = False
    is_anonymous: bool = False
    upload: int = 0
    return_as: str = ""
    concern: str = ""
    via: str = "folder"


@dataclass(frozen=True)
class Timing:
    """One row of an LMS's sheet of times. `submitted` and `extension` are dates as written."""

    name: str
    submitted: str
    extension: str = ""
    is_draft: bool | None = None
    group: str = ""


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

    `student` is the id that they are stored under, and `login` is that id as it was given. `ids`
    are all that they are known by, in lower case. `numbers` are the participant numbers that sheets
    have given them, and `sent` has their attempts at this assignment, oldest first.
    """

    student: str
    login: str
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
class ScoreSheet:
    """A downloaded sheet, cut down to what goes back, with the `column` that takes the scores.

    `above` has any rows that go before the headings. `caution` is anything that the instructor
    should check as the LMS imports it.
    """

    sheet: Sheet
    column: int
    out_of: float | None
    caution: str = ""
    above: Sequence[Row] = ()
