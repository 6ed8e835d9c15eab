"""What commit c337f72 released goes on working.

That commit made `workspace-1.zip`, which keeps two of a workspace's notebooks. Both were run. ps02
has one right answer, one wrong one and a written one. `points.json` lists its graded cells.
"""

import json
import zipfile
from pathlib import Path

import pytest

from tests.problem_sets import ROOT, SOURCE
from tslab import check
from tslab.base.cells import Cell
from tslab.check.authoring.building import run_cell

HERE = Path(__file__).parent
POINTS = json.loads((HERE / "points.json").read_text("utf-8"))
PS02 = Path("workspace/assignments/ps02/ps02.ipynb")


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    zipfile.ZipFile(HERE / "workspace-1.zip").extractall(tmp_path / "workspace")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", POINTS)
def test_a_problem_set_keeps_its_exercises_ids_and_points(name):
    cells = json.loads((ROOT / f"course/assignments/{name}/{name}.ipynb").read_bytes())["cells"]
    kept = [cell for cell in map(Cell.of, cells) if cell.is_graded or cell.is_answer]
    assert {cell.grade_id: cell.points for cell in kept} == POINTS[name]


def test_an_update_keeps_the_work_and_renews_what_was_only_run(tslab):
    work = PS02.read_bytes()
    assert "Kept your edited assignments/ps02" in tslab("start", "--no-launch").out
    assert PS02.read_bytes() == work
    ps03 = "assignments/ps03/ps03.ipynb"
    assert Path("workspace", ps03).read_bytes() == (ROOT / "course" / ps03).read_bytes()


def test_the_notebooks_own_checks_still_run(capsys):
    cells = {cell["id"]: "".join(cell["source"]) for cell in json.loads(PS02.read_bytes())["cells"]}
    variables = {"__name__": "__main__"}
    for name in ("setup", "walk_correlation", "walk_correlation_check", "variance_of_mean"):
        run_cell(cells[name], variables)
    assert capsys.readouterr().out.startswith("✓ walk_correlation")
    with pytest.raises(check.KnownMistake, match="uncorrelated values"):
        run_cell(cells["variance_of_mean_check"], variables)


def test_the_notebook_is_checked_and_graded_by_todays_checks(tslab):
    out = tslab("check", "workspace", code=1).out
    assert "ps02" in out and "ps03" not in out and "Skipped 1" in out
    assert "| · · ✓ ✗ · · | variance" in Path("workspace/progress.md").read_text("utf-8")
    graded = tslab("grade", "ps02", PS02, "--class", "class", "--source", SOURCE).out
    assert "Needs your attention" not in graded
    [row] = tslab("export", "--class", "class").rows
    assert (float(row["score"]), row["status"]) == (2, "needs marking: long_memory")
