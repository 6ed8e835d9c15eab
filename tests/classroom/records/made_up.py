"""Short ways to write the facts of a quiz with a `test` worth 6 and an `essay` worth 4."""

from datetime import UTC, datetime, timedelta

from tslab.classroom.records import facts
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.receipts import Receipt
from tslab.classroom.records.standings import standing

DUE = datetime(2027, 1, 10, 17, tzinfo=UTC)
RELEASED = facts.Released({"test": 6, "essay": 4}, "tests")


def day(number):
    """Days after the due date."""
    return None if number is None else DUE + timedelta(days=number)


def terms(penalty=10, cutoff=None):
    return facts.Terms(DUE, "UTC", penalty, day(cutoff))


def attempt(number, at=None, content="", student="ann", **receipt):
    content = content or f"content {number}"
    return facts.Attempt(
        number, f"work {number}", content, day(at), Receipt(**receipt), student=student
    )


def graded(number, test=6, essay=None, answer="words", student="ann", tests="tests", **more):
    verdicts = {"test": facts.AutoScore(test), "essay": facts.AutoScore(essay)}
    answers = {"essay": answer, "": f"code {number}"}
    return facts.Graded(
        f"work {number}", tests, "grader", verdicts, answers=answers, student=student, **more
    )


def marked(score, number=1, student="ann", **more):
    return facts.Marked("essay", score, 4, f"work {number}", "words", student=student, **more)


def standing_of(known, student="ann", now=30):
    return standing(Ledger("quiz", [RELEASED, *known]), student, day(now))
