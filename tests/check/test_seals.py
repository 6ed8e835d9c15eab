"""Seals as released must go on judging. `released/format_1.json` was written by release d056bec."""

import base64
import json
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

from tslab import check
from tslab.check import cells, seals
from tslab.check.suites import FORMAT, Sealable, Suite

RELEASED = {
    number: json.loads((Path(__file__).parent / f"released/format_{number}.json").read_bytes())
    for number in range(1, FORMAT + 1)
}
each_format = pytest.mark.parametrize("number", RELEASED)
ANNS_DATA = [49.3, 37.2, 50.9, 46.9, 50.0]  # Its mean is 46.86, and its median 49.3.
COLOUR = "def colour(name): return {{'sky': {!r}, 'grass': {!r}}}[name]"


def verdict(number, name, answer, draws):
    notebook = {"__name__": "__main__"}
    exec(answer, notebook)
    return cells.examine([Suite.unsealed(s) for s in RELEASED[number][name][:draws]], notebook)


@each_format
@pytest.mark.parametrize(
    ("name", "answer", "in_notebook", "in_class", "says"),
    [
        ("average", "def average(x): return sum(x) / len(x)", 1, 1, "and 2 more"),
        ("average", "def average(x): return sum(x)", 0, 0, "That is the sum."),
        ("average", "def average(x): return x.mean()", 0, 0, "calls mean"),
        ("lowest", "def lowest(f): return min(range(999), key=lambda n: f(n/99)) / 99", 1, 1, "✓"),
        ("lowest", "def lowest(f): return 0", 0, 0, "not the bottom"),
        ("colour", COLOUR.format("grey", "green"), 1, 1, "all 2 items"),
        ("colour", COLOUR.format("blue", "blue"), 1, 0.5, "Grass is not the sky."),
        ("colour", COLOUR.format("green", "pink"), 0, 0, "expected one of"),
        ("guess", "def guess(n): return n + n", 1, 1, "4 of 4"),
        ("guess", "def guess(n): return n * n", 1, 0.25, "1 of 4"),
        ("level", "student_id, mu = 'ann', 46.86", 1, 1, "right for your data"),
        ("level", "student_id, mu = 'ann', 49.3", 0, 0, "That is the median."),
        ("level", "student_id, mu = 'bob', 46.86", 0, 0, "gave 46.86"),
    ],
)
def test_a_released_seal_tells_right_from_wrong(number, name, answer, in_notebook, in_class, says):
    assert verdict(number, name, answer, draws=1).share == in_notebook
    graded = verdict(number, name, answer, draws=2)
    assert graded.share == in_class and says in str(graded)


@each_format
def test_a_released_seal_draws_the_same_data(number):
    assert list(check.data("Ann", *RELEASED[number]["data"])) == ANNS_DATA


def opened(seal):
    return json.loads(zlib.decompress(base64.b64decode(seal)))


def test_no_field_changes_without_a_new_format_number():
    for seal in (seal for listed in RELEASED[FORMAT].values() for seal in listed):
        assert opened(Sealable.unsealed(seal).sealed()) == opened(seal)


@each_format
@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"format": FORMAT + 1}, "newer tslab. Upgrade"),
        ({"format": 0}, "too old. Upgrade"),
        ({"a_later_field": 1}, "newer tslab. Upgrade"),
        ({"kind": "a later kind"}, "newer tslab. Upgrade"),
        ({"cases": [{"condition": "", "inputs": 1, "weight": 2}]}, "newer tslab. Upgrade"),
        ({"format": "one"}, "damaged"),
    ],
)
def test_a_seal_of_another_release_says_what_to_do(number, change, says):
    text = json.dumps(opened(RELEASED[number]["average"][0]) | change)
    with pytest.raises(ValueError, match=says):
        check.answer("average", base64.b64encode(zlib.compress(text.encode())).decode())


def test_a_damaged_or_misplaced_seal_says_so():
    for seal in (RELEASED[1]["average"][0][:-9], "", *RELEASED[1]["data"]):
        with pytest.raises(ValueError, match="damaged"):
            check.answer("average", seal)


def test_a_notebook_is_shown_with_its_seals_as_text(tmp_path):
    sources = [
        seals.cell_source("lowest", *RELEASED[1]["lowest"]),
        seals.with_data_sealed("y = check.data(student_id)", *RELEASED[FORMAT]["data"]),
    ]
    path = tmp_path / "a.ipynb"
    path.write_text(json.dumps({"cells": [{"cell_type": "code", "source": s} for s in sources]}))
    command = [sys.executable, "-m", "tslab.check", path]
    lines = subprocess.run(command, capture_output=True, encoding="utf-8").stdout.splitlines()
    assert lines.count('cases.0.condition: "a bowl"') == 2
    assert any("That is not the bottom." in line and line.startswith("judge") for line in lines)
    assert "draw.function.code: def draw(rng):" in lines
    assert max(map(len, lines)) < 200
