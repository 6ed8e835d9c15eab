"""Grade the tiny course's quiz in this process, as `autograder.grade_all` would with kernels."""

import contextlib
import io
import json

from tslab.check import CheckFailed
from tslab.classroom.autograder import CellScore, Grading, Outcome


def grade_all(jobs, **_):
    for key, job in jobs:
        yield key, grade(job)


def grade(job):
    try:
        written = {c["id"]: "".join(c["source"]) for c in json.loads(job.submission)["cells"]}
    except ValueError:
        return Grading(flag="The file is damaged.")
    marks = []
    for cell in json.loads(job.master)["cells"]:
        name, full = cell["id"], cell["metadata"]["nbgrader"].get("points")
        if name == "why":
            is_blank = written[name] == "YOUR ANSWER HERE"
            points, outcome = (0.0, Outcome.BLANK) if is_blank else (None, Outcome.WRITTEN)
            marks.append(CellScore(name, points, full, outcome))
        elif full is not None:
            passed = passes(written[name.partition("_")[0]], "".join(cell["source"]))
            outcome = Outcome.PASSED if passed else Outcome.WRONG_ANSWER
            marks.append(CellScore(name, full if passed else 0.0, full, outcome))
    return Grading(marks=tuple(marks), notebook=job.submission)


def passes(answer, test):
    """Run the master's own check cell."""
    exec(answer, names := {"__name__": "__main__"})
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(test, names)
    except CheckFailed:
        return False
    return True
