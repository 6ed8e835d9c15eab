"""Write out the worked solutions of a problem set."""

import inspect
import json
import re
from typing import Any

from tslab.check.authoring.building import ProblemSet
from tslab.check.authoring.exercises import Judgement

FORMAT = 1
_MARKER = re.compile(r"^.*(BEGIN|END) SOLUTION.*\n?", re.MULTILINE)


def file_name(assignment: str) -> str:
    return f"{assignment}-solutions.json"


def names(problem_set: ProblemSet) -> list[str]:
    """The grade ids of the answer cells."""
    return [cell.grade_id for cell in problem_set.cells if cell.is_answer]


def solution(problem_set: ProblemSet, name: str) -> dict[str, Any]:
    """Return the text. A judgement also has a seal, by which all of its items are checked."""
    place = [cell.grade_id for cell in problem_set.cells].index(name)
    cell = problem_set.cells[place]
    answer, seal = _MARKER.sub("", cell.source).strip(), ""
    is_written = cell.type != "code" or cell.is_graded
    if cell.type == "code":
        answer = f"```python\n{answer}\n```"
    if not is_written:
        exercise = problem_set.exercises.get(f"{name}_check")
        why = inspect.cleandoc(exercise.why) if exercise else ""
        text = f"**A solution**\n\n{answer}\n\n{why}"
        if isinstance(exercise, Judgement):
            seal = problem_set.suite(name, secret="any").sealed()
    else:
        statement = "".join(each.source for each in problem_set.cells[:place][-1:])
        _, heading, rubric = statement.partition("**Rubric.**")
        text = f"**A model answer**\n\n{answer}\n\n{heading}{rubric}"
    return {"text": text.strip(), "written": is_written, "seal": seal}


def whole_file(problem_set: ProblemSet) -> bytes:
    """Return what an instructor hands out to open the solutions."""
    solutions = {name: solution(problem_set, name) for name in names(problem_set)}
    return json.dumps({"format": FORMAT, "solutions": solutions}, indent=1).encode()
