"""A workspace that commit d056bec made keeps its work and its progress, and its seals still open.

The archive keeps three of its notebooks, all run in a kernel. ps02 has a right answer, a wrong one
and a written one. lab1 has its first step. ps03 was only run. Two practice questions were tried.
"""

import tarfile
from pathlib import Path

import pytest

from tests.problem_sets import ROOT, SOURCE
from tslab import check
from tslab.base.cells import read_notebook
from tslab.check.authoring.building import run_cell

PS02, PS03, LAB1 = (Path(f"workspace/assignments/{n}/{n}.ipynb") for n in ("ps02", "ps03", "lab1"))
PROGRESS = Path("workspace/progress.md")


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    with tarfile.open(Path(__file__).with_name("workspace-2.tar.xz")) as archive:
        archive.extraction_filter = getattr(tarfile, "tar_filter", None)  # 3.11.2 has none
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


def cells_of(path):
    return {cell.id: cell for cell in read_notebook(path.read_bytes()).cells}


def run(path, *names):
    cells, variables = cells_of(path), {"__name__": "__main__"}
    for name in names:
        run_cell(cells[name].source, variables)


def test_an_update_keeps_the_work_and_the_progress(tslab):
    own = {path: path.read_bytes() for path in (PS02, LAB1, Path("workspace/notes.md"))}
    rows = [line for line in PROGRESS.read_text("utf-8").splitlines() if line.count("|") > 3]
    begun = [row for row in rows if "✓" in row]
    PROGRESS.unlink()
    assert "Kept your edited assignments/ps03" not in tslab("start", "--no-launch").out
    assert {path: path.read_bytes() for path in own} == own
    assert len(begun) == 3 and set(begun) <= set(PROGRESS.read_text("utf-8").splitlines())
    today = cells_of(ROOT / "course/assignments/ps03/ps03.ipynb").values()
    assert [cell.source for cell in cells_of(PS03).values()] == [cell.source for cell in today]


def test_the_notebooks_own_checks_still_run(capsys):
    run(PS02, "setup", "walk_correlation", "walk_correlation_check")
    assert capsys.readouterr().out.startswith("✓ walk_correlation")
    with pytest.raises(check.KnownMistake, match="uncorrelated values"):
        run(PS02, "setup", "variance_of_mean", "variance_of_mean_check")


def test_a_lab_draws_the_data_that_it_drew(capsys):
    [output] = cells_of(LAB1)["correlograms"].outputs
    run(LAB1, "setup", "student_id", "data", "correlograms", "correlograms_check")
    assert "".join(output["text"]) + "✓" in capsys.readouterr().out


def test_the_notebook_is_graded_by_todays_checks(tslab):
    graded = tslab("grade", "ps02", PS02, "--class", "class", "--source", SOURCE).out
    assert "Needs your attention" not in graded
    [row] = tslab("export", "--class", "class").rows
    assert (float(row["score"]), row["status"]) == (2, "needs marking: long_memory")
