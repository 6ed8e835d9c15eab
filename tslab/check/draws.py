"""A lab's data, which is drawn from the student's id. The notebook and the grader both use this."""

import hashlib
import sys
import unicodedata
from pathlib import Path
from typing import Any

import numpy as np

from tslab.check import pace, values
from tslab.check.suites import LabData, StepSuite

ID = "student_id"
# An output of this type tells the grader whose data a saved notebook was run on.
MIME = "application/x-tslab-student-id"


def data(student_id: str, seal: str = "") -> Any:
    """Return this student's data for the lab, and say what it is.

    The same id always gives the same data. Capitals and spaces around it make no difference.
    `tslab release` writes the `seal`, which holds the way that the data is drawn.
    """
    lab = LabData.unsealed(seal) if seal else _of_the_master_here()
    pace.watch_cells(lab.seconds)
    who = plain_id(student_id)
    drawn, description = draw(lab, who)
    whose = (
        f"Data for the student id {who!r}."
        if who
        else "This is only sample data. Type your student id above, and run both cells again."
    )
    if "IPython" in sys.modules and sys.modules["IPython"].get_ipython():
        from IPython.display import display

        display({"text/plain": f"{whose}\n{description}", MIME: who}, raw=True)
    else:
        print(whose, description, sep="\n")
    return drawn


def plain_id(student_id: Any) -> str:
    """The id in the one spelling from which data is drawn. It is empty if there is no id."""
    if isinstance(student_id, bool) or not isinstance(student_id, str | int):
        return ""
    return " ".join(unicodedata.normalize("NFKC", str(student_id)).casefold().split())[:200]


def draw(lab: LabData | StepSuite, who: str) -> tuple[Any, str]:
    """Return the data for a plain id, and its description."""
    seed = hashlib.sha256(f"{lab.assignment} {who}".encode(errors="replace")).digest()
    # NumPy promises the same numbers in every version from RandomState, but not from Generator.
    return values.decode(lab.draw, trusted=True)(np.random.RandomState(list(seed)))


def _of_the_master_here() -> LabData:
    from tslab.check.authoring.building import ProblemSet

    return ProblemSet.read(Path.cwd()).lab_data()
