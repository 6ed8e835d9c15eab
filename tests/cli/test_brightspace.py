import zipfile

import pytest

from tests.tiny_course import SQUARES

EXPORT = (
    "OrgDefinedId,Username,Last Name,First Name,Essay Points Grade <Numeric MaxPoints:5>,"
    "Quiz Points Grade <Numeric MaxPoints:20 Weight:10 Category:Sets>,End-of-Line Indicator",
    "#007,#ann,Fake,Ann,4,,#",
    "#008,#bob,Mock,Bob,3,,#",
    "#009,#jd1,Doe,Jo,,,#",
    "#010,#jd2,Doe,Jo,,,#",
)


@pytest.mark.parametrize("mark", ["/", " - "])
def test_from_the_download_to_the_feedback(quick, mark):
    quick("roster", quick.sheet(*EXPORT))
    anns = f"101-77 - Ann Fake - Feb 1, 2027 1205 AM{mark}"
    bobs = f"102-77 - bob Bob Mock - 29 January 2027 1615{mark}"
    files = {
        "index.html": "<html>",
        f"101-77 - Ann Fake - Jan 28, 2027 926 PM{mark}quiz.ipynb": quick.work(SQUARES),
        f"{anns}my - quiz.ipynb": quick.work(),
        f"{bobs}quiz.ipynb": quick.work(SQUARES),
    }
    assert "Left out" not in quick.grade(quick.zip(files)).out
    quick("due", "quiz", "2027-02-01 00:00 America/New_York", "--penalty", "10")
    marks = quick.marks()
    assert (marks["ann"]["score"], marks["ann"]["submitted"]) == ("4.0", "2027-02-01 05:05:00 UTC")
    assert (marks["bob"]["score"], marks["bob"]["submitted"]) == ("3.0", "2027-01-29 21:15:00 UTC")

    filled = quick("export", "--format", "brightspace", "--sheet", quick.sheet(*EXPORT)).out
    assert filled.splitlines()[:3] == [
        "OrgDefinedId,Username,Quiz Points Grade <Numeric MaxPoints:20 Weight:10 Category:Sets>,"
        "End-of-Line Indicator",
        "#007,#ann,8.0,#",
        "#008,#bob,6.0,#",
    ]
    assert quick("export", "--format", "brightspace").out.splitlines()[1] == "#007,#ann,4.0,#"
    assert "Add Feedback Files" in quick("feedback", "quiz").out
    names = zipfile.ZipFile(quick.folder / "reports/quiz-feedback-brightspace.zip").namelist()
    assert names == [f"{anns}quiz-feedback.html", f"{bobs}quiz-feedback.html"]


def test_a_namesake_waits_until_the_instructor_says_who_it_is(quick):
    quick("roster", quick.sheet(*EXPORT))
    download = quick.zip({"103-77 - Jo Doe - Jan 29, 2027 415 PM/quiz.ipynb": quick.work()})
    assert "tslab student 'Jo Doe (103)' --merge-into ID" in quick.grade(download, code=2).err
    quick("student", "Jo Doe (103)", "--merge-into", "jd2")
    quick.grade(download)
    assert quick.scores() == {"ann": "", "bob": "", "jd1": "", "jd2": "5.0"}


def test_a_groups_work_and_a_time_that_could_be_two_days(quick):
    quick("roster", quick.sheet("id,name,group", "ann,Ann Fake,Red", "bob,Bob Mock,Red"))
    download = quick.zip({"9-77 - Red - Ann Fake - 02-01-2027 415 PM/quiz.ipynb": quick.work()})
    assert "'02-01-2027 415 PM', cannot be read" in quick.grade(download).out
    assert quick.scores() == {"ann": "5.0", "bob": "5.0"}
