"""What goes into an LMS's sheet, what stays as it was, and the term's total."""

import pytest

from tests import tiny_course
from tests.tiny_course import SQUARES


@pytest.fixture
def graded(quick):
    quick.hand_in("ann", quick.work())
    quick.hand_in("bob", quick.work(SQUARES))
    quick.grade()
    return quick


def canvas(term, heading, *flags, points="10", cells=("", ""), code=0):
    rows = [
        f"X,{n},{who},A,{cell}"
        for n, (who, cell) in enumerate(zip(["ann", "bob"], cells, strict=True))
    ]
    head = [f"Student,ID,SIS Login ID,Section,{heading}", f"Points Possible,,,,{points}"]
    return term(
        "export", "--format", "canvas", "--sheet", term.sheet(*head, *rows), *flags, code=code
    )


def last_column(ran):
    return [line.rpartition(",")[2] for line in ran.out.splitlines()]


@pytest.mark.parametrize("title", ["Midterm", "Reading quiz", "Quiz: corrections", "Quiz 2"])
def test_a_column_with_another_title_is_taken_only_when_named(graded, title):
    assert "--column" in canvas(graded, f"{title} (7)", code=2).err
    for asked in (title, "7"):
        assert last_column(canvas(graded, f"{title} (7)", "--column", asked))[2:] == ["5.0", "3.0"]


def test_a_heading_and_points_as_other_programs_write_them(graded):
    ran = canvas(graded, "QUIZ （7）", points="2.000E+01")
    assert last_column(ran) == ["QUIZ (7)", "20.00", "10.0", "6.0"]
    assert "not a number" in canvas(graded, "Quiz (7)", points="ten", code=2).err


def test_excusals_stay_and_each_changed_cell_is_listed(graded):
    ran = canvas(graded, "Quiz (7)", cells=("EX", "4.00"))
    assert last_column(ran)[2:] == ["EX", "3.0"]
    assert "ann: not filled in" in ran.err and "bob: 4.00 -> 3.0" in ran.err
    assert "3 -> none (excused)" in graded("due", "quiz", "--student", "bob", "--excuse").out
    assert last_column(canvas(graded, "Quiz (7)"))[2:] == ["5.0", "EX"]
    graded("due", "quiz", "--student", "bob", "--no-excuse")
    assert graded.scores()["bob"] == "3.0"


def test_a_german_worksheet_with_an_extension_a_draft_and_a_scale(quick):
    def worksheet(maximum):
        day = '"Donnerstag, 4. Februar 2027, 09:00"'
        states = [
            '"Abgegeben - Verlängert bis: Freitag, 5. Februar 2027, 17:00"',
            "Entwurf (nicht abgegeben)",
        ]
        rows = [
            f"Teilnehmer/in{n},A {'BC'[n]},{state},,{maximum},Ja,{day},-"
            for n, state in enumerate(states)
        ]
        return quick.sheet("ID,Name,Status,Bewertung,Bestwertung,Änderbar,Abgabe,Bewertet", *rows)

    def exported(code=0, maximum='"20,00"'):
        return quick("export", "--format", "moodle", "--sheet", worksheet(maximum), code=code)

    names = [f"{label}_assignsubmission_file/a.ipynb" for label in ("A B_0", "A C_1")]
    quick.grade(quick.zip(dict.fromkeys(names, quick.work())))
    assert [row["Bewertung"] for row in exported().rows] == ["10.0", ""]
    quick("due", "quiz", "2027-01-29 17:00 UTC", "--penalty", "1", "--times", worksheet(10))
    assert quick.scores() == {"A B": "5.0", "A C": ""} and "draft" in quick.marks()["A C"]["status"]
    quick("grade", "quiz", "--student", "A C", "--attempt", "1")
    assert [row["Bewertung"] for row in exported().rows] == ["10.0", "8.8"]
    assert "scale (Nein, Ja)" in exported(2, '"Nein\nJa"').err


def test_a_later_worksheet_does_not_make_the_same_work_late(quick):
    quick.grade(quick.zip({"A_7_assignsubmission_file/a.ipynb": quick.work()}))
    for day in ("28 January", "19 February"):
        sheet = quick.sheet(
            "Identifier,Last modified (submission)", f"Participant 7,{day} 2027 9:00"
        )
        ran = quick("due", "quiz", "2027-01-29 17:00 UTC", "--penalty", "10", "--times", sheet)
    assert "keeps its first time" in ran.out and quick.scores() == {"A": "5.0"}


def test_the_terms_total(graded):
    for name, students in {"quiz2": ["ann"], "exam": ["ann", "bob"], "quiz3": []}.items():
        tiny_course.write_master(graded.source, tiny_course.quiz(), name)
        graded("release", name)
        if students:
            graded(
                "grade", name, graded.zip({f"{s}.ipynb": graded.work(SQUARES) for s in students})
            )

    def totals(*flags):
        return [row["total"] for row in graded("export", "--format", "totals", *flags).rows]

    # Ann has 50, 30 and 30 per cent. Bob has 30, nothing and 30.
    assert totals() == ["36.6667", "20.0"]
    weights = "--weight", "quiz*=1", "--weight", "exam=3"
    assert totals(*weights) == ["32.5", "26.25"]
    assert totals(*weights, "--drop", "quiz*=1") == ["35.0", "30.0"]
    graded("due", "exam", "--student", "bob", "--excuse")
    assert totals(*weights) == ["32.5", "15.0"]
    assert "exam has no weights" in graded("export", "--format", "totals", *weights[:2], code=2).err


def test_a_sheet_that_leaves_the_scale_in_doubt_says_so(graded):
    def remarks(lms, *lines):
        return graded("export", "quiz", "--format", lms, "--sheet", graded.sheet(*lines)).err

    assert "stay out of 10" in remarks("blackboard", "Username,quiz", "ann,")
    for display, is_doubtful in {"Percentage": True, "Score": False}.items():
        said = remarks("blackboard", f"Username,quiz [Total Pts: 20 {display}] |7", "ann,")
        assert ("primary display" in said) == is_doubtful


def test_blackboards_status_gives_way_to_a_score_in_any_language(graded):
    statuses = ["Needs Marking", "In Progress(3.00)", "Benotung erforderlich", "需要评分"]
    for cell in [*statuses, "Exempt", "Von Note befreit", "B+", "Withheld"]:
        sheet = graded.sheet("Username,Quiz [Total Pts: 10 Score] |7", f"ann,{cell}")
        ran = graded("export", "--format", "blackboard", "--sheet", sheet)
        assert last_column(ran)[1] == ("5.0" if cell in statuses else cell)


def test_out_writes_utf8_and_never_over_what_it_reads(graded):
    sheet, out = graded.sheet("Last Name,Username,quiz", "Żak,ann,"), graded.root / "new" / "a.csv"
    before, flags = sheet.read_bytes(), ("--format", "blackboard", "--sheet", sheet, "--out")
    assert graded("export", *flags, out).out == ""
    assert out.read_bytes() == "Last Name,Username,quiz\r\nŻak,ann,5.0\r\n".encode()
    for taken in (out.parent / ".." / sheet.name, graded.folder / "gradebook.db", out.parent):
        assert "Give --out" in graded("export", *flags, taken, code=2).err
    assert sheet.read_bytes() == before and graded.scores()["ann"] == "5.0"
