import zipfile

from tests.tiny_course import SQUARES

GRADES = (
    '"Quiz (week 1)","SCORE_GRADE_TYPE"',
    '""',
    '"Display ID","ID","Last Name","First Name","grade","Submission date","Late submission"',
    '"a1","ann","Fake","Ann","","2027-01-29T16:30:00Z","On time"',
    '"b2","bob","Mock","Bob","","2027-01-29T17:00:01Z","Late"',
    '"c3","cy","Null","Cy","","",""',
)


def test_from_the_download_to_the_feedback(quick):
    ann, bob, cy = "Fake, Ann(ann)", "Mock, Bob (Rob)(bob)", "Null, Cy(cy)"
    files = {
        "grades.csv": "\n".join(GRADES),
        f"{ann}/Submission attachment(s)/quiz.ipynb": quick.work(),
        f"{ann}/Feedback Attachment(s)/quiz.ipynb": quick.work(SQUARES),
        f"{ann}/timestamp.txt": "20270129163000123",
        f"{ann}/comments.txt": "",
        f"{bob}/Submission attachment(s)/quiz.ipynb": quick.work(SQUARES),
        f"{bob}/timestamp.txt": "2027-01-29T17:00:01Z",
        f"{cy}/{cy}_submissionText.html": "",
        f"{cy}/feedbackText.html": "",
    }
    quick("roster", quick.sheet(*GRADES))
    download = quick.zip({f"Quiz (week 1)/{name}": content for name, content in files.items()})
    assert "Needs your attention" not in quick.grade(download).out
    quick("due", "quiz", "2027-01-29 12:00 America/New_York", "--penalty", "10")
    assert quick.scores() == {"ann": "5.0", "bob": "2.0", "cy": ""}
    assert quick.marks()["cy"]["status"] == "missing"

    # Sakai skips three lines, and reads the second and the fifth cell of each row.
    for flags in [(), ("--sheet", quick.sheet(*GRADES))]:
        lines = quick("export", "--format", "sakai", *flags).out.splitlines()
        assert [line.split(",")[1:5:3] for line in lines[3:]] == [
            ["ann", "5.0"],
            ["bob", "2.0"],
            ["cy", ""],
        ]
    gradebook = quick.sheet("Student ID,Name,Essay [5],Quiz [3.333],* Quiz", 'ann,"Fake, Ann",1,,')
    filled = quick("export", "--format", "sakai", "--sheet", gradebook).out
    assert filled.splitlines() == ["Student ID,Name,Quiz [3.333]", 'ann,"Fake, Ann",1.67']
    letters = quick.sheet(GRADES[0].replace("SCORE", "LETTER"), *GRADES[1:])
    assert "takes no number" in quick("export", "--format", "sakai", "--sheet", letters, code=2).err

    quick("feedback", "quiz")
    names = zipfile.ZipFile(quick.folder / "reports/quiz-feedback-sakai.zip").namelist()
    assert [name.partition("/")[2] for name in names] == [
        f"{who}/Feedback Attachment(s)/quiz-feedback.html" for who in (ann, bob)
    ]


def test_a_zip_without_folders_takes_its_times_from_the_sheet(quick):
    quick.grade(quick.zip({"Q/Mock, Bob(bob)_Submission attachment(s)_quiz.ipynb": quick.work()}))
    quick("due", "quiz", "2027-01-29 17:00 UTC", "--penalty", "10", "--times", quick.sheet(*GRADES))
    assert quick.scores() == {"bob": "4.0"}


def test_columns_that_were_moved_go_back_in_sakais_order(quick):
    quick.hand_in("ann", quick.work())
    quick.grade()
    sheet = quick.sheet("First Name,grade,Last Name,ID,Display ID", "Ann,,Fake,ann,a1")
    lines = quick("export", "--format", "sakai", "--sheet", sheet).out.splitlines()
    assert lines[3:] == ["a1,ann,Fake,Ann,5.0"]
