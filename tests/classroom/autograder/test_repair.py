import copy
import json
import random

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from tests.classroom.autograder.samples import (
    ESSAY,
    MASTER,
    RIGHT,
    add,
    answered,
    dump,
    edited,
    find,
    marked,
    released,
)
from tests.tiny_course import cell, check_cell
from tslab.classroom.autograder import Outcome, check_notebook
from tslab.classroom.autograder.master import read_master
from tslab.classroom.autograder.reading import read
from tslab.classroom.autograder.repair import repair


def repaired(notebook, master=MASTER):
    return repair(read_master(master), read(dump(notebook)).cells)


def sources(notebook):
    return [step.cell.source for step in repaired(notebook).steps]


def stripped(notebook):
    for each in notebook.cells:
        each.metadata = {}
        each.pop("id", None)
    return notebook


def duplicate(notebook, name, source):
    twin = copy.deepcopy(find(notebook, name))
    twin.update(id="twin", source=source)
    notebook.cells.insert(notebook.cells.index(find(notebook, name)) + 1, twin)
    return notebook


def test_a_tidy_submission_needs_no_note():
    result = marked(answered())
    assert (result.score, result.notes, result.concerns, result.unanswered) == (7, (), (), ())
    assert [mark.outcome for mark in result.marks] == [Outcome.PASSED] * 3 + [Outcome.WRITTEN]


def test_an_untouched_notebook_gets_nothing_and_is_pointed_out():
    result = marked(released())
    assert [mark.outcome for mark in result.marks] == [Outcome.NOT_ATTEMPTED] * 3 + [Outcome.BLANK]
    assert result.unanswered == (*RIGHT, "why")
    assert "Nothing is answered" in result.concerns[0]


@pytest.mark.parametrize(("first", "second", "score"), [("0", "2 * x", 7), ("2 * x", "0", 6)])
def test_a_duplicated_answer_is_graded_as_it_runs(first, second, score):
    notebook = answered(double=f"return {first}")
    result = marked(duplicate(notebook, "double", f"def double(x):\n    return {second}"))
    assert result.score == score
    assert "Duplicated or split" in result.notes[0]


@pytest.mark.parametrize("first_keeps_the_id", [True, False])
def test_an_answer_split_inside_its_function_is_joined(first_keeps_the_id):
    notebook = duplicate(answered(double="y = 2 * x"), "double", "    return y")
    if not first_keeps_the_id:
        find(notebook, "double").id, notebook.cells[4].id = "new", "double"
    assert sources(notebook) == sources(answered(double="y = 2 * x\nreturn y"))


def test_a_split_written_answer_is_gathered_for_the_marker():
    assert sources(duplicate(answered(), "why", "And more."))[-2] == f"{ESSAY}\n\nAnd more."


def test_deleted_edited_retyped_and_tagged_tests_all_run():
    notebook = answered(double="return 0", negate="return 0")
    find(notebook, "double_check").update(source="pass", cell_type="raw")
    find(notebook, "negate_check").metadata.tags = ["skip-execution", "raises-exception"]
    find(notebook, "halve").metadata.tags = ["skip-execution"]
    notebook.cells.remove(find(notebook, "halve_check"))
    result = marked(notebook)
    assert [mark.points for mark in result.marks] == [0, 0, 4, None]
    assert "halve_check" in result.notes[0] and "double_check" in result.notes[1]


def test_a_deleted_answer_is_pointed_out():
    notebook = answered()
    notebook.cells.remove(find(notebook, "negate"))
    result = marked(notebook)
    assert (result.score, result.concerns) == (5, ("No answer cell was found for: negate.",))


def test_answers_in_the_wrong_type_of_cell_are_converted():
    notebook = answered()
    find(notebook, "double").cell_type = "markdown"
    find(notebook, "why").cell_type = "code"
    assert [s.cell.type for s in repaired(notebook).steps] == [
        c.cell_type for c in answered().cells
    ]


@pytest.mark.parametrize("keeps_ids", [True, False])
def test_without_metadata_the_same_notebook_is_built(keeps_ids):
    notebook = add(add(answered(), "negate_task", "helper = 1"), "halve_check", "halve(4)")
    expected = sources(notebook)
    for number, each in enumerate(notebook.cells):
        each.update(metadata={}, id=each.id if keeps_ids else str(number))
    assert sources(notebook) == expected
    assert ("cell id" if keeps_ids else "place and content") in repaired(notebook).notes[0]
    assert not repaired(notebook).concerns


def test_without_metadata_two_differing_answers_are_flagged():
    result = marked(stripped(add(answered(), "double", "def double(x):\n    return 0")))
    assert result.score is None and "ambiguous which cell answers double." in result.flag


def test_without_metadata_a_stub_or_the_same_answer_twice_is_no_rival():
    notebook = add(answered(), "double_task", find(released(), "double").source)
    add(notebook, "negate", "def negate(x):  # again\n    return -x\nnegate(1)")
    result = marked(stripped(notebook))
    assert (result.score, result.concerns) == (7, ())


def test_without_metadata_the_marker_is_shown_every_candidate_for_a_written_answer():
    notebook = stripped(add(answered(), "why", "Or perhaps not.", new_markdown_cell))
    assert sources(notebook)[-2] == f"{ESSAY}\n\nOr perhaps not."
    assert repaired(notebook).concerns == ["Several cells could be the answer to: why."]


def test_worked_cells_pasted_under_a_blank_notebook_are_the_answers():
    notebook = released()
    notebook.cells += answered().cells
    assert marked(notebook).score == 7


def test_definitions_typed_into_locked_cells_are_kept_but_changes_are_not():
    notebook = answered(
        double="return math.fsum([x] * TWO)", negate="pass", halve="return TOLERANCE"
    )
    find(notebook, "setup").source += "\nimport math\nTWO = 2\nTOLERANCE = 1.5"
    find(notebook, "negate_check").source = "def negate(x):\n    return -x"
    assert not any("TOLERANCE = 1.5" in source for source in sources(notebook))
    result = marked(notebook)
    assert [mark.points for mark in result.marks] == [1, 2, 0, None]
    assert "their own: setup, negate_check." in result.notes[-1]


def test_a_definition_below_its_check_is_pointed_out():
    notebook = answered(double="return twice(x)", negate="raise NotImplementedError")
    add(notebook, "why", "twice = lambda x: 2 * x\ndef negate(x):\n    return -x")
    result = marked(notebook)
    assert result.score == 4
    assert result.concerns[0].endswith("too late for: double_check, negate_check.")


@pytest.mark.parametrize(
    "line", ["data = open('C:/mine.csv')", "import not_here", "%sql 1", "data = input()"]
)
def test_a_line_that_works_only_at_home_does_not_cost_the_answer_below_it(line):
    notebook = answered()
    find(notebook, "double").source = f"{line}\nprint(data)\n" + find(notebook, "double").source
    find(notebook, "negate").source = "1 / 0\n" + find(notebook, "negate").source
    assert [mark.points for mark in marked(notebook).marks] == [1, 0, 4, None]


def test_an_answer_that_needed_a_missing_file_is_pointed_out():
    notebook = add(answered(double="return two * x"), "setup", "two = int(open('2.txt').read())")
    assert marked(notebook).concerns == (
        "Failed for want of a file that was not handed in: double_check.",
    )


def test_only_the_functions_pasted_in_one_cell_are_graded():
    code = "\n".join(f"def {name}(x):\n    {body}" for name, body in RIGHT.items())
    result = marked({"cells": [new_code_cell(code)]})
    assert result.score == 7
    assert result.unanswered == ("why",)
    assert result.concerns


def test_any_order_of_cells_gives_the_masters():
    rng, expected = random.Random(0), sources(answered())
    for _ in range(30):
        notebook = answered()
        rng.shuffle(notebook.cells)
        assert sources(notebook) == expected


def test_a_helper_still_runs_before_an_answer_that_was_moved_down():
    notebook = add(answered(double="return twice(x)"), "why", "twice = lambda x: 2 * x")
    notebook.cells.append(notebook.cells.pop(3))
    assert marked(notebook).score == 7


def test_a_copy_of_a_locked_cell_is_dropped_unless_it_was_typed_over():
    test = find(answered(), "double_check").source
    assert sources(duplicate(answered(), "double_check", test)) == sources(answered())
    assert "import math" in sources(duplicate(answered(), "setup", "import math"))


def test_an_answer_written_beside_its_cell_is_pointed_out():
    notebook = add(released(), "why", ESSAY, new_markdown_cell)
    add(notebook, "double_check", "def double(x):\n    return 2 * x")
    assert repaired(notebook).concerns == ["Another cell seems to hold the answer to: double."]
    assert repaired(notebook).unanswered == ["negate", "halve"]


def test_work_on_an_older_release_meets_todays_tests():
    master = nbformat.reads(edited(MASTER, halve_check="assert halve(8) == 4").decode(), 4)
    master.cells.remove(find(master, "negate_check"))
    master.cells.insert(5, check_cell("double", "answer(0).gives(0)", "pass", 8, "zero_check"))
    result = marked(answered(), dump(master))
    assert {mark.grade_id: mark.points for mark in result.marks if mark.points} == {
        "double_check": 1,
        "zero_check": 8,
        "halve_check": 4,
    }
    assert b"negate_check" not in result.notebook and not result.concerns


def test_an_edit_to_an_unlocked_cell_is_kept():
    master = nbformat.reads(MASTER.decode(), 4)
    master.cells.insert(2, new_code_cell("import os", id="imports"))
    notebook = answered(dump(master), double="return math.fsum([x, x])")
    find(notebook, "imports").source += "\nimport math"
    assert marked(notebook, dump(master)).score == 7


def test_a_task_is_left_to_the_marker_without_its_mark_scheme():
    master = nbformat.reads(MASTER.decode(), 4)
    scheme = "Tidy code.\n=== BEGIN MARK SCHEME ===\nBe kind.\n=== END MARK SCHEME ==="
    master.cells.append(cell(new_markdown_cell, "style", scheme, points=2))
    master.cells[-1].metadata.nbgrader.update(task=True, grade=False)
    steps = repaired(answered(), dump(master)).steps
    assert steps[-1].part.is_graded and steps[-1].part.full == "Tidy code."


def test_check_repairs_alike_and_runs_the_visible_tests_in_the_notebooks_folder(tmp_path):
    (tmp_path / "mine.py").write_text("TWO = 2")
    notebook = answered(
        double="import mine\nreturn mine.TWO * x", negate="return -3", halve="return x * x"
    )
    add(notebook, "setup", "%pip install nothing\nimport os\nos._exit(1)")
    path = tmp_path / "quiz (1).ipynb"
    path.write_bytes(data := dump(stripped(notebook)))
    result = check_notebook(path, dump(released()))
    assert [mark.points for mark in result.marks] == [1, 2, 0, None]
    assert result.marks[2].outcome is Outcome.KNOWN_MISTAKE
    assert "place and content" in result.notes[0]
    assert path.read_bytes() == data


def test_check_without_a_release_uses_the_notebooks_own_tests_and_answers(tmp_path):
    path = tmp_path / "quiz.ipynb"
    notebook = answered(halve="# YOUR CODE HERE\nreturn x / 2", negate="return 0")
    path.write_text(json.dumps(notebook))
    result = check_notebook(path)
    assert (result.score, result.unanswered, result.concerns) == (5, (), ())
    path.write_text(json.dumps(stripped(notebook)))
    assert "nothing to check" in check_notebook(path).flag


def test_check_without_a_release_repairs_copied_cells(tmp_path):
    notebook = duplicate(answered(double="return 0"), "double", "def double(x):\n    return 2 * x")
    duplicate(notebook, "negate_check", find(notebook, "negate_check").source)
    (tmp_path / "quiz.ipynb").write_bytes(dump(notebook))
    result = check_notebook(tmp_path / "quiz.ipynb")
    assert result.score == 7 and "Duplicated" in result.notes[0]
