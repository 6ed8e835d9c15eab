import csv
import datetime
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tslab.data.decoding import StoredNumber, decode, read_table
from tslab.data.decoding.limits import MAX_BYTES, MAX_CELLS, MAX_UNPACKED_BYTES

ROSTER = [["id", "name"], ["007", "Test Muñoz, Zoë"], ["008", 'Fake "Ed" O’Test']]


def written(rows, delimiter=",", ending="\n"):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, lineterminator=ending).writerows(rows)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_every_encoding_delimiter_and_line_ending_gives_the_same_cells(encoding, delimiter):
    for ending in ("\n", "\r\n", "\r", "\r\r\n"):
        table = read_table(written(ROSTER, delimiter, ending).encode(encoding))
        assert (table.rows, table.delimiter) == (ROSTER, delimiter)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1251", "Дата;Продажи товаров за месяц\nянварь 2020;1\nфевраль 2020;2\n"),
        ("cp1250", "Měsíc;Tržby v Kč\n1;2\n"),
        ("cp1252", "Année;Débit (m³/s);°C;£m;µg\n1;2;3;4;5\n"),
        ("cp932", "日付,売上高の合計\n2020年1月,1\n2020年2月,2\n"),
    ],
)
def test_other_code_pages_are_detected(encoding, text):
    assert decode(text.encode(encoding))[0] == text


def test_random_cells_survive_a_round_trip():
    rng = random.Random(1)
    for _ in range(200):
        cells = ["".join(rng.choices('ab1é,;"\n\t', k=rng.randrange(6))) for _ in range(12)]
        rows, delimiter = [cells[:4], cells[4:8], cells[8:]], rng.choice(",;\t")
        assert read_table(written(rows, delimiter).encode(), delimiter=delimiter).rows == rows


def test_names_are_not_split_at_spaces_or_at_a_lesser_delimiter():
    assert read_table(b"name\nTest One\nTest Two\n").rows[1] == ["Test One"]
    assert read_table(b"name,groups\nOne,a;b;c\nTwo,a;b;d\n").rows[1] == ["One", "a;b;c"]
    assert read_table(b"name;mail\nOne, Test;a\nTwo, Test;b\n").rows[1] == ["One, Test", "a"]


def test_excels_declared_delimiter_is_obeyed():
    assert read_table(b"sep=;\n1,5\n2,5\n").rows == [[], ["1,5"], ["2,5"]]


def test_a_short_row_in_aligned_columns_keeps_its_places():
    text = b"2000  1.5  2.5\n2001       3.5\n2002  4.5  5.5\n"
    assert read_table(text, spaces=True).rows[1] == ["2001", "", "3.5"]


def test_a_workbook_gives_iso_dates_and_marks_its_numbers():
    rows = read_table(workbook(a=[[datetime.date(2020, 2, 1), 1.234, 17.0, "1.234"]])).rows
    assert rows == [["2020-02-01", "1.234", "17", "1.234"]]
    assert [isinstance(cell, StoredNumber) for cell in rows[0]] == [False, True, True, False]


def test_an_old_workbook():
    rows = read_table(Path(__file__).with_suffix(".xls")).rows
    assert rows == [["Month", "Sales"], ["2020-01-01", "987"], ["2020-02-01", "1.234"]]


def test_a_cover_sheet_is_passed_over_but_two_tables_need_a_choice():
    figures = [[1, 2], [3, 4]]
    assert read_table(workbook(cover=[["About"]], a=figures)).rows == [["1", "2"], ["3", "4"]]
    both = workbook(a=figures, b=[[5, 6], [7, 8]])
    assert read_table(both, sheet="b").rows[0] == ["5", "6"]
    with pytest.raises(ValueError, match="sheet='a'"):
        read_table(both)
    with pytest.raises(ValueError, match=r"no sheet 'c'.*\['a', 'b'\]"):
        read_table(both, sheet="c")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'a,b\n1,"2\n3,4\n', "Row 2 has a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither text"),
        (b"<!DOCTYPE html><p>Sign in", "HTML"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"\xef\xbb\xbfcaf\xe9", "encoding="),
    ],
)
def test_what_is_not_a_table_is_refused_with_the_cause(data, cause):
    with pytest.raises(ValueError, match=cause):
        read_table(data)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="folder"):
        read_table(tmp_path)


def test_size_limits(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(ValueError, match="20,000,000 bytes"):
        read_table(tmp_path / "large.csv")
    with pytest.raises(ValueError, match="4,000,000 cells"):
        read_table(b"," * (MAX_CELLS + 1))


def test_a_small_workbook_that_unpacks_to_too_much_is_refused():
    file = io.BytesIO(workbook(a=[[1]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * MAX_UNPACKED_BYTES)
    with pytest.raises(ValueError, match="unpacked"):
        read_table(file.getvalue())
