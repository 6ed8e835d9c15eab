import textwrap

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.tiny_course import cell, write_master
from tslab.check import cells
from tslab.check.authoring.building import ProblemSet, run_cell

IMPORTS = "import numpy as np\nimport pandas as pd\n"


class OneExercise:
    """The check of a function `f`, from its reference and the rest of its `exercises.py`."""

    def __init__(self, folder, reference, exercises):
        answer = f"{IMPORTS}{reference}\n### BEGIN SOLUTION\n### END SOLUTION"
        check = cell(new_code_cell, "f_check", "", 2)
        notebook = new_notebook(cells=[cell(new_code_cell, "f", answer, solution=True), check])
        write_master(folder, notebook)
        header = f"{IMPORTS}from tslab.check.authoring import *\n"
        (folder / "quiz/exercises.py").write_text(header + textwrap.dedent(exercises), "utf-8")
        self.suite = ProblemSet.read(folder / "quiz").suite("f")

    def verdict(self, answer):
        self.notebook = {"__name__": "__main__"}
        run_cell(IMPORTS, self.notebook)
        run_cell(answer, self.notebook)
        return cells.examine([self.suite], self.notebook)

    def advice(self, answer):
        (failure,) = self.verdict(answer).failures
        return failure.advice


@pytest.fixture
def exercise(tmp_path):
    return lambda reference, exercises: OneExercise(tmp_path, reference, exercises)
