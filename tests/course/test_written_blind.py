"""Answers that a language model wrote from the statements alone, without sight of the checks.

Each wrong one has a `slip`, which is model-labelled.
"""

import json
from pathlib import Path

import pytest

from tests.problem_sets import course
from tslab.check.advice import searching

ANSWERS = json.loads(Path(__file__).with_name("written_blind.json").read_bytes())


@pytest.mark.parametrize("name", sorted({answer["set"] for answer in ANSWERS}))
def test_the_wrong_ones_fail_and_the_right_ones_pass(name, monkeypatch):
    monkeypatch.setattr(searching, "MOST_STEPS", 0)
    for answer in (answer for answer in ANSWERS if answer["set"] == name):
        verdict = course(name).verdict(f"{answer['exercise']}_check", answer["code"])
        assert bool(verdict.failures) == bool(answer["slip"]), answer
