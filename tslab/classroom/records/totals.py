"""Each student's total for the term, as a percentage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from statistics import fmean

from tslab.base.errors import CommandError
from tslab.classroom.lms.terms import Row
from tslab.classroom.records.roster import Roster
from tslab.classroom.records.standings import Standing, Status


@dataclass(frozen=True)
class Total:
    """`shares` are the percentages that count, or would if they were known or not `dropped`."""

    value: float | None
    shares: dict[str, float | None]
    dropped: list[str]


def total_of(
    own: Mapping[str, Standing],
    categories: Mapping[str, Sequence[str]],
    weights: Mapping[str, float],
    drops: Mapping[str, float],
) -> Total:
    """A weighted mean of categories, each the mean of its assignments' percentages.

    Missing work counts as 0 once it is due. Until then it does not count, nor does excused work.
    """
    shares = {
        name: _percentage(each)
        for name, each in own.items()
        if not each.is_excused and not _is_to_come(each)
    }
    known = {name: share for name, share in shares.items() if share is not None}
    means, dropped = {}, []
    for pattern, members in categories.items():
        ranked = sorted((name for name in members if name in known), key=known.__getitem__)
        cut = min(int(drops.get(pattern, 0)), max(len(ranked) - 1, 0))
        dropped += ranked[:cut]
        if ranked:
            means[pattern] = fmean(known[name] for name in ranked[cut:])
    is_known = means and len(known) == len(shares)
    value = fmean(means.values(), [weights[pattern] for pattern in means]) if is_known else None
    return Total(value, shares, dropped)


def totals(
    by_assignment: Mapping[str, Sequence[Standing]],
    roster: Roster,
    weights: Mapping[str, float],
    drops: Mapping[str, float],
) -> Iterator[Row]:
    """A category is a pattern such as ps*. An assignment that nobody has handed in is left out."""
    begun = [name for name, everyone in by_assignment.items() if has_begun(everyone)]
    provisional = [] if weights or len(begun) == 1 else ["with equal weights"]
    weights = weights or {"*": 1.0}
    categories = _categories(begun, weights, drops)
    names = [name for name in begun if any(name in members for members in categories.values())]
    for name in (name for name in by_assignment if name not in begun):
        fitting = [weight for pattern, weight in weights.items() if fnmatchcase(name, pattern)]
        provisional += [f"without {name}"] if any(fitting) or not fitting else []
    by_student: dict[str, dict[str, Standing]] = {}
    for name in names:
        for each in by_assignment[name]:
            by_student.setdefault(each.student, {})[name] = each
    yield ["student_id", "total", "status", "last_name", "first_name", "dropped", *names]
    for student, own in sorted(by_student.items()):
        total, person = total_of(own, categories, weights, drops), roster.person(student)
        shown = {name: "excused" for name, each in own.items() if each.is_excused} | total.shares
        yield [
            *(roster.as_given(student), total.value, _status(own, provisional)),
            *(person.last_name, person.first_name, " ".join(total.dropped)),
            *map(shown.get, names),
        ]


def has_begun(everyone: Sequence[Standing]) -> bool:
    return any((each.attempts or each.result) and each.max_score for each in everyone)


def _categories(
    names: list[str], weights: Mapping[str, float], drops: Mapping[str, float]
) -> dict[str, list[str]]:
    """The assignments under each pattern that has any weight."""
    found = {pattern: [n for n in names if fnmatchcase(n, pattern)] for pattern in weights}
    for pattern, members in found.items():
        if not members:
            raise CommandError(f"{pattern} fits none of those graded so far: {', '.join(names)}.")
    for name in names:
        if (count := sum(name in members for members in found.values())) != 1:
            raise CommandError(
                f"{name} has {count or 'no'} weights, and needs one. "
                f"To leave it out of the total, give it the weight 0."
            )
    for pattern, lowest in drops.items():
        if pattern not in found or lowest != int(lowest):
            raise CommandError(
                f"--drop takes a whole number for one of these patterns: {', '.join(found)}."
            )
    if not any(weights.values()):
        raise CommandError("Every weight is 0. Give at least one that is not.")
    return {pattern: members for pattern, members in found.items() if weights[pattern]}


def _is_to_come(standing: Standing) -> bool:
    return standing.is_open and standing.status is Status.MISSING


def _percentage(standing: Standing) -> float | None:
    if standing.status is Status.MISSING:
        return 0.0
    return None if standing.score is None else 100 * standing.score / standing.max_score


def _status(own: Mapping[str, Standing], provisional: list[str]) -> str:
    reasons = [f"{name} {each.status}" for name, each in own.items() if not each.status.is_final]
    to_come = [f"until {name} is due" for name, each in own.items() if _is_to_come(each)]
    if to_come or provisional:
        reasons.append(f"provisional {', '.join(to_come + provisional)}")
    return f"not final: {'; '.join(reasons)}" if reasons else "final"
