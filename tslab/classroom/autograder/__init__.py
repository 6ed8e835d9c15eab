"""Grade one submission, or a stream of them. docs/grading.md gives the rules.

A submission is read (`reading`), told from other assignments (`recognition`), and rebuilt on its
master (`matching`, `repair`). It runs (`running`, `session`) in a confined process (`launching`,
`kernel`), and its answers are judged from outside (`examining`) or by tests in the cell
(`inline_tests`). The results become scores (`verdicts`), `concerns` and a notebook (`writing`).
"""

from tslab.classroom.autograder.batch import grade_all
from tslab.classroom.autograder.grading import check_notebook, grade, grade_submission
from tslab.classroom.autograder.launching import confinement, warm_up
from tslab.classroom.autograder.messages import CellScore, Grading, Job, Limits, Outcome
from tslab.classroom.autograder.recognition import recognise, signature

__all__ = [
    "Job",
    "Limits",
    "CellScore",
    "Outcome",
    "Grading",
    "check_notebook",
    "confinement",
    "grade",
    "grade_all",
    "grade_submission",
    "recognise",
    "signature",
    "warm_up",
]
