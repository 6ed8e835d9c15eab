"""Markers at the desk, each with a `tslab mark` of their own, in a real browser."""

import http.client
import json
import re
import subprocess
import sys
from contextlib import closing
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests import marking_class
from tests.marking_class import Page, code_of, stored
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.marks import MarkBook
from tslab.cli import main


@pytest.fixture
def desk(to_mark):
    """Start a marker's desk, and return its address."""
    servers = []

    def start(marker):
        words = ["mark", "quiz", "--class", to_mark / "class", "--marker", marker, "--no-launch"]
        command = [sys.executable, "-m", "tslab", *words]
        servers.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        return next(line for line in servers[-1].stdout if "http://" in line).split()[-1]

    yield start
    for server in servers:
        server.terminate()
        server.communicate()


def sit_down(page, address):
    page.on("pageerror", lambda error: pytest.fail(str(error)))
    page.goto(address)
    expect(page.locator("#saved")).to_have_text("All saved")
    return page


def turn_to(page, code):
    page.locator("#pile").select_option(code)
    expect(page.locator("#work")).to_have_attribute("data-code", code)


def saved(page, score):
    expect(page.locator("#score")).to_have_value(score)
    expect(page.locator("#saved")).to_have_text("All saved")


def test_two_markers_at_once(to_mark, desk, new_page, screenshot):
    ida, joe = sit_down(new_page(), desk("Ida")), sit_down(new_page(), desk("Joe"))
    for page in (ida, joe):
        turn_to(page, code_of(to_mark, "ann"))
    for part in ("#statement math", "#model p", "#work math", "#work img", "#rubric", "#comment"):
        expect(ida.locator(part).first).to_be_in_viewport()

    # A comment is saved although its box is never left.
    ida.keyboard.type("12cName the test.")
    saved(ida, "2")
    assert stored(to_mark, "ann") == (2, "Name the test.")
    screenshot(ida, "desk")

    # Joe's page is stale. The keys after the refusal mark no other answer.
    joe.keyboard.type("3\n1")
    expect(joe.locator("#problem")).to_contain_text("2 out of 3 from Ida")
    joe.keyboard.type("c Joe agrees.")
    screenshot(joe, "desk-stale")
    expect(joe.locator("#comment")).to_have_value(re.compile("Joe agrees."))
    assert stored(to_mark, "ann") == (2, "Name the test.")
    assert stored(to_mark, "bob") == stored(to_mark, "cyd") == (None, None)
    joe.get_by_text("Discard what I entered").click()
    saved(joe, "2")

    turn_to(joe, code_of(to_mark, "bob"))
    expect(joe.locator("#work")).to_contain_text('<script>document.title = "ran"</script>')
    expect(joe.locator("#work script, #work img")).to_have_count(0)
    joe.keyboard.type("m15\n")
    expect(joe.locator("#problem")).to_contain_text("from 0 to 3, and not 15")
    joe.keyboard.type("m0,5")
    joe.keyboard.press("Escape")
    saved(joe, "0.5")
    joe.locator("#comments").get_by_text("Name the test.").click()
    saved(joe, "0.5")
    assert stored(to_mark, "bob") == (0.5, "Name the test.")

    joe.get_by_label("Show names").check()
    joe.get_by_role("button", name="Edit").click()
    joe.get_by_label("Points").first.fill("0,25")
    joe.get_by_label("Item", exact=True).last.fill("Mentions <b>seasons</b>")
    screenshot(joe, "desk-rubric")
    joe.get_by_text("Save the rubric").click()
    expect(joe.locator("#notice")).to_contain_text("ann: 2 → 1.25")

    # Ida's page is now the stale one, and she chooses to keep what she typed.
    ida.keyboard.type(" Then run it.")
    ida.get_by_text("Save mine instead").click()
    expect(ida.locator("#problem")).to_be_hidden()
    saved(ida, "1.25")
    expect(ida.locator("#rubric button")).to_have_count(4)
    assert stored(to_mark, "ann") == (1.25, "Name the test. Then run it.")

    ida.keyboard.press("w")
    expect(ida.locator("#elsewhere img")).to_be_visible()
    ida.locator("#question").select_option("draw")
    expect(ida.locator("#work img[alt=Plot]")).to_be_visible()
    screenshot(ida, "desk-code")


def test_an_answer_takes_its_items_and_one_more_key(to_mark, desk, new_page):
    marking_class.enlarge(to_mark, 197)  # with one left blank, each share has 100 to mark
    assert main(["mark", "quiz", "--class", str(to_mark / "class"), "--split", "Ida,Joe"]) == 0
    pages = {marker: sit_down(new_page(), desk(marker)) for marker in ("Ida", "Joe")}
    keys = ["123", "0", "2", "31"] * 4 + ["m0,5", "m1.5", "1m2", "3"]
    for page in pages.values():
        page.keyboard.type("\n".join(keys) + "\n")  # far faster than the saves
    for page in pages.values():
        expect(page).to_have_title("quiz: 80 to mark")

    folder = ClassFolder.open(to_mark / "class")
    with open_gradebook(folder) as gradebook:
        markings = MarkBook(folder, gradebook, "quiz", "why").markings.values()
    last = [(0.5, ()), (1.5, ()), (2, (1,)), (1, (3,))]
    for marker in pages:
        marks = [(each.score, each.items) for each in markings if each.marker == marker]
        assert marks == [(3, (1, 2, 3)), (0, ()), (1, (2,)), (2, (1, 3))] * 4 + last


class SlowSaves:
    """Holds back a page's saves until the test lets them go."""

    def __init__(self, page):
        self.page, self.held, self.is_holding = page, [], True
        page.route("**/save", lambda r: self.held.append(r) if self.is_holding else r.continue_())

    def let_go(self):
        self.page.wait_for_function("true")  # lets the browser report what it has asked for
        self.is_holding = False
        for route in self.held:
            route.continue_()


def test_typing_never_waits_for_a_save(to_mark, desk, new_page):
    first, second, third = sorted(["ann", "bob", "cyd"], key=lambda each: code_of(to_mark, each))
    Page(to_mark, "Joe", second).save(comment="See me.")
    page = sit_down(new_page(), desk("Ida"))
    saves, keyboard = SlowSaves(page), page.keyboard
    keyboard.type("12cGoof")
    keyboard.press("Backspace")
    keyboard.type("d work.\nTr")
    keyboard.insert_text("è")
    keyboard.type("s bien.")
    expect(page.locator("#comment")).to_have_value("Good work.\nTrès bien.")
    expect(page.locator("#score")).to_have_value("2")

    keyboard.press("Control+Enter")
    keyboard.type("m2,5")
    keyboard.press("Escape")
    keyboard.type("cWy?")
    for key in ("ArrowLeft", "ArrowLeft"):
        keyboard.press(key)
    expect(page.locator("#comment")).to_have_value("Wy?")
    saves.let_go()
    expect(page.locator("#comment")).to_have_value("See me.\n\nWy?")
    keyboard.type("h")
    saved(page, "2.5")
    assert stored(to_mark, first) == (2, "Good work.\nTrès bien.")
    assert stored(to_mark, second) == (2.5, "See me.\n\nWhy?")

    # A refusal comes while she types for the next answer. Her words reach nobody, and are kept.
    saves = SlowSaves(page)
    keyboard.press("Escape")
    keyboard.type("m15\n1cFor the ")
    saves.let_go()
    expect(page.locator("#problem")).to_contain_text("not 15")
    keyboard.type("third.")
    expect(page.locator("#spare")).to_have_value("For the third.")
    assert stored(to_mark, second) == (2.5, "See me.\n\nWhy?")
    assert stored(to_mark, third) == (None, None)


def test_a_typed_mark_the_focus_and_a_reload(to_mark, desk, new_page, screenshot):
    page = new_page()
    page.clock.install()
    sit_down(page, desk("Ida"))
    turn_to(page, code_of(to_mark, "ann"))
    page.keyboard.type("m1")
    page.clock.fast_forward(60_000)
    page.keyboard.type("5\n")
    expect(page.locator("#problem")).to_contain_text("not 15")
    page.keyboard.type("m2")
    page.get_by_text("Discard what I entered").click()
    saved(page, "")
    assert stored(to_mark, "ann") == (None, None)

    page.keyboard.type("m2.5")
    page.locator("#rubric button").first.focus()
    saved(page, "2.5")
    page.keyboard.press("Space")
    saved(page, "1")
    expect(page.locator("#notice")).to_contain_text("typed mark of 2.5 is replaced")
    expect(page.locator("#rubric button").first).to_be_focused()
    page.keyboard.press("s")
    expect(page.locator("#source")).to_be_visible()
    expect(page.locator("#source")).to_contain_text(r"**trend**, and leaves $\sigma^2$")
    screenshot(page, "desk-source")

    page.locator("#question").select_option(label="Draw it")
    turn_to(page, code := code_of(to_mark, "ann", "draw"))
    page.reload()
    expect(page.locator("#work")).to_have_attribute("data-code", code)
    plot = page.locator("#work img")
    small = plot.bounding_box()["width"]
    plot.click()
    assert plot.bounding_box()["width"] == plot.evaluate("plot => plot.naturalWidth") > small
    screenshot(page, "desk-figure")
    page.keyboard.press("Escape")
    assert plot.bounding_box()["width"] == small


def test_feedback_and_the_report_fit_a_phone(to_mark, new_page, screenshot):
    terms = " + ".join(rf"\phi_{{{lag}}} y_{{t-{lag}}}" for lag in range(1, 13))
    wide = [f"${terms}$", f"$${terms}$$", rf"$\frac{{{terms}}}{{2}}$", "x" * 200]
    wide.append("| a | b |\n|-|-|\n| " + "long_word " * 3 + "|" + "y" * 90 + "|")
    marker = Page(to_mark, "Ida", "ann")
    marker.revise((1, " ".join(wide[2:4]), "1"))
    marker.save(items=[1], comment="\n\n".join(wide))
    assert main(["feedback", "quiz", "--class", str(to_mark / "class")]) == 0
    page = new_page()
    page.set_viewport_size({"width": 340, "height": 700})
    for path in ("reports/quiz.html", "feedback/ann/quiz/quiz.html"):
        page.goto((to_mark / "class" / path).as_uri())
        screenshot(page, f"phone-{path[:7]}", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") == 340
    # The two sums break into lines, and only the fraction has to scroll.
    scrolls = "all => all.map(formula => formula.scrollWidth > formula.clientWidth)"
    assert page.locator(".comment math").evaluate_all(scrolls) == [False, False, True]


def test_the_desk_answers_only_its_own_page(desk):
    address = urlsplit(desk("Ida"))
    token = {"Authorization": f"token {parse_qs(address.query)['token'][0]}"}
    request = {"question": "why", "code": "", "marker": "Ida"}
    body = json.dumps(request | dict.fromkeys(["names", "everyone", "whole"], False))

    def status(method, path, headers):
        with closing(http.client.HTTPConnection(address.netloc)) as connection:
            connection.request(method, path, body if method == "POST" else None, headers)
            return connection.getresponse().status

    assert address.hostname == "127.0.0.1"
    assert status("POST", "/show", token) == status("GET", f"/?{address.query}", {}) == 200
    assert status("GET", "/", {}) == status("GET", "/?token=%C3%A9", {}) == 403
    assert status("GET", "/?ticket=", {}) == status("POST", "/show", {}) == 403
    assert status("POST", "/show", token | {"Origin": "http://127.0.0.1:1"}) == 403
    assert status("POST", "/show", token | {"Host": "desk.invalid"}) == 403
