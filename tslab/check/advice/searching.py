"""Look in the student's own code for the slip: one small edit that makes it pass."""

import ast
from typing import Any

import numpy as np

from tslab.check.advice.budget import Budget
from tslab.check.advice.edits import Edit
from tslab.check.advice.variants import Source, Variants, same_random_state
from tslab.check.case_runner import CaseResult, CaseRunner

MOST_STEPS = 2_000_000
# An edited copy must not be run many times over if it reaches beyond its own variables.
_WITH_EFFECTS = {"open", "input", "exec", "eval", "os", "shutil", "subprocess", "Path", "globals"}
_ACTIONS = {"to_csv", "to_excel", "to_pickle", "save", "savetxt", "savefig", "sleep"}


def search(runner: CaseRunner, results: list[CaseResult], *, notebook: dict[str, Any]) -> str:
    """Say which line holds a slip, and of what kind."""
    variants = Variants(runner, notebook, Budget(MOST_STEPS))
    answer = variants.sources.get(runner.suite.exercise)
    if answer is None or _has_effects(variants):
        return ""
    variants.order.sort(key=lambda number: not results[number].failure)
    with same_random_state(), np.errstate(all="ignore"):
        for source, edit in variants.edits() if variants.is_whole else ():
            # An answer that draws random numbers of its own can pass once by luck.
            if variants.passes(edit) and variants.passes(edit) and not variants.passes():
                return _words(edit, source, is_helper=source is not answer)
    return _unused_argument(answer)


def _words(edit: Edit, source: Source, is_helper: bool) -> str:
    where = f" in {source.tree.name}" if is_helper else ""
    if edit.argument:
        return f"Look at how you use `{edit.argument}`{where}: {edit.slip.value}."
    return (
        f"One small change to line {source.first + edit.line - 1}{where} would make it pass: "
        f"{edit.slip.value}.\n    {source.lines[edit.line - 1].strip()}"
    )


def _has_effects(variants: Variants) -> bool:
    nodes = [node for source in variants.sources.values() for node in ast.walk(source.tree)]
    methods = {getattr(node, "attr", "") for node in nodes}
    return bool(variants.names & _WITH_EFFECTS or (variants.names | methods) & _ACTIONS)


def _unused_argument(answer: Source) -> str:
    nodes = ast.walk(answer.tree)
    read = {node.id for node in nodes if isinstance(node, ast.Name) and type(node.ctx) is ast.Load}
    arguments = answer.tree.args.args[: len(answer.tree.args.args) - len(answer.tree.args.defaults)]
    unused = [f"`{argument.arg}`" for argument in arguments if argument.arg not in read]
    if not unused:
        return ""
    return f"It never uses {' or '.join(unused)}. The result must follow from the arguments."
