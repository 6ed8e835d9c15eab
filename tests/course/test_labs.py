"""What must hold of every lab."""

import os
import re

import pytest

from tests.labs import lab
from tests.problem_sets import LABS
from tslab.check.failures import Reason
from tslab.classroom.written.rubric import read_rubric

IDS = int(os.environ.get("TSLAB_LAB_IDS", "3"))
each_lab = pytest.mark.parametrize("name", LABS)


@each_lab
def test_the_model_answer_passes_on_any_students_data(name):
    failures = {
        (who, step): str(failure)
        for who in (f"student{number}" for number in range(IDS))
        for step, failure in lab(name).run(who).items()
        if failure
    }
    assert not failures


@each_lab
def test_an_untouched_lab_runs_to_its_end_and_is_not_attempted(name):
    blank = {key: cell.source for key, cell in lab(name).released.items()}
    failures = lab(name).run("", **blank)
    assert [failure.reason for failure in failures.values()] == (
        [Reason.NOT_ATTEMPTED] * len(lab(name).steps)
    )


@each_lab
def test_the_results_of_one_student_fail_for_another(name):
    first = lab(name).steps[0]
    answer = f"{lab(name).answers('ann')[first]}\nstudent_id = 'bob'"
    failures = lab(name).run("ann", **{first: answer})
    assert sum(map(bool, failures.values())) >= len(failures) - 1


@each_lab
def test_students_have_different_data(name):
    assert len({lab(name).digest(f"student{number}") for number in range(30)}) >= 27


@each_lab
def test_a_lab_has_its_parts_and_its_points(name):
    cells = {cell.id: cell for cell in lab(name).master.cells}
    points = {key: c.points for key, c in cells.items() if c.is_graded}
    assert float(re.search(r"for (\d+) points", cells["intro"].source)[1]) == sum(points.values())
    for key, given in points.items():
        statement = cells[f"{key.removesuffix('_check')}_task"].source
        assert float(re.search(r"(?m)^#+ .*\((\d+) points?", statement)[1]) == given
        if key.endswith("_check"):
            assert "<summary>Hint</summary>" in statement
            assert len(lab(name).master.exercises[key].why.split()) >= 20
        else:
            assert sum(item.points for item in read_rubric(statement, "", given)) == given
    assert {"derivation", "conclusion"} <= points.keys()
