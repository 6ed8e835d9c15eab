"""Build the real book, and read every page of it from disk, as on a phone."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

from tests import lesson_outputs
from tslab.book import running
from tslab.cli import main

ROOT = Path(__file__).parents[2]
PROSE = """() => {
    const copy = document.querySelector("article").cloneNode(true);
    copy.querySelectorAll("pre, code, mjx-container, .cell").forEach(part => part.remove());
    return copy.textContent;
}"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(running, "executed", lesson_outputs.kept_or_executed)
        assert main(["book", str(folder)]) == 0
    return folder


def faults_on(page):
    page.evaluate("window.MathJax?.startup?.promise")
    faults = re.findall(r".{0,30}(?:\$|\\[a-zA-Z(\[]|\*\*).{0,30}", page.evaluate(PROSE))
    faults += page.locator("mjx-merror, mjx-mtext[style*='red']").all_text_contents()
    for link in page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)"):
        address = urlsplit(link)
        if address.scheme == "file" and not Path(unquote(address.path)).exists():
            faults.append(f"broken link {link}")
    figures = "images => images.map(image => [image.alt, image.naturalWidth])"
    for alt, width in page.eval_on_selector_all("article img", figures):
        if not width or " " not in alt:
            faults.append(f"a figure that is missing, or has no alt text: {alt}")
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        faults.append("the page is wider than a phone")
    return faults


def test_next_leads_through_every_page_and_each_is_sound(site, new_page):
    page, faults, seen = new_page(), [], set()
    page.set_viewport_size({"width": 390, "height": 800})
    page.on("console", lambda note: note.type == "error" and faults.append((page.url, note.text)))
    page.on("pageerror", lambda error: faults.append((page.url, str(error))))
    address = (site / "index.html").as_uri()
    while address:
        page.goto(address)
        faults += [(Path(address).name, fault) for fault in faults_on(page)]
        assert bool(seen) == bool(page.locator("a.prev-page").count())
        seen.add(Path(address).stem)
        address = page.evaluate("document.querySelector('a.next-page')?.href")
    assert faults == []
    notebooks = [*ROOT.glob("course/lessons/*.ipynb"), *ROOT.glob("course/assignments/*/*.ipynb")]
    assert seen >= {path.stem for path in notebooks}


def test_search_finds_a_lesson(site, new_page):
    page = new_page()
    page.goto((site / "search.html").as_uri() + "?q=Lilliefors")
    page.locator("#search-results a[href*='03_white_noise']").first.click()
    page.get_by_alt_text("The correlogram of 200 values").wait_for()  # a slider's still picture
    assert page.locator("h1").inner_text().startswith("3.")


def test_the_book_holds_no_answer_or_check(site):
    assert "check.answer" in (ROOT / "course/assignments/ps02/ps02.ipynb").read_text("utf-8")
    for path in filter(Path.is_file, site.rglob("*")):
        content = path.read_bytes()
        if path.suffix == ".html":  # highlighting puts tags between the parts of a name
            content = re.sub(rb"<[^>]+>", b"", content)
        assert b"check.answer" not in content, path
    for master in ROOT.glob("source_notebooks/*/*.ipynb"):
        html = (site / "assignments" / master.stem / f"{master.stem}.html").read_text("utf-8")
        text = re.sub(r"<[^>]+>", "", html)
        assert "Rubric" in text and "SOLUTION" not in text
        for cell in nbformat.read(master, 4).cells:
            if cell.cell_type == "markdown" and cell.metadata.get("nbgrader", {}).get("solution"):
                assert cell.source.splitlines()[1][:60] not in text


SLIDE_FAULTS = """() => [...document.querySelectorAll(".slide")].flatMap((slide, index) => {
    const frame = slide.getBoundingClientRect(), content = slide.querySelector(".content");
    const floor = slide.querySelector("footer").getBoundingClientRect().top;
    const spills = [...content.querySelectorAll("p, li, td, img, mjx-container > svg")]
        .map(part => part.getBoundingClientRect())
        .some(box => box.bottom > floor || box.right > frame.right || box.left < frame.left);
    const prose = slide.cloneNode(true);
    prose.querySelectorAll("code, mjx-container").forEach(part => part.remove());
    return Object.entries({
        "overflows": spills || slide.scrollHeight > slide.clientHeight,
        "is too small to read": parseFloat(getComputedStyle(content).fontSize) < 22,
        "is empty": !content.textContent.trim(),
        "has a tiny figure": [...content.querySelectorAll("img")].some(i => i.height < 380),
        "has raw markup": /\\$|\\\\[a-z(]|\\*\\*|<\\/[a-z]|\\]\\(|&[a-z]+;/.test(prose.textContent),
        "has bad maths": slide.querySelector("[data-mjx-error], [fill=red]"),
    }).filter(([, holds]) => holds).map(([fault]) => `slide ${index + 1} ${fault}`);
})"""


@pytest.mark.parametrize(
    "lesson", sorted(ROOT.glob("course/lessons/[0-9]*.ipynb")), ids=lambda p: p.stem
)
def test_every_slide_is_whole_and_prints_on_one_page(site, new_page, lesson):
    page = new_page()
    page.goto((site / "lessons" / f"{lesson.stem}.html").as_uri())
    page.get_by_role("link", name="Slides", exact=True).click()
    page.wait_for_function("window.MathJax?.startup?.promise && document.querySelector('.slide')")
    page.evaluate("MathJax.startup.promise")
    assert page.evaluate(SLIDE_FAULTS) == []

    cells = nbformat.read(lesson, 4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    count = {kind: page.locator(f"section.{kind}").count() for kind in ("statement", "answer")}
    assert count["statement"] == len(re.findall(r"\*\*(?:Definition|Result) \d", prose))
    assert count["answer"] == prose.count("Quick question") > 0
    assert page.locator(".figure").count() >= 4 and page.locator(".summary").count()
    pages = re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))
    assert len(pages) == page.locator("section").count()


def test_keys_move_through_a_deck_and_show_its_notes(site, new_page):
    page = new_page()
    page.goto((site / "slides" / "04_moving_average.html").as_uri())
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft", "n"):
        page.keyboard.press(key)
    expect(page.locator("section").nth(1).locator("aside")).to_be_in_viewport(ratio=1)
