"""Point out a lab that was done on data other than the student's own."""

import json
from collections.abc import Mapping
from contextlib import suppress

from tslab.base.cells import as_dict, as_text
from tslab.classroom.autograder.messages import CellScore, Job, Outcome


def review(
    job: Job, judged: Mapping[str, str], marks: list[CellScore], concerns: list[str]
) -> list[CellScore]:
    """Return the marks, and add to the concerns. `judged` says whose data each check was run on.

    A check earns nothing on a classmate's data. An id that is nobody's may be a slip, or the
    instructor may have told the class to use another kind, so it is only reported.
    """
    from tslab.check.draws import MIME, plain_id  # It loads pandas, which takes a moment.

    own = set(map(plain_id, job.own_ids))
    others = {plain_id(id_): student for id_, student in job.classmates.items()}
    used = {cell: who for cell, who in judged.items() if who and who not in own}
    for who in sorted(set(used.values())):
        if who in others:
            concerns.append(f"Done on the data of {others[who]}, so its checks earn nothing.")
        elif own:
            concerns.append(f"Done and graded on the data of {who!r}, which is not their id.")
    for who in sorted(set(map(plain_id, _saved(job.submission, MIME))) - own - {*used.values()}):
        if who in others:
            concerns.append(f"Its saved outputs come from the data of {others[who]}.")
    words = "✗ This was done on another student's data. Type your own id, and do the lab again."
    return [
        CellScore(mark.grade_id, 0.0, mark.max_points, Outcome.WRONG_ANSWER, words)
        if used.get(mark.grade_id) in others
        else mark
        for mark in marks
    ]


def _saved(submission: bytes, kind: str) -> list[str]:
    """The notebook's outputs of one type, as it was handed in."""
    with suppress(ValueError, KeyError, TypeError, AttributeError, RecursionError):
        cells = json.loads(submission)["cells"]
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        return [as_text(as_dict(output.get("data")).get(kind)) for output in outputs]
    return []
