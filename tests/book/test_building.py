import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tslab.base.errors import CommandError
from tslab.book.building import build

pytest.importorskip("myst_nb", reason="the book extra is not installed")


def course_with(tmp_path, name, code):
    course = tmp_path / name
    (course / "lessons").mkdir(parents=True)
    (course / "README.md").write_text("# Syllabus\n")
    notebook = new_notebook(cells=[new_markdown_cell("# A lesson"), new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "elsewhere", "display_name": "", "language": "python"}
    nbformat.write(notebook, course / "lessons" / f"{name}.ipynb")
    return course


def test_building_again_replaces_the_book_and_nothing_else(tmp_path):
    site = tmp_path / "site"
    build(course_with(tmp_path, "old", "1111 * 3"), site)
    (site / "CNAME").write_text("mine")

    with pytest.raises(CommandError, match="broken.ipynb stopped at ZeroDivisionError"):
        build(course_with(tmp_path, "broken", "1 / 0"), site)
    assert "3333" in (site / "lessons/old.html").read_text(encoding="utf-8")

    build(course_with(tmp_path, "new", "1"), site)
    assert [path.name for path in (site / "lessons").iterdir()] == ["new.html"]
    assert (site / "CNAME").read_text("utf-8") == "mine"


def test_a_folder_of_other_things_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(CommandError, match="other than a book"):
        build(course_with(tmp_path, "course", "1"), tmp_path)
    assert (tmp_path / "index.html").read_text("utf-8") == "mine"
