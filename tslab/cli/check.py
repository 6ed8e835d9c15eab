"""`tslab check`: run the checks of one problem set, or of each that is begun in a folder."""

from argparse import Namespace
from pathlib import Path

from tslab.base.cells import NotANotebook, read_notebook
from tslab.base.errors import CommandError
from tslab.base.files import visible_files
from tslab.classroom import autograder
from tslab.classroom.autograder import CellScore, Outcome
from tslab.classroom.autograder.grading import NOTHING_TO_CHECK
from tslab.classroom.checking import Checker
from tslab.cli.wording import counted, one_line
from tslab.workspace import notebooks, progress
from tslab.workspace.record import workspace_around

_LINES_ON_A_SCREEN = 24


def run(arguments: Namespace) -> int:
    path = _find(arguments.path)
    checker = Checker(path)
    if not path.is_dir():
        result = checker.check(path)
        print(*_in_full(path, result), sep="\n")
        return 0 if _passes(result) else 1
    found = _problem_sets(path, checker)
    results = {each: checker.check(each) for each in found if not checker.is_untouched(each)}
    lines = [line for each, result in results.items() for line in _in_full(each, result)]
    if len(lines) > _LINES_ON_A_SCREEN - 2:
        stems = [each.stem for each in results]
        labels = stems if len(set(stems)) == len(stems) else list(map(str, results))
        lines = [_in_one_line(*pair) for pair in zip(labels, results.values(), strict=True)]
    passing = sum(map(_passes, results.values()))
    summary = f"{passing} of {counted(len(results), 'problem set')} pass."
    if untouched := len(found) - len(results):
        summary = f"{summary if results else ''} Skipped {untouched} that you have not begun."
    if failing := next((each for each in results if not _passes(results[each])), None):
        summary += f"\nFor advice on one of them: tslab check {one_line(str(failing))}"
    print(*lines, summary.strip(), sep="\n")
    return 1 if failing else 0


def _find(given: Path) -> Path:
    """A path, or else the name of a problem set in the workspace here."""
    workspace = workspace_around(Path.cwd()) or Path("workspace")
    folder = workspace / "assignments" / given.stem
    for path in (given, folder / f"{given.stem}.ipynb", folder):
        if path.exists() and (path == given or len(given.parts) == 1):
            return path
    raise CommandError(
        f"There is no {given} here, or in {workspace / 'assignments'}. "
        "Name a problem set, its notebook, or a folder."
    )


def _problem_sets(folder: Path, checker: Checker) -> list[Path]:
    found = [
        each
        for each in visible_files(folder).values()
        if each.suffix == ".ipynb" and (each.stem in checker.released or _has_tests(each))
    ]
    if not found:
        raise CommandError(f"{folder} holds no problem set. They are in assignments/.")
    return sorted(found, key=lambda each: notebooks.course_order(each.stem))


def _has_tests(path: Path) -> bool:
    try:
        return any(cell.is_graded for cell in read_notebook(path.read_bytes()).cells)
    except NotANotebook:
        return path.stem == path.parent.name


def _tests(result: autograder.Grading) -> list[CellScore]:
    return [
        score for score in result.marks if score.outcome not in (Outcome.WRITTEN, Outcome.BLANK)
    ]


def _passes(result: autograder.Grading) -> bool:
    return not result.flag and all(score.outcome is Outcome.PASSED for score in _tests(result))


def _in_one_line(label: str, result: autograder.Grading) -> str:
    if result.flag:
        return f"✗ {one_line(label):9} cannot be graded"
    tests = _tests(result)
    wrong = [m for m in tests if m.outcome not in (Outcome.PASSED, Outcome.NOT_ATTEMPTED)]
    remarks = [f"{sum(score.outcome is Outcome.PASSED for score in tests)} of {len(tests)}"]
    if wrong:
        more = f" and {len(wrong) - 1} more" if wrong[1:] else ""
        remarks.append(f"mend {progress.title(wrong[0].grade_id)}{more}")
    if any(score.outcome is Outcome.BLANK for score in result.marks):
        remarks.append("no written answer")
    return f"{'✓' if _passes(result) else '✗'} {one_line(label):9} {one_line('; '.join(remarks))}"


def _in_full(path: Path, result: autograder.Grading) -> list[str]:
    if result.flag == NOTHING_TO_CHECK:
        return [str(path), f"  {result.flag}"]
    if result.flag:
        return [str(path), f"  ✗ This cannot be graded. {one_line(result.flag)}"]
    lines = [str(path), *(f"  Note: {one_line(note)}" for note in result.notes)]
    for score in result.marks:
        if score.outcome is Outcome.WRITTEN:
            lines.append(f"  · {score.grade_id}: written, and for a person to mark.")
        elif score.outcome is Outcome.BLANK:
            lines.append(f"  · {score.grade_id}: this written answer is still blank.")
        else:
            said = [one_line(line) for line in score.diagnosis.lstrip("✓✗").splitlines()]
            is_plain_pass = score.outcome is Outcome.PASSED and len(said) < 2
            lines.append(f"  {'✓' if score.outcome is Outcome.PASSED else '✗'} {score.grade_id}")
            lines += [] if is_plain_pass else [f"      {line}" for line in said]
    tests = _tests(result)
    passing = sum(score.outcome is Outcome.PASSED for score in tests)
    return [*lines, f"  Passed {passing} of {counted(len(tests), 'visible check')}."]
