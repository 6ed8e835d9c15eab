"""Decide which scores go to the LMS, and send them."""

from dataclasses import dataclass, field

from tslab.base.errors import CommandError
from tslab.classroom.records.standings import Standing, Status
from tslab.classroom.records.store import Gradebook, Setting
from tslab.classroom.records.wording import status_line
from tslab.hub.grade_service import Column, GradeService
from tslab.hub.links import links

_ROUNDING = 0.006  # An LMS may keep only two decimals.


@dataclass(frozen=True)
class Transfer:
    standing: Standing
    user: str
    old: float | None
    new: float


@dataclass
class Plan:
    """`held` are the students whose score does not go, each with the reason."""

    assignment: str
    column: Column
    transfers: list[Transfer] = field(default_factory=list)
    held: list[tuple[Standing, str]] = field(default_factory=list)
    unchanged: int = 0


def column_for(
    lms: GradeService, gradebook: Gradebook, name: str, full: float, title: str | None
) -> Column:
    """The column with this title, else the one used before, else a new one."""
    columns, tag = lms.columns(), f"tslab-{name}"
    if title:
        found = [each for each in columns if each.title == title]
    else:
        found = [
            each for each in columns if each.url == gradebook.setting(Setting.LTI_COLUMN, name)
        ]
        found = found or [each for each in columns if each.tag == tag or each.title == name]
    if not found and not title:
        return Column(name, full, tag)
    if len(found) != 1:
        known = ", ".join(repr(each.title) for each in columns) or "none"
        raise CommandError(
            f"The LMS has {len(found)} columns for {title or name!r}. Name one with --column, "
            f"or rename one in the LMS. It lets the hub fill: {known}."
        )
    if found[0].out_of <= 0:
        raise CommandError(f"The column {found[0].title!r} has no points. Set them in the LMS.")
    return found[0]


def plan(
    lms: GradeService,
    gradebook: Gradebook,
    column: Column,
    everyone: list[Standing],
    overwrite: bool,
) -> Plan:
    """Only a final score goes, and by default never over what a person did in the LMS.

    LTI shows an excusal as an empty cell, so a cell that has been emptied is left empty.
    """
    result = Plan(everyone[0].assignment, column)
    known, sent = links(gradebook), gradebook.settings_by_key(Setting.LTI_SENT, result.assignment)
    theirs = lms.scores(column) if column.url else {}
    for each in everyone:
        user = known.get(each.student, {}).get("user", "")
        old, history = theirs.get(user), sent.get(each.student) or {}
        if old is not None and column.url not in history:
            _remember(gradebook, each, column, None)
        if each.status is not Status.GRADED or each.score is None:
            kept = "" if old is None else f" (the LMS keeps its {round(old, 4):g})"
            result.held.append((each, status_line(each) + kept))
            continue
        new = round(each.score * column.out_of / each.max_score, 4)
        is_ours = column.url not in history if old is None else _same(old, history.get(column.url))
        if not user:
            result.held.append((each, "has never opened the hub from the LMS"))
        elif _same(old, new):
            result.unchanged += 1
        elif is_ours or overwrite:
            result.transfers.append(Transfer(each, user, old, new))
        elif old is None:
            why = "the score was removed or excused in the LMS"
            result.held.append((each, f"{why}. To send {new:g}, pass --overwrite"))
        else:
            why = f"the LMS has {round(old, 4):g}, which tslab did not send"
            result.held.append((each, f"{why}. To replace it with {new:g}, pass --overwrite"))
    return result


def carry_out(lms: GradeService, gradebook: Gradebook, plan: Plan) -> list[tuple[Standing, str]]:
    """Send the scores, and return those that failed. One student's failure stops no other's."""
    column = plan.column if plan.column.url else lms.make(plan.column)
    gradebook.set(Setting.LTI_COLUMN, column.url, plan.assignment)
    gradebook.db.commit()
    failed = []
    for each in plan.transfers:
        try:
            lms.send(column, each.user, each.new, each.standing.time)
        except CommandError as error:
            failed.append((each.standing, str(error)))
        else:
            _remember(gradebook, each.standing, column, each.new)
    return failed


def _remember(gradebook: Gradebook, whose: Standing, column: Column, sent: float | None) -> None:
    """Each column in which a student has had a score is kept, with the last that tslab sent."""
    where = whose.assignment, whose.student
    earlier = gradebook.setting(Setting.LTI_SENT, *where) or {}
    gradebook.set(Setting.LTI_SENT, earlier | {column.url: sent}, *where)
    gradebook.db.commit()


def _same(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and abs(one - other) < _ROUNDING
