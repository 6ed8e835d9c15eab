import nbformat
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tslab.cli import main

OPENING = "# 1. A lesson\n\nA scene.\n\nIs $a < b$?\n\nMore.\n\n## First part"
REST = """See [this](x.md).

> **Definition 1.1 (Noise).** It is
>
> $$y_t = 1.$$

<details><summary>Derivation</summary>

> **Result 9.9.** Not for the slides.
</details>

<details><summary><b>Quick question.</b> Is <code>x<y</code>?</summary>

Yes.

Always.
</details>

## To remember

- One.
- Two.
"""


def course(folder):
    plot = new_code_cell(
        "import matplotlib.pyplot as plt\nplt.plot([1]);", metadata={"alt": "<Up>"}
    )
    cells = [new_markdown_cell(OPENING), plot, new_markdown_cell(REST)]
    (folder / "lessons").mkdir()
    nbformat.write(new_notebook(cells=cells), folder / "lessons/01_one.ipynb")
    return ["slides", str(folder / "out"), "--course", str(folder)]


def test_a_deck_is_made_from_the_lesson(tmp_path):
    assert main(course(tmp_path)) == 0
    page = BeautifulSoup((tmp_path / "out/01_one.html").read_bytes(), "html.parser")
    assert [
        (slide.select_one("h1, h2").text, " ".join(slide.select_one(".content").text.split()))
        for slide in page.select("section")
    ] == [
        ("1. A lesson", r"A scene. Is \(a < b\)?"),
        ("First part", "<Up>"),
        ("Definition 1.1 (Noise)", "It is $$y_t = 1.$$"),
        ("Quick question", "Is x<y?"),
        ("Answer", "Is x<y? Yes. Always."),
        ("To remember", "One. Two."),
    ]
    assert page.select_one(".figure aside").text.strip() == "See this."
    assert (tmp_path / "out" / page.select_one("script[src]")["src"]).is_file()


def test_a_missing_lesson_and_another_file_in_the_way_are_refused(tmp_path, capsys):
    command = course(tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "out/01_one.html").write_text("mine")
    assert [main([*command, "--lessons", "2"]), main(command)] == [2, 2]
    said = capsys.readouterr().err
    assert "no lesson 2" in said and "is not a deck" in said
    assert (tmp_path / "out/01_one.html").read_text("utf-8") == "mine"
