"""Canvas's importer finds the students' columns by their exact headings and their order."""

import pytest

from tslab.classroom.lms import systems
from tslab.classroom.lms.sheets import read_sheet
from tslab.classroom.lms.terms import Download

canvas = systems.find("canvas")


@pytest.mark.parametrize(
    "text",
    [
        "STUDENT ,id,sis user id,SIS Login ID,section,A (1)\nPoints Possible,,,,,5\nJo,9,S,,,\n",
        "A (1),Section,SIS User ID,ID,Student\n5,,,,Points Possible\n,,S,9,Jo\n",
        "Student,ID,SIS User ID,A (1)\n,,,Manual Posting\nPoints Possible,,,5\nJo,9,S,\n",
    ],
)
def test_an_edited_sheet_goes_back_as_canvas_wrote_it(tmp_path, text):
    (tmp_path / "sheet.csv").write_text(text, "utf-8")
    form = canvas.score_sheet(read_sheet(tmp_path / "sheet.csv"), ["A"], None)
    assert [",".join(row) for row in [form.sheet.headings, *form.sheet.rows]] == [
        "Student,ID,SIS User ID,SIS Login ID,Section,A (1)",
        "Points Possible,,,,,5.00",
        "Jo,9,S,,,",
    ]


@pytest.mark.parametrize("late", ["", "LATE_"])
def test_the_number_in_a_groups_name_is_no_users(late):
    paths = [f"team_1_{late}101_9001_2027_ps01.ipynb"]
    [(_, found)] = canvas.origins(Download(paths, str, ["Team_10", "Team_1"]))
    assert (found.name, found.who, found.return_as) == ("team1", "101", f"team1_{late}101_9001_")
