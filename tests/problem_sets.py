"""The course's problem sets as a student has them, for tests and benchmarks."""

import ast
import functools
from pathlib import Path

from tslab.base.cells import read_notebook
from tslab.check import calling, cells, portable, seals
from tslab.check.authoring.building import ProblemSet, run_cell
from tslab.check.suites import Suite

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "source_notebooks"
_ALL = sorted(path.parent.name for path in SOURCE.glob("*/exercises.py"))
LABS = [name for name in _ALL if name.startswith("lab")]
NAMES = [name for name in _ALL if name not in LABS]


class Course:
    """One problem set: its master, and its released notebook with nothing attempted."""

    def __init__(self, name):
        self.master = ProblemSet.read(SOURCE / name)
        self.path = ROOT / "course/assignments" / name / f"{name}.ipynb"
        self.released = {cell.id: cell for cell in read_notebook(self.path.read_bytes()).cells}

    @functools.cached_property
    def untouched(self):
        variables = {"__name__": "__main__"}
        for cell in self.released.values():
            source = cell.source
            if cell.type == "code" and "import check" not in source:
                with calling.unseen(), calling.captured():
                    run_cell(source, variables)
        return variables

    def suite(self, cell):
        (seal,) = seals.seals_in(self.released[cell].source)
        return Suite.unsealed(seal)

    def reference(self, name):
        return next(c.source for c in self.master.cells if c.grade_id == name)

    def notebook(self, answer):
        """The student's variables, once a cell with this answer has run."""
        variables = dict(self.untouched)
        run_cell(answer, variables)
        return variables

    def verdict(self, cell, answer, *more_suites):
        return cells.examine([self.suite(cell), *more_suites], self.notebook(answer))


course = functools.cache(Course)


@functools.cache
def as_a_cell(function, name):
    """An answer from `exercises.py` as a student would type it, below all that it uses."""
    tree = portable.definition(function)
    tree.name = name
    statements = ast.parse(Path(function.__globals__["__file__"]).read_text("utf-8")).body
    needed, kept = _names(tree, ast.Load), [tree]
    for statement in reversed(statements):
        if needed & _defined(statement) - {"_", name}:
            needed |= _names(statement, ast.Load)
            kept.insert(0, statement)
    return "\n".join(map(ast.unparse, kept))


def _names(tree, context):
    return {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is context}


def _defined(statement):
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {(alias.asname or alias.name).partition(".")[0] for alias in statement.names}
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    is_exercise = "Exercise(" in ast.unparse(statement) or "Judgement(" in ast.unparse(statement)
    return (
        _names(statement, ast.Store) if type(statement) is ast.Assign and not is_exercise else set()
    )
