"""Downloads that are matched to the roster by their paths, and the registry of LMSs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tiny_course import SQUARES
from tslab.classroom.lms import systems

ROOT = Path(__file__).parents[2]
ROSTER = ("id,name,email", "ann,Ann Fake,ann@x.org", "bob,Bob Mock,bob@x.org")
INDEX = """---
submission_901:
  :submitters:
  - :name: Ann Fake
    :sid: '7'
    :email: Ann@x.org
  - :name: Bob Mock
    :email: bob@x.org
  :created_at: 2027-01-29 08:30:00.123456000 -08:00
  :history:
  - :created_at: 2027-01-20 08:30:00.000000000 -08:00
    :submitters:
    - :name: Zed Gone
      :email: zed@x.org
"""


def test_the_highest_version_counts_and_a_stranger_is_named(quick):
    quick("roster", quick.sheet(*ROSTER))
    work = {"Ann Fake/Quiz/Version 10": quick.work(), "Zed Other/Quiz/Version 1": quick.work()}
    work |= dict.fromkeys(
        ["Ann Fake/Quiz/Version 9", "Bob Mock/Quiz/Version 1"], quick.work(SQUARES)
    )
    download = quick.zip({f"Submitted files/{at}/quiz.ipynb": each for at, each in work.items()})
    assert "Left out: Zed Other is not on the roster" in quick.grade(download).out
    assert quick.scores() == {"ann": "5.0", "bob": "3.0"}


def test_gradescopes_index_says_whose_a_folder_is(quick):
    quick("roster", quick.sheet(*ROSTER))
    files = {"e/submission_metadata.yml": INDEX, "e/submission_901/quiz.ipynb": quick.work()}
    quick.grade(quick.zip(files))
    assert quick.scores() == {"ann": "5.0", "bob": "5.0"}
    assert quick.marks()["bob"]["submitted"] == "2027-01-29 16:30:00 UTC"


@pytest.mark.parametrize("has_roster", [True, False])
def test_a_download_that_names_nobody_fails(quick, has_roster):
    if has_roster:
        quick("roster", quick.sheet(*ROSTER))
    download = quick.zip({"Set/quiz.ipynb": quick.work(), "Set/quiz(1).ipynb": quick.work(SQUARES)})
    assert "a name or an id in each path" in quick.grade(download, code=2).err
    assert not list(quick.folder.glob("submitted/*"))


def test_the_manuals_new_lms_passes_the_manuals_test(quick, tmp_path, monkeypatch):
    pages = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    module, test, *_ = re.findall(r"(?s)```python\n(.*?)```", pages.partition("# Add an LMS")[2])
    (tmp_path / "maple.py").write_text(module, "utf-8")
    monkeypatch.setattr(systems, "__path__", [*systems.__path__, str(tmp_path)])
    exec(test, defined := {})
    defined["test_maple"](quick)


def test_only_its_own_module_names_an_lms():
    """Exams and the hub have formats and protocols of their own."""
    apart = ("classroom/lms/systems/", "exams/", "hub/", "cli/exam.py", "base/maths.py")
    names, package = re.compile("|".join(systems.available()), re.IGNORECASE), ROOT / "tslab"
    assert [
        (path.name, line)
        for path in package.rglob("*.py")
        if not path.relative_to(package).as_posix().startswith(apart)
        for line in path.read_text(encoding="utf-8").splitlines()
        if names.search(line) and not line.startswith("EXAM_FORMATS")
    ] == []


def test_help_imports_no_lms():
    code = "import sys, tslab.cli; tslab.cli.parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in loaded if ".lms." in name] == ["tslab.classroom.lms.systems"]
