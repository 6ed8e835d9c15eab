"""Run every notebook in the browser edition's own kernel. It is slow, so it must be asked for.

A lesson must run, warn only where it says so, and give the numbers that its prose quotes. A problem
set is run as released, with the master's answers, so every check must pass.
"""

import json
import os
from pathlib import Path

import nbformat
import pytest

from tests import proofreading
from tests.browser.static_site import served
from tslab.base.cells import Cell
from tslab.book.browser import lite

pytestmark = pytest.mark.skipif(
    os.environ.get("TSLAB_EVERY_NOTEBOOK") != "1", reason="set TSLAB_EVERY_NOTEBOOK=1 to run these"
)

ROOT = Path(__file__).parents[2]
COURSE = ROOT / "course"
NOTEBOOKS = sorted([*COURSE.glob("lessons/*.ipynb"), *COURSE.glob("assignments/*/*.ipynb")])
START = """async path => {
    await jupyterapp.restored;
    await navigator.serviceWorker.ready;
    const options = {path, name: path.split("/").pop(), type: "notebook", kernel: {name: "python"}};
    window.kernel = (await jupyterapp.serviceManager.sessions.startNew(options)).kernel;
}"""
RUN = """async code => {
    const outputs = [], future = kernel.requestExecute({code});
    future.onIOPub = message => { outputs.push(message.content); };
    const late = new Promise((_, fail) => setTimeout(fail, 1800e3, Error("no end to " + code)));
    await Promise.race([future.done, late]);
    return JSON.parse(JSON.stringify(outputs));
}"""


@pytest.fixture(scope="module")
def site(pyodide, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site") / "run"
    lite.build(COURSE, folder, pyodide, {})
    settings = json.loads((folder / "jupyter-lite.json").read_bytes())
    settings["jupyter-config-data"]["exposeAppInBrowser"] = True
    (folder / "jupyter-lite.json").write_text(json.dumps(settings))
    with served(folder) as server:
        yield server


def answered(path):
    cells = nbformat.read(path, 4).cells
    if path.parent.name != "lessons":
        master = nbformat.read(ROOT / "source_notebooks" / path.stem / path.name, 4).cells
        answers = {Cell.of(c).grade_id: c for c in master if Cell.of(c).is_answer}
        cells = [answers.get(Cell.of(cell).grade_id, cell) for cell in cells]
    return cells


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_runs_in_the_browser(path, site, new_page):
    page, cells, outputs, faults = new_page(), answered(path), {}, []
    page.goto(f"{site.url}lab/index.html")
    page.wait_for_function("window.jupyterapp")
    page.evaluate(START, path.relative_to(COURSE).as_posix())
    for cell in cells:
        if cell.cell_type == "code":
            shown = outputs[cell.id] = page.evaluate(RUN, cell.source)
            errors = [f"{out['ename']}: {out['evalue']}" for out in shown if "ename" in out]
            if Cell.of(cell).is_graded or "raises-exception" not in cell.metadata.get("tags", []):
                faults += [f"Cell {cell.id} stopped at {error:.600}" for error in errors]
            is_check = Cell.of(cell).is_test
            if is_check and not any("✓" in out.get("text", "") for out in shown):
                faults.append(f"Cell {cell.id} gave no tick")
    faults += proofreading.faults(cells, outputs)
    if path.parent.name == "lessons":
        faults += proofreading.unfounded_decimals(cells, outputs)
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)
