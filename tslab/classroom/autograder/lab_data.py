"""Point out a lab that was done on data other than the student's own."""

from collections.abc import Mapping

from tslab.base.cells import as_dict, as_text, read_notebook
from tslab.classroom.autograder.messages import CellScore, Job, Outcome


def review(
    job: Job, judged: Mapping[str, str], scores: list[CellScore], concerns: list[str]
) -> list[CellScore]:
    """Return the scores, and add to the concerns. `judged` says whose data each check was run on.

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
    outputs = [output for cell in read_notebook(job.submission).cells for output in cell.outputs]
    saved = {plain_id(as_text(as_dict(output.get("data")).get(MIME))) for output in outputs}
    for who in sorted(saved & others.keys() - own - {*used.values()}):
        concerns.append(f"Its saved outputs come from the data of {others[who]}.")
    words = "✗ This was done on another student's data. Type your own id, and do the lab again."
    return [
        CellScore(score.grade_id, 0.0, score.max_points, Outcome.WRONG_ANSWER, words)
        if used.get(score.grade_id) in others
        else score
        for score in scores
    ]
