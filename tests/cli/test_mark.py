import csv
import io
import re
import socket

import pytest
from openpyxl import load_workbook

from tests import marking_class
from tests.marking_class import DOT, ESSAYS, Page, code_of, stored


@pytest.fixture
def mark(tslab, to_mark):
    def run(*words, code=0):
        return tslab("mark", "quiz", "--class", to_mark / "class", *words, code=code)

    return run


@pytest.fixture
def sheet(mark, to_mark):
    """Send a CSV sheet out. The function fills in items 1 to 3, mark and comment by student."""
    path = to_mark / "sheet.csv"
    mark("--question", "why", "--sheet-out", path)
    sent = path.read_text(encoding="utf-8-sig")

    def fill(delimiter=",", encoding="utf-8", **entered):
        rows, text = list(csv.reader(io.StringIO(sent))), io.StringIO()
        for student, cells in entered.items():
            next(row for row in rows if row[0] == code_of(to_mark, student))[2:7] = cells
        csv.writer(text, delimiter=delimiter).writerows(rows)
        path.write_bytes(text.getvalue().encode(encoding, errors="replace"))
        return path

    return fill


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_sheet_comes_back_from_any_locale(mark, sheet, to_mark, delimiter, encoding):
    ann, bob = ["X", "", "1,00", "", 'Yes; "good",\nbut'], ["", "", "", "0,5", ""]
    path = sheet(delimiter, encoding, ann=ann, bob=bob)
    ran = mark("--sheet-in", path, "--marker", "Ida")
    assert f"{code_of(to_mark, 'bob')} why: no mark → 0.5\n" in ran.out
    marks = [stored(to_mark, student) for student in ("ann", "bob", "cyd")]
    assert marks == [(2, 'Yes; "good",\nbut'), (0.5, None), (None, None)]
    assert "Took 0 rows" in mark("--sheet-in", path).out


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["", "", "", "4", ""], "from 0 to 3"),
        (["", "", "", "01. Mai", ""], "not a number"),
        (["0,5", "", "", "", ""], "part marks"),
        (["", "", "", "1", "#NAME?"], "Type it again"),
        (["", "", "", "1", "Dobře"], "Save it as .xlsx"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_taken(mark, sheet, to_mark, cells, cause):
    path = sheet(encoding="cp1250", ann=["x", "", "", "", "Fine."], bob=cells)
    ran = mark("--sheet-in", path, code=2)
    number, message = re.fullmatch(r"Row (\d): (.*)\n", ran.out).groups()
    rows = list(csv.reader(io.StringIO(path.read_text("cp1250"))))
    assert cause in message and rows[int(number) - 1][0] == code_of(to_mark, "bob")
    assert stored(to_mark, "ann") == stored(to_mark, "bob") == (None, None)


def test_a_stale_row_is_refused_but_an_untouched_one_is_no_obstacle(mark, sheet, to_mark):
    Page(to_mark, "Joe", "ann").save(items=[1, 2])
    one = ["x", "", "", "", ""]
    assert "2 out of 3 from Joe" in mark("--sheet-in", sheet(ann=one, bob=one), code=2).out
    mark("--sheet-in", sheet(bob=one))
    assert (stored(to_mark, "ann")[0], stored(to_mark, "bob")[0]) == (2, 1)


def test_a_sheet_does_not_mark_work_that_came_in_after_it(mark, sheet, to_mark, capsys):
    marking_class.hand_in(to_mark, "bob", "Second thoughts.")
    marking_class.grade(to_mark)
    capsys.readouterr()
    assert "different work" in mark("--sheet-in", sheet(bob=["x", "", "", "", ""]), code=2).out


def test_ticks_on_a_sheet_take_an_items_new_value(mark, sheet, to_mark):
    Page(to_mark, "Joe").revise((1, "Trend", "0.5"))
    assert "now worth 0.5" in mark("--sheet-in", sheet(ann=["x", "", "", "1", ""]), code=2).out
    mark("--sheet-in", sheet(ann=["1", "x", "0", "", ""], bob=["0", "0", "0", "", ""]))
    assert (stored(to_mark, "ann")[0], stored(to_mark, "bob")[0]) == (1.5, 0)


def test_a_workbook_holds_text_and_no_names_and_comes_back(mark, to_mark):
    path = to_mark / "sheet.xlsx"
    mark("--question", "why", "--sheet-out", path, "--marker", "Ida")
    book = load_workbook(path)
    rows = {row[0].value: row for row in book.active.rows}
    bob = rows[code_of(to_mark, "bob")]
    assert (bob[1].value, bob[1].data_type) == (ESSAYS["bob"], "s")
    page = (to_mark / "sheet.xlsx.html").read_text("utf-8")
    assert DOT in page and "The model essay." in page and "<script" not in page
    assert not re.search(r"\b(bob|cyd)\b", page + str(list(book.active.values)))

    bob[5].value, bob[6].value = 1.5, "Dobře"
    book.save(path)
    assert "may hold marks" in mark("--question", "why", "--sheet-out", path, code=2).err
    mark("--sheet-in", path)
    assert stored(to_mark, "bob") == (1.5, "Dobře")
    assert Page(to_mark, "Joe", "bob").answer["status"] == "Marked by Ida."


def test_a_formula_in_a_csv_sheet_is_text(sheet):
    assert "\"'=1+1" in sheet().read_text("utf-8")


def test_shares_are_even_and_stay_put_when_more_work_comes(mark, to_mark):
    def shares():
        return [{row["code"] for row in Page(to_mark, m).shown["pile"]} for m in ("Ida", "Joe")]

    Page(to_mark, "Joe", "ann").save(items=[1])
    assert re.search(r"  Ida: 1 of 2\n  Joe: 1 of 2\n", mark("--split", "Ida, Joe").out)
    ida, joe = shares()
    assert code_of(to_mark, "ann") in joe
    marking_class.enlarge(to_mark, 20)
    mark("--split", "Joe,Ida")
    later = shares()
    assert ida <= later[0] and joe <= later[1]
    assert len(later[0]) + len(later[1]) == len(later[0] | later[1]) == 24

    out = ["--question", "why", "--sheet-out", to_mark / "ida.csv", "--marker"]
    assert "The markers are: Ida, Joe" in mark(*out, "Idda", code=2).err
    assert f"Wrote {len(later[0])} answers" in mark(*out, "Ida").out


def test_mistakes_in_the_command_are_named(mark, to_mark):
    assert "It has: why, draw, explore" in mark("--question", "double", code=2).err
    assert "--question" in mark("--sheet-out", to_mark / "all.csv", code=2).err
    assert ".xlsx or .csv" in mark("--question", "why", "--sheet-out", "a.ods", code=2).err
    assert "each marker once" in mark("--split", "Ida,ida", code=2).err
    (to_mark / "other.csv").write_text("id,mark\nann,3\n")
    assert "needs the headings" in mark("--sheet-in", to_mark / "other.csv", code=2).err
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "cannot be used" in mark("--port", taken.getsockname()[1], code=2).err
