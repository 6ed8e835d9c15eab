from tslab.base.cells import Cell
from tslab.classroom.pages.titles import titles_in


def graded(name, kind="code", source="", **roles):
    return Cell(kind, source, metadata={"nbgrader": {"grade_id": name, "grade": True} | roles})


def test_an_exercise_is_named_by_the_heading_above_it():
    master = [
        Cell("markdown", "# Problem set 1"),
        graded("warm_up_check"),
        Cell("markdown", "## 1. The ACF (2 points)\n\n```\n# a comment\n```\n### Hint"),
        graded("acf_check"),
        Cell("markdown", "```\n# a comment\n```\n## 2. Why $d = 1$? (3 points, marked by hand)"),
        graded("why", "markdown", "# The model answer", solution=True),
        graded("order_check"),
        graded("explore", "markdown", "## Explore [1 pt]", grade=False, task=True),
    ]
    assert titles_in(master) == {
        "warm_up_check": "warm_up",
        "acf_check": "1. The ACF",
        "why": "2. Why $d = 1$? (why)",
        "order_check": "2. Why $d = 1$? (order)",
        "explore": "Explore",
    }
