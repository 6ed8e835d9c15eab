"""Read the submissions in nbgrader's exchange."""

import os
import re
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from tslab.classroom.intake.layouts import HandIn, tidy
from tslab.classroom.intake.uploads import in_folder
from tslab.classroom.lms.terms import Origin
from tslab.classroom.records.times import MOMENT, read_stamp, zone_called

_CLOCK_ERROR = timedelta(minutes=10)


def from_exchange(inbound: Path, assignment: str, zone: str) -> tuple[list[HandIn], list[str]]:
    """Every complete submission, oldest first, and what is wrong with each of the others."""
    found, skipped = [], []
    for path in sorted(inbound.iterdir()):
        student, is_ours, rest = path.name.partition(f"+{assignment}+")
        if not is_ours:
            continue
        if path.is_symlink() or not path.is_dir() or not student:
            skipped.append(f"{path.name} in the exchange is not a student's folder")
        elif not os.path.exists(path / "timestamp.txt"):  # nbgrader adds it after the work
            skipped.append(f"{path.name} in the exchange is unfinished, or cannot be read")
        else:
            # A plus sign sets off the random ending, and may also begin a zone such as +04.
            stamp = re.sub(r"(?<! )\+(?!\d\d:?\d\d(\+|$)).*", "", rest)
            written = datetime.fromtimestamp((path / "timestamp.txt").lstat().st_mtime, UTC)
            origin = Origin(student, "", time=_time_of(stamp, written, zone), via="exchange")
            hand_in = tidy(HandIn(origin, list(in_folder(path))), assignment)
            if origin.time is None:
                hand_in.concerns.append(
                    f"Its time, {stamp!r}, is in no certain zone. Give it with tslab due --times."
                )
            if path.stat().st_uid != inbound.stat().st_uid and (owner := _owner(path)) != student:
                hand_in.concerns.append(f"It was handed in from the account of {owner}.")
            found.append((origin.time or written, hand_in))
    return [hand_in for _, hand_in in sorted(found, key=lambda pair: pair[0])], skipped


def _time_of(stamp: str, written: datetime, zone: str) -> datetime | None:
    """With `Exchange.timezone` set, a stamp ends in an abbreviation, which zones may share.

    The time at which the file was written settles that, or else the due date's zone.
    """
    if (time := read_stamp(stamp)) or not (match := MOMENT.fullmatch(stamp)):
        return time
    try:
        local = datetime.fromisoformat(match[1])
    except ValueError:
        return None

    def readings(*zones: ZoneInfo) -> set[datetime]:
        moments = (local.replace(tzinfo=each, fold=fold) for each in zones for fold in (0, 1))
        return {each.astimezone(UTC) for each in moments if each.tzname() == match[2]}

    possible, own = readings(*_all_zones()), zone_called(zone)
    likely = {each for each in possible if abs(each - written) < _CLOCK_ERROR}
    found = likely or (readings(own) if isinstance(own, ZoneInfo) else set()) or possible
    return found.pop() if len(found) == 1 else None


@cache
def _all_zones() -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in available_timezones()]


def _owner(path: Path) -> str:
    try:
        return path.owner()
    except KeyError:
        return f"user {path.stat().st_uid}"
