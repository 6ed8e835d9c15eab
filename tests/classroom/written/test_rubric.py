import re
from pathlib import Path

import pytest

from tslab.base.cells import read_notebook
from tslab.base.errors import CommandError
from tslab.classroom.written.questions import questions_in
from tslab.classroom.written.rubric import read_points, read_rubric

MASTERS = sorted((Path(__file__).parents[3] / "source_notebooks").glob("*/*.ipynb"))


@pytest.mark.parametrize("path", MASTERS, ids=lambda path: path.stem)
def test_every_rubric_in_the_course_adds_up(path):
    cells = read_notebook(path.read_bytes()).cells
    marks = [cell.nbgrader for cell in cells]
    points = {m["grade_id"]: m["points"] for m in marks if m.get("grade") and m.get("solution")}
    questions = questions_in(cells)
    assert {name: sum(i.points for i in q.rubric) for name, q in questions.items()} == points
    for question in questions.values():
        assert re.match("#+ ", question.statement[0].source)
        assert question.model[-1].source and "SOLUTION" not in question.model[-1].source


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("One point each for: the mean; the lag.", [("The mean", 1), ("The lag", 1)]),
        ("Half a point each for: $a;b$; c (d; e). Be brief.", [("$a;b$", 0.5), ("c (d; e)", 0.5)]),
        ("One point each for: AR, e.g. AR(1); and MA", [("AR, e.g. AR(1)", 1), ("MA", 1)]),
        ("2 marks each for:\n\n1. **A.** b\n   c.\n2. D\n\nLuck!", [("**A.** b c", 2), ("D", 2)]),
        ("One point for each flaw. Think.", [("Flaw (1 of 2)", 1), ("Flaw (2 of 2)", 1)]),
        ("Two points for the plot; one point for units.", [("The plot", 2), ("Units", 1)]),
        ("We look for clear thinking.", []),
    ],
)
def test_a_rubric_paragraph_gives_items(text, expected):
    rubric = read_rubric(f"Discuss; briefly.\n\n**Rubric.** {text}", "", 2)
    assert [(item.text, item.points) for item in rubric] == expected


def test_a_mark_scheme_gives_the_lines_that_state_their_points():
    scheme = "Be kind.\n1 pt: axes\nTitle [0,5]\nLag 2 is named - 2 marks\n-1 point for no units"
    rubric = read_rubric("", scheme, 3.5)
    expected = [("Axes", 1), ("Title", 0.5), ("Lag 2 is named", 2), ("No units", -1)]
    assert [(item.text, item.points) for item in rubric] == expected


@pytest.mark.parametrize("text", ["0,5", "0.5", ",5", " .50 ", "½", "+0,5", "０．５", "5E-01"])
def test_a_half_in_any_spelling(text):
    assert read_points(text) == 0.5


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e0", "1/2", "1,2,3", "1 5", "2²", "01. Mai"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(CommandError, match="is not a number"):
        read_points(text)
