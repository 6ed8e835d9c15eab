import json
import random

import nbformat
import pytest

from tests.classroom.autograder.samples import MASTER, answered, dump, find, marked, released
from tslab.classroom.autograder import Job, grade, recognise, signature
from tslab.classroom.autograder.master import read_master
from tslab.classroom.autograder.reading import Ungradable, read
from tslab.classroom.autograder.repair import repair

OTHER = MASTER
for old, new in {b"double": b"triple", b"negate": b"invert", b"halve": b"third"}.items():
    OTHER = OTHER.replace(old, new)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_likely_encoding_keeps_the_text(encoding):
    notebook = answered()
    find(notebook, "why").source = "Café – £5"
    cells = read(json.dumps(notebook, ensure_ascii=False).encode(encoding)).cells
    assert cells[-2].source == "Café – £5"


def test_format_3_with_an_unknown_kernel_is_graded():
    notebook = nbformat.convert(answered(), 3)
    notebook.metadata.kernelspec = {"name": "conda-env-mine"}
    result = marked(notebook)
    assert result.score == 7
    assert "old format" in result.notes[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (dump(answered())[:900], "truncated"),
        (b"", "empty"),
        (b"%PDF-1.7", "a PDF"),
        (b"\n<!DOCTYPE html>", "web page"),
        (b"def double(x): ...", "not JSON"),
        (b'{"cells":\n<<<<<<< HEAD\n', "git merge"),
        (b"[1, 2]", "not a notebook"),
        (b'{"cells": []}', "no cells"),
        (b'{"cells": [7]}', "cell 1"),
        (b'{"a":' * 100_000, "damaged"),
        (b'{"cells": [{"cell_type": "code", "source": "1 + 1"}]}', "not quiz"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_graded_is_flagged_with_its_cause(data, cause):
    result = marked(data)
    assert cause in result.flag
    assert (result.score, result.retry) == (None, False)


def test_an_oversized_file_is_flagged():
    assert "larger than 1 MB" in marked(dump(answered()) + b" " * 2**20, notebook_mb=1).flag


def test_the_wrong_assignment_is_named_even_without_metadata():
    signatures = {"quiz": signature(MASTER), "test": signature(OTHER)}
    notebook = released(OTHER)
    assert recognise(dump(notebook), signatures) == "test"
    notebook.cells = [{"cell_type": c.cell_type, "source": c.source} for c in notebook.cells]
    result = grade(Job(MASTER, dump(notebook), "quiz", signatures))
    assert result.flag == "The notebook is test, not quiz."
    assert recognise(b"{", signatures) is None


def test_a_master_and_its_release_have_one_signature():
    assert signature(MASTER) == signature(dump(released())) != signature(OTHER)


@pytest.mark.parametrize(
    ("master", "cause"),
    [
        (b"{", "cannot be read"),
        (MASTER.replace(b"END SOLUTION", b"END"), "without END SOLUTION"),
        (MASTER.replace(b'"grade_id": "negate"', b'"grade_id": "double"'), "id of its own"),
        (dump(json.loads(MASTER) | {"metadata": {"tslab": {"limits": {"secs": 1}}}}), "'secs'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_master_is_the_instructors_error(master, cause):
    with pytest.raises(ValueError, match=cause):
        grade(Job(master, dump(answered())))


def test_any_damage_to_the_json_is_either_repaired_or_flagged():
    rng, master, original = random.Random(1), read_master(MASTER), dump(answered())
    for _ in range(300):
        notebook = json.loads(original)
        for _ in range(4):
            cell = rng.choice(notebook["cells"])
            inner = cell["metadata"].get("nbgrader") if type(cell["metadata"]) is dict else None
            place = rng.choice([cell, inner if type(inner) is dict else cell])
            place[rng.choice(list(place))] = rng.choice([None, 3, "", "\ud800\0", [1], {"a": []}])
        try:
            steps = repair(master, read(dump(notebook)).cells).steps
        except Ungradable:
            continue
        assert tuple(step.part for step in steps if step.part) == master.parts
