from pathlib import Path

from bs4 import BeautifulSoup

from tests.marking_class import Page
from tslab.base.cells import read_notebook
from tslab.classroom.pages import cells
from tslab.cli import main


def test_titles_line_breaks_and_counts_by_rubric_item(to_mark):
    Page(to_mark, "Ida", "ann").save(items=[1, 2], comment="One.\nTwo.")
    Page(to_mark, "Ida", "bob").save(items=[1])
    Page(to_mark, "Ida", "cyd").save(score="3")
    assert main(["feedback", "quiz", "--class", str(to_mark / "class")]) == 0
    feedback, report = (
        BeautifulSoup((to_mark / "class" / path).read_bytes(), "html.parser")
        for path in ("feedback/ann/quiz/quiz.html", "reports/quiz.html")
    )
    assert [link.text for link in feedback("a")][-3:] == ["Why difference?", "Draw it", "Explore"]
    assert "Still to be marked: Draw it; Explore." in feedback.text
    assert feedback.select_one(".comment p br").previous == "One."
    assert [" ".join(row.text.split()) for row in report.select(".rubric tr")] == [
        "Why difference?PointsStudents",
        "Naming the trend 1 2 of 2",
        "Giving the variance σ2 1 1 of 2",
        "Proposing a test 1 0 of 2",
    ]


def test_no_seal_is_shown_even_in_a_cell_that_a_student_copied():
    lab = Path(__file__).parents[3] / "course/assignments/lab1/lab1.ipynb"
    [data] = [cell for cell in read_notebook(lab.read_bytes()).cells if cell.grade_id == "data"]
    shown = BeautifulSoup(cells.show([data]), "html.parser").text
    assert len(data.source) > 500 > len(shown) and "check.data(student_id" in shown
