"""Whose work is whose: namesakes, groups, anonymous marking, and slips in an id."""

import zipfile

from tests.tiny_course import RIGHT, SQUARES

CANVAS = [
    "Student,ID,SIS User ID,SIS Login ID,Section",
    '"Fake, Ann",1,,ann,A',
    '"Mock, Bob",2,,bob,A',
]


def worksheet(term, *rows, more=""):
    head = (
        f"Identifier,Full name,Email address,Status,{more}Grade,Maximum Grade,Last modified (grade)"
    )
    lines = [
        f"Participant {n},{name},{who}@x.org,,{''.join(rest)},10,-" for n, name, who, *rest in rows
    ]
    return term.sheet(head, *lines)


def moodle_zip(term, work):
    return term.zip(
        {f"{label}_assignsubmission_file/a.ipynb": term.work(w) for label, w in work.items()}
    )


def grades(term, sheet):
    return [row["Grade"] for row in term("export", "--format", "moodle", "--sheet", sheet).rows]


def returned(term, way):
    term("feedback", "quiz")
    return zipfile.ZipFile(term.folder / f"reports/quiz-feedback-{way}.zip").namelist()


def test_a_mistyped_id_is_left_out_until_it_is_explained(quick):
    quick("roster", quick.sheet("id,name", "ann,Ann Fake", "bob,Bob Mock"))
    quick.hand_in("nan", quick.work())
    assert "nan is not on the roster (it is nearest to ann)" in quick.grade(code=2).err
    quick.hand_in("bob", quick.work())
    assert "nan is not on the roster (it is nearest to ann)" in quick.grade().out
    assert quick.scores() == {"ann": "", "bob": "5.0"} and "nan is not" in quick("export").err
    assert "ann (Ann Fake)" in (quick.folder / "reports/quiz.html").read_text("utf-8")
    quick("student", "nan", "--merge-into", "ann")
    quick.grade()
    assert quick.scores() == {"ann": "5.0", "bob": "5.0"} and not quick("export").err


def test_merging_loses_no_work_and_no_mark(quick):
    for student, essay in {
        "nan": "Yes.",
        "ann": "Yes.",
        "obb": "One.",
        "bob": "Two.",
        "yc": "A",
    }.items():
        quick.hand_in(student, quick.work(essay=essay))
    quick.grade()
    quick("roster", quick.sheet("id", "cy"))
    for student in ("nan", "obb", "yc"):
        quick.mark_by_hand(student, 4, f"Good, {student}.")
    assert "ann: 5 -> 9" in quick("student", "nan", "--merge-into", "ann").out
    quick("student", "yc", "--merge-into", "cy")
    assert "still counts" in quick("student", "obb", "--merge-into", "bob").out
    assert "0 to mark" in quick.grade().out
    assert quick.scores() == {"ann": "9.0", "bob": "5.0", "cy": "9.0"}
    kept = [line for line in quick("student", "bob").out.splitlines() if "As obb" in line]
    assert "Good, obb." in "".join(kept) and "why none -> 4" in "".join(kept)
    quick("grade", "quiz", "--student", "bob", "--attempt", "2")
    assert (quick.scores()["bob"], quick.marks()["bob"]["status"]) == ("9.0", "graded")
    quick("grade", "quiz", "--student", "bob", "--attempt", "latest")
    assert b"One." in (quick.folder / "superseded/bob/quiz/2/quiz.ipynb").read_bytes()
    with quick.gradebook() as gradebook:
        assert {student.id for student in gradebook.students} == {"ann", "bob", "cy"}


def test_a_removed_student_stays_out_and_can_come_back(quick):
    quick("roster", quick.sheet(*CANVAS, f'"Student, Test",3,,{"0a" * 20},A'))
    download = quick.zip({f"x_{n}_1{n}_quiz.ipynb": quick.work() for n in (1, 2, 3)})
    quick.grade(download)
    quick("student", "bob", "--remove")
    assert "bob is not a member" in quick.grade(download).out and quick.scores() == {"ann": "5.0"}
    quick("student", "bob", "--no-remove")
    assert quick.scores() == {"ann": "5.0", "bob": "5.0"}


def test_namesakes_wait_for_this_assignments_worksheet(quick):
    people = [("Lee Ann", "la"), ("Ann Lee", "al"), ("Jo Doe", "jo1"), ("Jo Doe", "jo2")]
    quick("roster", worksheet(quick, *((10 + n, *each) for n, each in enumerate(people))))
    download = moodle_zip(quick, {"Lee Ann_20": RIGHT, "Ann Lee_21": SQUARES, "Jo Doe_23": SQUARES})
    assert "Jo Doe (23) is not certainly" in quick.grade(download).out
    this_week = worksheet(quick, *((20 + n, *each) for n, each in enumerate(people)))
    assert len(quick.scores()) == 4 and grades(quick, this_week) == ["5.0", "3.0", "", ""]
    quick("roster", this_week)
    quick.grade(download)
    assert quick.scores()["jo2@x.org"] == "3.0" and grades(quick, this_week)[2:] == ["", "3.0"]


def test_a_moodle_groups_number_is_not_a_participants(quick):
    rows = [(5, "Cy Far", "cy", "Blue,"), (6, "Ann A", "ann", "Red,"), (7, "Bob B", "bob", "Red,")]
    sheet = worksheet(quick, *rows, more="Group,")
    download = quick.zip({"Red_5_assignsubmission_file/a.ipynb": quick.work(essay="We think so.")})
    quick.grade(download)
    assert "No row" in quick("export", "--format", "moodle", "--sheet", sheet, code=2).err
    quick("roster", sheet)
    quick.grade(download)
    quick("student", "Red", "--remove")
    quick.mark_by_hand("bob@x.org", 4, "Well done.")
    assert grades(quick, sheet) == ["", "9.0", "9.0"]
    assert returned(quick, "moodle") == ["Red_5_assignsubmission_file_quiz-feedback.html"]
    assert "Well done." in quick.feedback_for("ann@x.org")


def test_a_canvas_group_shares_a_score_while_it_is_a_group(quick):
    quick("roster", quick.sheet(*CANVAS))
    download = quick.zip({"red_1_11_quiz.ipynb": quick.work()})
    assert "If that is a group" in quick.grade(download).out
    quick("roster", quick.sheet("login_id,group_name", "ann,Red", "bob,Red"))
    quick.grade(download)
    assert quick.scores() == {"ann": "5.0", "bob": "5.0"}
    assert returned(quick, "canvas") == ["red_1_11_quiz-feedback.html"]
    assert returned(quick, "other") == ["bob_quiz-feedback.html"]
    said = quick("roster", quick.sheet("id,group", "bob,"), "--assignment", "quiz").out
    assert "5 -> none" in said and quick.scores() == {"ann": "5.0", "bob": ""}


def test_a_group_column_alone_shares_nothing(quick):
    groups = quick.sheet("id,group", "ann,Tuesday", "bob,Tuesday")
    quick("roster", groups)
    quick.hand_in("ann", quick.work())
    quick.grade()
    assert quick.scores() == {"ann": "5.0", "bob": ""}
    quick("roster", groups, "--assignment", "quiz")
    quick.grade()
    assert quick.scores() == {"ann": "5.0", "bob": "5.0"}


def test_anonymous_work_finds_its_student_when_the_names_are_shown(quick):
    quick("roster", quick.sheet(*CANVAS))
    work = quick.work(essay="Because.")
    quick.grade(quick.zip({"LATE_anon_Xk3Pq_11_quiz.ipynb": work, "LATE_anon_Xk3Pq_12_a.csv": "1"}))
    assert quick.scores() == {"ann": "", "anon_Xk3Pq": "5.0", "bob": ""}
    quick.mark_by_hand("anon_Xk3Pq", 4)
    assert returned(quick, "canvas") == ["LATE_anon_Xk3Pq_12_quiz-feedback.html"]
    quick.grade(quick.zip({"fakeann_1_11_quiz.ipynb": work, "fakeann_1_12_a.csv": "1"}))
    assert quick.scores() == {"ann": "9.0", "bob": ""}


def test_a_moodle_group_gets_one_page_only_if_it_holds_for_every_member(quick):
    rows = [(6, "Ann A", "ann", "Red,"), (7, "Bob B", "bob", "Red,"), (5, "Cy C", "cy", "Blue,")]
    quick("roster", worksheet(quick, *rows, more="Group,"))
    quick.grade(moodle_zip(quick, {"Red_5": RIGHT, "Blue_6": SQUARES}))
    quick("due", "quiz", "--student", "bob@x.org", "--excuse")
    assert returned(quick, "moodle") == ["Blue_6_assignsubmission_file_quiz-feedback.html"]
    assert returned(quick, "other") == [f"{x}@x.org_quiz-feedback.html" for x in ("ann", "bob")]


def test_a_partner_is_as_late_as_the_member_who_handed_in(quick):
    head = "Identifier,Full name,Email address,Last modified (submission)"
    rows = ["Participant 5,Ann A,ann@x.org,30 January 2027 9:00", "Participant 6,Bob B,bob@x.org,-"]
    quick("roster", quick.sheet(head, *rows))
    quick(
        "roster", quick.sheet("id,group", "ann@x.org,Red", "bob@x.org,Red"), "--assignment", "quiz"
    )
    quick.grade(moodle_zip(quick, {"Ann A_5": RIGHT}))
    times = quick.sheet(head, *rows)
    quick("due", "quiz", "2027-01-29 17:00 UTC", "--penalty", "10", "--times", times)
    assert quick.scores() == {"ann@x.org": "4.0", "bob@x.org": "4.0"}


def test_merging_keeps_an_acceptance_and_makes_none(quick):
    quick("due", "quiz", "2026-01-15 17:00 UTC", "--cutoff", "2026-01-20 17:00")
    for student, answers in {"ann": RIGHT, "nan": RIGHT, "bob": SQUARES, "obb": RIGHT}.items():
        quick.hand_in(student, quick.work(answers), "2026-01-25 09:00:00 UTC")
    quick.grade()
    quick("grade", "quiz", "--student", "nan", "--attempt", "1")
    for old, new in {"nan": "ann", "obb": "bob"}.items():
        quick("student", old, "--merge-into", new)
    assert quick.scores() == {"ann": "5.0", "bob": "0.0"}
    quick("due", "quiz", "--cutoff", "none")
    assert quick.scores()["bob"] == "3.0" and "under the id obb" in quick.marks()["bob"]["notes"]
    quick.hand_in("bob", quick.work(essay="More."), "2026-01-26 09:00:00 UTC")
    quick.grade()
    assert quick.scores()["bob"] == "5.0"
