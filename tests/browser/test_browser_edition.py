"""A student with nothing but a browser goes from a page of the book to a graded problem set."""

import csv
import json
import re
import shutil
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.lab import menu, open_notebook, scroll_to, type_into
from tests.browser.static_site import served
from tests.browser.test_practice import practise
from tslab.base.cells import Cell
from tslab.book import running
from tslab.cli import main

ROOT = Path(__file__).parents[2]
SOURCE, COURSE = ROOT / "source_notebooks", ROOT / "course"
NOTEBOOKS = sorted([*COURSE.glob("lessons/*.ipynb"), *COURSE.glob("assignments/*/*.ipynb")])
NOT_FOR_STUDENTS = {"book", "classroom", "cli", "exams", "hub", "workspace"}
IMPORT = re.compile(r"^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?$)", re.M)
WRONG = "def walk_correlation(s, t): return min(s, t) / np.sqrt(s + t)"
RIGHT = WRONG.replace("s + t", "s * t")
# R: coef(arima(log(AirPassengers), c(0, 1, 1), c(0, 1, 1))) is -0.4018 and -0.5569.
ARIMA = (
    'y = tslab.load("air_passengers"); '
    "fit = tslab.arima(np.log(y), (0, 1, 1), (0, 1, 1)); "
    'print("airline", *fit.coef.round(2))'
)
# R: forecast::ets(Nile, "ANN") forecasts 805.4.
ETS = 'print("level", round(tslab.ets(tslab.load("nile"), model="ANN").forecast(1).iloc[0, 0]))'


@pytest.fixture(scope="module")
def folder(pyodide, tmp_path_factory):
    """The real site, with the solutions to ps02. Its pages have no outputs, to save time."""
    folder = tmp_path_factory.mktemp("host") / "course"
    masters = tmp_path_factory.mktemp("masters")
    shutil.copytree(SOURCE / "ps02", masters / "ps02")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "executed", lambda path, sharp: nbformat.read(path, 4))
        options = ["--pyodide", pyodide, "--solutions", "--source", str(masters)]
        assert main(["book", str(folder), *options]) == 0
    return folder


@pytest.fixture
def site(folder):
    with served(folder) as server:
        yield server


def test_it_has_every_notebook_as_released(folder):
    for path in NOTEBOOKS:
        copy = nbformat.read(folder / "run/files" / path.relative_to(COURSE), 4)
        assert copy.cells == nbformat.read(path, 4).cells


def test_it_has_every_package_that_a_student_imports(folder):
    lock = json.loads((folder / "run/static/pyodide/pyodide-lock.json").read_bytes())
    there = {module for package in lock["packages"].values() for module in package["modules"]}
    code = [c.source for p in NOTEBOOKS for c in nbformat.read(p, 4).cells if c.cell_type == "code"]
    for package in (ROOT / "tslab").iterdir():
        if package.name not in NOT_FOR_STUDENTS:
            code += [path.read_text("utf-8") for path in package.rglob("*.py")]
    imported = {"".join(names) for text in code for names in IMPORT.findall(text)}
    assert {"statsmodels", "arch", "ipywidgets"} <= imported
    assert imported - there - sys.stdlib_module_names == set()


def test_it_holds_only_the_solutions_that_were_asked_for(folder):
    files = {p.name: p.read_bytes() for p in (folder / "run/files").rglob("*") if p.is_file()}
    [wheel] = folder.glob("run/static/pyodide/tslab-[0-9]*.whl")
    with zipfile.ZipFile(wheel) as archive:
        files |= {name: archive.read(name) for name in archive.namelist()}
    answers = {
        max(re.findall(r"[A-Za-z ,.]+", cell.source), key=len).encode()
        for master in SOURCE.glob("*/*.ipynb")
        for cell in nbformat.read(master, 4).cells
        if cell.cell_type == "markdown" and Cell.of(cell).is_answer
    }
    telling = [name for name, content in files.items() if any(a in content for a in answers)]
    assert telling == ["ps02-solutions.json"]


def run_from_the_book(page, address):
    page.goto(address)
    page.get_by_role("link", name="Run in your browser").click()
    return open_notebook(page, f"{Path(address).stem}.ipynb")


def cell(notebook, text):
    return notebook.locator(".jp-CodeCell .cm-content", has_text=text)


def wait_for_the_kernel(notebook):
    expect(notebook.locator(".jp-InputPrompt", has_text="[*]")).to_have_count(0)
    expect(notebook.page.locator(".jp-StatusBar-Widget")).to_contain_text("| Idle")


def shown(notebook, text):
    wait_for_the_kernel(notebook)
    return scroll_to(notebook, notebook.locator(".jp-OutputArea-output", has_text=text))


def answer(notebook, code):
    """Type and run the answer, and then run the check below it."""
    type_into(notebook, cell(notebook, "def walk_correlation("), code)
    wait_for_the_kernel(notebook)
    menu(notebook.page, "Run", "Run Selected Cell")
    menu(notebook.page, "Run", "Run Selected Cell")


def fetched(site):
    return {path.name.split("-")[0] for path in site.sent if path.suffix == ".whl"}


def test_a_lesson_has_a_slider_and_practice(site, new_page, screenshot, tmp_path):
    page = new_page()
    notebook = run_from_the_book(page, f"{site.url}lessons/04_moving_average.html")
    assert "ipython" in fetched(site)
    assert not fetched(site) & {"numpy", "pandas", "matplotlib", "scipy", "statsmodels"}
    screenshot(page, "browser-1-lesson")
    for text in ("plots.use_style()", "def explore_ma("):
        scroll_to(notebook, notebook.locator(".jp-CodeCell", has_text=text)).click()
        page.keyboard.press("ControlOrMeta+Enter")
    wait_for_the_kernel(notebook)
    slider = scroll_to(notebook, notebook.locator(".jp-CodeCell:has(.noUi-handle)"))
    picture = slider.locator(".jp-RenderedImage img")
    before = picture.get_attribute("src")
    slider.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)
    screenshot(page, "browser-2-slider")
    assert "matplotlib" in fetched(site)
    assert not fetched(site) & {"arch", "babel", "scikit_learn"}

    ticks = practise(notebook, lambda page, name: screenshot(page, f"browser-{name}"), tmp_path)
    page.goto(f"{site.url}run/lab/index.html?path=progress.md")
    row = page.locator(".jp-MarkdownViewer tr", has_text="tslab.practice(4)")
    expect(row).to_contain_text(ticks)
    row.scroll_into_view_if_needed()
    screenshot(page, "browser-practice-3-progress")


def test_a_problem_set_is_solved_kept_and_graded(site, new_page, screenshot, tmp_path, capsys):
    page = new_page()
    notebook = run_from_the_book(page, f"{site.url}assignments/ps02/ps02.html")
    menu(page, "Run", "Run All Cells")
    shown(notebook, "not attempted")
    screenshot(page, "browser-3-untried")
    answer(notebook, WRONG)
    expect(shown(notebook, "✗ walk_correlation gave")).to_contain_text("One small change to line 1")
    screenshot(page, "browser-3-advice")
    answer(notebook, RIGHT)
    shown(notebook, "✓ walk_correlation passes")

    type_into(notebook, cell(notebook, "# Explore here"), "check.solution(walk_correlation)")
    expect(shown(notebook, "A solution")).to_contain_text("so their covariance is")
    type_into(notebook, cell(notebook, "check.solution("), ARIMA)
    expect(shown(notebook, re.compile("airline|Error"))).to_contain_text("airline -0.4 -0.56")
    type_into(notebook, cell(notebook, "airline"), ETS)
    expect(shown(notebook, re.compile("level|Error"))).to_contain_text("level 805")
    screenshot(page, "browser-4-fit")

    # Nobody presses Save: the notebook must save itself.
    expect(page.locator(".lm-TabBar-tab.jp-mod-current")).not_to_have_class(re.compile("dirty"))
    page.reload()
    notebook = open_notebook(page, "ps02.ipynb")
    scroll_to(notebook, cell(notebook, RIGHT))
    blank = notebook.locator(".jp-RenderedMarkdown p", has_text="YOUR ANSWER HERE")
    type_into(notebook, blank, "Typed a moment before the download.")
    with page.expect_download() as download:
        notebook.get_by_role("button", name=re.compile("download", re.IGNORECASE)).click()
    download.value.save_as(handed_in := tmp_path / download.value.suggested_filename)
    assert "Typed a moment before the download." in handed_in.read_text("utf-8")

    scroll_to(notebook, notebook.get_by_role("link", name="your progress")).click()
    expect(page.locator(".jp-MarkdownViewer tr", has_text="ps02").last).to_contain_text(
        "· · ✓ · · ·"
    )
    screenshot(page, "browser-5-progress")

    course = ["--class", str(tmp_path / "class"), "--source", str(SOURCE)]
    assert main(["grade", "ps02", str(handed_in), "--student", "ann", *course]) == 0
    capsys.readouterr()
    assert main(["export", *course]) == 0
    [row] = csv.DictReader(capsys.readouterr().out.splitlines())
    assert float(row["score"]) == 2
