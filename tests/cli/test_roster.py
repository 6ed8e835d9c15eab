"""Ids and names come back as given, and one student does not become two."""

import pytest

PERSIAN = "علی\u200cرضا"


def test_an_id_that_cannot_name_a_folder_and_a_name_with_a_joiner(quick):
    quick("roster", quick.sheet("id,first_name,last_name", f"2021/0456,{PERSIAN},Fake"))
    quick.grade(quick.zip({"quiz-2021-0456.ipynb": quick.work()}))
    row = quick.marks()["2021/0456"]
    assert (row["score"], row["first_name"]) == ("5.0", PERSIAN)
    for form in ("exercises", "totals", "blackboard", "sakai"):
        assert "2021/0456," in quick("export", "--format", form).out
    sheet = quick.sheet("Username,quiz", "2021/0456,")
    assert "2021/0456,5.0" in quick("export", "--format", "blackboard", "--sheet", sheet).out
    quick("feedback", "quiz")
    assert "2021/0456" in next(quick.folder.glob("feedback/*/quiz/quiz.html")).read_text("utf-8")
    assert quick("student", "2021/0456").out.startswith(f"2021/0456 {PERSIAN} Fake")
    said = quick("due", "quiz", "--student", "2021/0456", "--excuse").out
    assert "2021/0456 is excused" in said and "2021_0456" not in said


@pytest.mark.parametrize("first, again", [("0042", "42"), ("42", "0042"), ("afake", "AFake")])
def test_an_id_in_another_spelling_is_refused_until_it_is_explained(quick, first, again):
    quick("roster", quick.sheet("id,name", f"{first},Ann Fake"))
    sheet = quick.sheet("id,name", "bob,Bob Mock", f"{again},Ann Fake")
    assert f"{again} looks like {first}" in quick("roster", sheet, code=2).err
    assert [*quick.scores()] == [first]
    quick("student", again, "--merge-into", first)
    quick("roster", sheet)
    assert [*quick.scores()] == [first, "bob"]


def test_a_likely_twin_is_asked_about_and_a_certain_one_is_not_added(quick):
    quick(
        "roster", quick.sheet("id,name,email", "ann,Ann Fake,a@x.org", "bob,Bob Mock,", "07,A B,")
    )
    rows = "a@x.org,Ann Fake,a@x.org", "bm2,Bob Mock,", "7,Other Person,", "9,C D,", "09,C D,"
    said = quick("roster", quick.sheet("id,name,email", *rows)).out
    assert [line.partition("?")[0] for line in said.splitlines() if "?" in line] == [
        "Is bm2 the same student as bob",
        "Is 09 the same student as 9",
    ]
    assert {*quick.scores()} == {"ann", "bob", "07", "bm2", "7", "9", "09"}
