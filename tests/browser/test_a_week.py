"""A student and an instructor go through one week of the real course, in real JupyterLab."""

import csv
import json
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.lab import menu, open_notebook, scroll_to, type_into, wait_until
from tslab.cli import main

SOURCE = Path(__file__).parents[2] / "source_notebooks"
ANSWER = "def lagged_difference(y, lag): return y[lag:] - y[:-lag]"
WRONG = "def lagged_difference(y, lag): return np.diff(y, lag)"
ESSAY = "The neighbours $y_{t-1}$ and $y_{t+1}$ give the hidden month away."
COMMENT = "Right. Now describe a better test."


def run_a_lesson_and_move_its_slider(page, screenshot):
    page.locator(".jp-MarkdownViewer a[href*='01_time_series.ipynb']").first.click()
    notebook = open_notebook(page, "01_time_series.ipynb")
    menu(page, "Run", "Run All Cells")
    cell = scroll_to(notebook, notebook.locator(".jp-CodeCell:has(.noUi-handle)"))
    picture = cell.locator(".jp-RenderedImage img")
    before = picture.get_attribute("src")
    cell.locator(".noUi-handle").press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before)
    screenshot(page, "2-slider")


def fetch_and_answer(page, workspace, open_solutions, screenshot):
    menu(page, "Nbgrader", "Assignment List")
    page.locator("#released_assignments_list").get_by_role("button", name="Fetch").click()
    fetched = page.locator("#fetched_assignments_list")
    fetched.get_by_text("ps01", exact=True).first.click()
    fetched.get_by_text("ps01", exact=True).last.click()

    notebook = open_notebook(page, "ps01.ipynb")

    def cell(text):
        return notebook.locator(".jp-CodeCell .cm-content", has_text=text)

    def shown(text):
        return scroll_to(notebook, notebook.locator(".jp-OutputArea-output", has_text=text))

    type_into(notebook, cell("def lagged_difference("), WRONG)
    menu(page, "Run", "Run All Cells")
    expect(shown("✗ lagged_difference gave")).to_contain_text("a difference of differences")
    screenshot(page, "3a-advice")

    type_into(notebook, cell("def lagged_difference("), ANSWER)
    blank = notebook.locator(".jp-RenderedMarkdown p", has_text="YOUR ANSWER HERE")
    type_into(notebook, blank, ESSAY)
    menu(page, "Run", "Run All Cells")
    shown("1 of 6 checks pass")
    shown("✓ lagged_difference passes")
    screenshot(page, "3b-tick")

    type_into(notebook, cell("# Explore here"), "check.solution(lagged_difference)")
    shown("Your instructor has not opened the solutions")
    open_solutions()
    page.keyboard.press("ControlOrMeta+Enter")
    expect(shown("A solution")).to_contain_text("one subtraction gives all")
    screenshot(page, "3c-solution")
    page.keyboard.press("ControlOrMeta+s")
    saved = workspace / "assignments/ps01/ps01.ipynb"
    wait_until(page, lambda: saved.exists() and json.dumps(ESSAY) in saved.read_text("utf-8"))

    scroll_to(notebook, notebook.get_by_role("link", name="your progress")).click()
    expect(page.locator(".jp-MarkdownViewer tr", has_text="✓ · · · · ·")).to_contain_text("ps01")
    screenshot(page, "3d-progress")


def validate_and_submit(page, screenshot):
    menu(page, "Nbgrader", "Assignment List")
    fetched = page.locator("#fetched_assignments_list")
    fetched.get_by_role("button", name="Validate").click()
    verdict = page.locator("#validation-message")
    expect(verdict).to_contain_text("not attempted yet")
    expect(verdict).not_to_contain_text("lagged_difference")
    expect(verdict).not_to_contain_text("check.answer")
    screenshot(page, "4-validate")
    page.locator(".jp-Dialog").get_by_role("button", name="OK").click()
    fetched.get_by_role("button", name="Submit").click()
    expect(page.locator("#submitted_assignments_list")).to_contain_text("UTC")
    screenshot(page, "5-submitted")


def mark_the_written_answer(page, screenshot):
    page.get_by_role("link", name="ps01").click()
    page.wait_for_url(re.compile("gradebook/ps01/?$"))
    page.locator("#main-table").get_by_role("link", name="ps01").click()
    page.get_by_role("link", name="Submission #1").click()
    essay = page.locator(".nbgrader_cell", has_text="give the hidden month away")
    expect(essay.locator("math")).to_have_count(2)
    expect(page.locator("input.score").first).to_have_attribute("placeholder", "2")
    page.wait_for_load_state("networkidle")
    for field, text in (("input.score", "1.5"), ("textarea.comment", COMMENT)):
        with page.expect_response(lambda response: response.request.method == "PUT") as saving:
            essay.locator(field).fill(text)
            essay.locator(field).blur()
        assert saving.value.ok
    screenshot(page, "6-formgrader")


def read_the_feedback(page, screenshot):
    submitted = page.locator("#submitted_assignments_list")
    submitted.get_by_role("button", name="Fetch Feedback").click()
    submitted.get_by_text("view feedback").click()
    page.locator(".jp-DirListing-item", has_text="ps01.html").dblclick()
    feedback = page.frame_locator(".jp-HTMLViewer iframe")
    expect(feedback.locator(".total")).to_contain_text("3.5 /")
    expect(feedback.locator(".comment")).to_contain_text(COMMENT)
    screenshot(page, "7-feedback")


def test_from_the_syllabus_to_the_feedback(serve, new_page, screenshot, tmp_path, capsys):
    folder, workspace = tmp_path / "ts101", tmp_path / "workspace"

    def instructor(*words):
        capsys.readouterr()
        assert main([*words, "--class", str(folder), "--source", str(SOURCE)]) == 0
        return capsys.readouterr().out

    def open_solutions():
        assert main(["solutions", "ps01", "--class", str(folder)]) == 0

    instructor("release", "ps01")
    student = new_page()
    student.goto(serve("start", workspace, "--class", folder, "--student", "ann"))
    expect(student.locator(".jp-MarkdownViewer h1").first).to_be_visible()
    screenshot(student, "1-syllabus")
    run_a_lesson_and_move_its_slider(student, screenshot)
    fetch_and_answer(student, workspace, open_solutions, screenshot)
    validate_and_submit(student, screenshot)

    assert "1 scored" in instructor("grade", "ps01")
    formgrader = new_page()
    formgrader.goto(serve("formgrader", "--class", folder))
    mark_the_written_answer(formgrader, screenshot)
    instructor("feedback", "ps01")
    [row] = csv.DictReader(instructor("export").splitlines())
    assert (row["student_id"], row["score"], row["status"]) == ("ann", "3.5", "graded")

    student.bring_to_front()
    read_the_feedback(student, screenshot)
    assert [path.parent.name for path in workspace.glob("[!.]*/*/ps01.ipynb")] == ["ps01"]
