"""A download of no known layout goes to a student only where the path leaves no doubt."""

import io
from types import SimpleNamespace

import pytest

from tslab.classroom.intake.layouts import sort_out
from tslab.classroom.intake.mentions import Mentions
from tslab.classroom.intake.uploads import Upload
from tslab.classroom.lms.rosters import Person

PEOPLE = [
    Person("ann", "Ann", "Fake", "af7@x.org"),
    Person("ann-lee", "Ann", "Lee"),
    Person("bob", "Bob", "Mock"),
    Person("jd1", "Jo", "Doe"),
    Person("jd2", "Jo", "Doe"),
    Person("nile", "Monte", "Carlo"),
    Person("1", "Una", "Short"),
    Person("20271", "Zoë", "Long"),
]


def placed(*names):
    """Whose each path is, or None. Bob's is there so that the download is of a class."""
    roster = SimpleNamespace(students={each.id: each for each in PEOPLE}, aliases={})
    mentions, known = Mentions(roster, ["Team 1", "Team 10"], ["ps01"]), roster.students
    uploads = [Upload(tuple(name.split("/")), size, io.BytesIO) for size, name in enumerate(names)]
    hand_ins, _ = sort_out(uploads, "ps01", known, mentions, zipped=True)
    owners = {file.size: each.origin.who for each in hand_ins for file in each.files}
    ours = {*known, "Team 1", "Team 10"}
    return [owners.get(size) if owners.get(size) in ours else None for size in range(len(names))]


@pytest.mark.parametrize(
    "layout, bobs, label, owner",
    [
        ("x/Submissions/{}/a.ipynb", "Mock_Bob_bob_102", "Fake_Ann_ann_101", "ann"),
        ("x/Submissions/{}/a.ipynb", "Mock_Bob_bob_102", "Doe_Jo_jd2_101", "jd2"),
        ("x/Submissions/{}/a.ipynb", "Mock_Bob_bob_102", "Doe_Jo_jd9_101", None),
        ("x/Submissions/{}/a.ipynb", "Mock_Bob_bm3_102", "Fake_Ann_afake_101", "ann"),
        ("x/Team 7/{}/a.ipynb", "Mock_Bob_bob_102", "Fake_Ann_ann_101", "ann"),
        ("all/hw-{}/a.ipynb", "bob", "ann", "ann"),
        ("all/hw-{}/a.ipynb", "bob", "ann-lee", "ann-lee"),
        ("all/hw-{}/a.ipynb", "bob", "ann-smith", None),
        ("all/hw-{}/a.ipynb", "bob", "joann", None),
        ("all/hw-{}/a.ipynb", "bob", "ann-2", None),
        ("all/hw-{}/a.ipynb", "bob", "20271", "20271"),
        ("all/hw-{}/a.ipynb", "bob", "202712", None),
        ("all/hw-{}/a.ipynb", "bob", "1", None),
        ("all/hw-{}/a.ipynb", "bob", "team-10", "Team 10"),
        ("all/nile-{}/a.ipynb", "bob", "ann", "ann"),
        ("all/nile-{}/a.ipynb", "bob", "zed", None),
        ("Monte Carlo/{} - a.ipynb", "Bob Mock", "Ann Fake", "ann"),
        ("Monte Carlo/{} - a.ipynb", "Bob Mock", "Zed Other", None),
        ("Monte Carlo/{} - a.ipynb", "Bob Mock", "Mary Ann Fake", None),
        ("Monte Carlo/{} - a.ipynb", "Bob Mock", "Jo Doe", None),
        ("Monte Carlo/{} - a.ipynb", "Bob Mock", "Ann Fake - Ann Lee", None),
        ("Monte Carlo/{} - a.ipynb", "Bob Mock", "Ann Fake and Ann Lee", None),
        ("x/my work - {}.ipynb", "Bob Mock", "LONG, Zoe", "20271"),
        ("x/{}/ps01.ipynb", "Bob Mock", "af7@x.org", "ann"),
        ("x/{}/ps01.ipynb", "Bob Mock", "af7@elsewhere.org", None),
    ],
)
def test_a_path_beside_another_students(layout, bobs, label, owner):
    assert placed(layout.format(bobs), layout.format(label)) == ["bob", owner]


def test_one_students_download_and_her_own_files():
    assert placed("x/Ann Fake/a.ipynb", "x/Ann Fake/bob.csv") == ["ann", "ann"]
    assert placed("ann/bob.ipynb") == ["ann"]


def test_a_number_that_counts_submissions_is_no_id():
    assert placed("x/submission_1/a.ipynb", "x/submission_2/a.ipynb") == [None, None]
