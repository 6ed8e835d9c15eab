"""One student's feedback: marks, diagnoses and comments beside their own answers.

No test cell's code is shown. Outputs are shown only from tslab's own grading, since under
`nbgrader autograde` a student's code could print the hidden tests.
"""

import re
from dataclasses import dataclass, replace

from markupsafe import Markup
from nbgrader.utils import notebook_hash

from tslab.base.cells import Cell, as_dict, read_notebook
from tslab.base.files import digest, replace_file
from tslab.classroom.pages import cells, render
from tslab.classroom.pages.titles import titles_in
from tslab.classroom.records import wording
from tslab.classroom.records.class_rubric import earned_items
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.shelf import copy_stamps
from tslab.classroom.records.standings import CellStanding, Standing
from tslab.classroom.records.times import show

_NOT_FEEDBACK = ("tally_task", "tally", "closing")
_CHECK_ERRORS = ("NotAttempted", "Crashed", "WrongForm", "KnownMistake", "WrongAnswer")
_SCHEME = re.compile(r"(?s)[^\n]*BEGIN MARK SCHEME.*?END MARK SCHEME[^\n]*")
_HINT = re.compile(r"(?s)<details>.*?</details>")


@dataclass(frozen=True)
class Block:
    """One cell on the page, and its mark if it has one."""

    body: Markup
    is_own: bool
    item: CellStanding | None
    diagnosis: str
    comment: str


@dataclass(frozen=True)
class RubricLine:
    """`points` are what the line adds to the mark, out of the `most` that it could."""

    text: str
    points: float
    most: float | None = None


def page(records: Records, standing: Standing) -> bytes:
    master, result = records.master.cells, standing.result
    notebook, blocks = records.folder.graded_notebook(records.master, standing.student), []
    if standing.raw_score is not None and result and notebook:
        is_ours = result.graded_by_tslab and result.notebook == digest(notebook)
        # The master says which cells are tests: a submission's own word is not trusted.
        originals = {cell.grade_id or cell.source: cell for cell in master}
        blocks = [
            _block(cell, originals.get(cell.grade_id or cell.source), standing, is_ours)
            for cell in read_notebook(notebook).cells
            if cell.grade_id not in _NOT_FEEDBACK
        ]
    return render(
        "feedback.html",
        standing=standing,
        person=records.roster.person(standing.student),
        student_id=records.roster.as_given(standing.student),
        wording=wording,
        time=show(standing.time, standing.rules.terms.zone) if standing.time else "",
        blocks=blocks,
        rubrics={item.name: _rubric(records.ledger, item) for item in standing.cells},
        titles=titles_in(master),
    )


def write(records: Records, standing: Standing) -> bool:
    """Write the page, and say whether it could also be released to Assignment List."""
    folder, student, name = records.folder, standing.student, standing.assignment
    content, stem = page(records, standing), records.master.notebook_name
    place = folder.of("feedback", student, name)
    replace_file(place / f"{stem}.html", content)
    copy_stamps(folder, student, name, "feedback")
    path = place / "submission_secret.txt"
    if not (secret := path.read_text("utf-8", errors="replace") if path.is_file() else ""):
        return False
    # Assignment List offers feedback only when there is some for every notebook handed in.
    copies = [each.stem for each in folder.of("submitted", student, name).glob("*.ipynb")]
    copies += standing.counting.receipt.notebooks if standing.counting else []
    for notebook in {stem, *copies} - {""}:
        label = notebook_hash(secret=secret, notebook_id=notebook.encode(errors="replace").decode())
        replace_file(folder.exchange / "feedback" / f"{label}.html", content, mode=0o644)
    return True


def _rubric(ledger: Ledger, item: CellStanding) -> list[RubricLine]:
    """Lines that add up to the mark. A deduction is shown only to those who have it."""
    if item.score is None:
        return []
    lines = []
    for each, has_it in earned_items(ledger, item):
        if each.points > 0:
            lines.append(RubricLine(each.text, each.points if has_it else 0, each.points))
        elif has_it:
            lines.append(RubricLine(each.text, each.points))
    if lines and (rest := round(item.score - sum(line.points for line in lines), 6)):
        lines.append(RubricLine("Adjustment by your instructor", rest))
    return lines


def _block(cell: Cell, original: Cell | None, standing: Standing, is_ours: bool) -> Block:
    item = next((item for item in standing.cells if item.name == cell.grade_id), None)
    comment = standing.comments.get(cell.grade_id, "")
    if (original or cell).is_test or "BEGIN HIDDEN TESTS" in cell.source:
        diagnosis = item.verdict.diagnosis if item and item.verdict.outcome else _diagnosis_in(cell)
        return Block(Markup(), False, item, diagnosis, comment)
    source = _SCHEME.sub("", cell.source)
    if original and not original.is_answer:
        is_folded = as_dict(original.metadata.get("jupyter")).get("source_hidden")
        source = "" if is_folded else _HINT.sub("", source)
    body = cells.show([replace(cell, source=source, outputs=cell.outputs if is_ours else [])])
    return Block(body, original is None or original.is_answer, item, "", comment)


def _diagnosis_in(cell: Cell) -> str:
    """After plain `nbgrader autograde`, only `tslab.check`'s own messages are safe to show."""
    errors = [each for each in cell.outputs if each.get("ename") in _CHECK_ERRORS]
    return str(errors[0].get("evalue"))[:2000] if errors else ""
