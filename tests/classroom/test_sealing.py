"""A seal changes when its check does, and at no other time."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tslab
from tests import sealed_course
from tslab.check.authoring import Exercise
from tslab.check.authoring.building import ProblemSet
from tslab.classroom.releases import jobs
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.sealing import sealed
from tslab.classroom.releases.student_copy import student_files, write_release
from tslab.cli import main

EXERCISES = """
from tslab.check.authoring import Exercise, Judgement

average = Exercise("average")
average.inputs(lambda rng: [("some values", (rng.uniform(1, 9, 3),))])

@average.judge
def _(result, x):
    "Read it."
    return result.number()

@average.mistake("That is the sum.")
def _(x):
    return sum(x)

colour = Judgement("colour", shown=["sky"])
colour.item("sky")
"""


class Masters:
    """The set `sums`, released to a course and to a class."""

    def __init__(self, root):
        self.source, self.copies = root / "source_notebooks", root / "class"
        sealed_course.write(self.source, sealed_course.master(), EXERCISES)
        self.folder = self.source / "sums"
        write_release(root / "course/assignments/sums", student_files(self.read()))
        write_release(self.copies / "sums", {"sums.ipynb": self.for_class().content})

    def read(self):
        return MasterFolder.read(self.source, "sums")

    def for_class(self, secret="secret"):
        return sealed(self.read(), secret, [self.copies])

    def edit(self, name, old, new):
        text = (self.folder / name).read_text("utf-8")
        assert old in text
        (self.folder / name).write_text(text.replace(old, new), "utf-8")

    def check(self):
        return main(["release", "--check", "--source", str(self.source)])


@pytest.fixture
def masters(tmp_path):
    return Masters(tmp_path)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("average = ", "# A comment.\naverage = "),
        ('"Read it."', '"Read the number."'),
        ("rng.uniform(1, 9, 3)", "rng.uniform(1, 9, 3) * (1 + 1e-14)"),
        ("rng.uniform(1, 9, 3)", "rng.uniform(1, 9, 3) * (1 + 2e-8)"),
    ],
)
def test_a_comment_or_rounding_changes_no_seal(masters, old, new):
    before = masters.for_class().fingerprint
    masters.edit("exercises.py", old, new)
    assert masters.check() == 0
    assert masters.for_class().fingerprint == before


@pytest.mark.parametrize(
    ("name", "old", "new", "says"),
    [
        ("sums.ipynb", "/ len(x)", "/ len(x) * 1.00002", "cases.0.accepted.0 was"),
        ("exercises.py", "1, 9, 3", "1, 9, 4", "cases.0.inputs"),
        ("exercises.py", '"average")', '"average", atol=1.00000001e-4)', "comparison.atol"),
        ("exercises.py", "the sum.", "a total.", "and is now 'That is a total.'"),
        ("exercises.py", "result.number()", "abs(result.number())", "return result.number()"),
    ],
)
def test_a_real_change_is_reported_and_regrades(masters, capsys, name, old, new, says):
    before = masters.for_class().fingerprint
    masters.edit(name, old, new)
    assert masters.check() == 1
    said = capsys.readouterr().out
    assert says in said and "  average_check: " in said and "colour" not in said
    assert masters.for_class().fingerprint != before


def test_a_change_outside_the_masters_folder_is_reported(masters, monkeypatch, capsys):
    monkeypatch.setitem(Exercise.__init__.__kwdefaults__, "rtol", 0.1)
    assert masters.check() == 1
    assert "average_check: comparison.rtol was 0.0001, and is now 0.1" in capsys.readouterr().out


def test_a_classs_seals_are_computed_only_when_something_has_changed(masters, monkeypatch):
    computed, suite = [], ProblemSet.suite
    monkeypatch.setattr(ProblemSet, "suite", lambda *args: computed.append(1) or suite(*args))
    # A copy of this process would keep its count to itself.
    monkeypatch.setattr("tslab.classroom.releases.sealing.side_by_side", lambda a, b: (a(), b()))
    first = masters.for_class()
    assert not computed
    monkeypatch.setattr("tslab.classroom.releases.sealing.installation_digest", lambda: "newer")
    assert masters.for_class() == first and len(computed) == 4
    (masters.copies / ".seals/sums.json").write_text("[")
    assert masters.for_class() == first and len(computed) == 8
    assert masters.for_class("another secret") != first


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    root, package = tmp_path_factory.mktemp("installed"), Path(tslab.__file__).parent
    shutil.copytree(package, root / "tslab", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(jobs.bundled("datasets"), root / "datasets")
    return root


@pytest.mark.parametrize(
    ("path", "added", "regrades"),
    [
        ("tslab/models/unused.py", "x = 1\n", False),
        ("tslab/models/ets.py", "# A comment.\n", False),
        ("tslab/classroom/pages/feedback.py", "x = 1\n", False),
        ("datasets/rebuild.py", "x = 1\n", False),
        ("tslab/models/ets.py", "x = 1\n", True),
        ("tslab/check/comparing.py", "x = 1\n", True),
        ("tslab/classroom/autograder/verdicts.py", "x = 1\n", True),
        ("datasets/nile.csv", "1971-01-01,800\n", True),
        ("datasets/catalogue.toml", "x = 1\n", True),
    ],
)
def test_only_what_can_decide_a_score_regrades(installed, monkeypatch, path, added, regrades):
    monkeypatch.setattr(jobs, "_PACKAGE", installed / "tslab")
    monkeypatch.setattr(jobs, "bundled", lambda name: installed / name)
    before = jobs.grader_digest.__wrapped__()
    with (installed / path).open("a") as file:
        file.write(added)
    assert (jobs.grader_digest.__wrapped__() != before) == regrades


def test_every_module_that_the_public_names_load_is_counted():
    program = (
        "import sys, tslab\n"
        "[getattr(tslab, name) for name in tslab.__all__ if name != 'practice']\n"
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('tslab.')), sep='\\n')"
    )
    listed = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    loaded = {p for p in map(Path, listed) if {"models", "stats", "data"} & {*p.parts[-3:-1]}}
    assert len(loaded) > 30 and loaded <= jobs.deciding_code().keys()
