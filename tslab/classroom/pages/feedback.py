"""One student's feedback: marks, diagnoses and comments beside their own answers.

No test cell's code is shown. Outputs are shown only from tslab's own grading, since under
`nbgrader autograde` a student's code could print the hidden tests.
"""

import json
import re
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup
from nbgrader.utils import notebook_hash
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tslab.base import markdown
from tslab.base.cells import Cell
from tslab.base.files import digest, replace_file
from tslab.classroom.pages import render
from tslab.classroom.pages.cells import show as show_cells
from tslab.classroom.records import wording
from tslab.classroom.records.class_rubric import earned_items
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.shelf import copy_stamps
from tslab.classroom.records.standings import CellStanding, Standing
from tslab.classroom.records.times import show

FORMATTER = HtmlFormatter(style="xcode")
_NOT_FEEDBACK = ("tally_task", "tally", "closing")
CHECK_ERRORS = ("NotAttempted", "Crashed", "WrongForm", "KnownMistake", "WrongAnswer")


@dataclass(frozen=True)
class Block:
    """One cell on the page. `kind` is statement, answer or check."""

    kind: str
    body: Markup
    item: CellStanding | None
    diagnosis: str
    comment: Markup


@dataclass(frozen=True)
class RubricLine:
    """`points` are what the line adds to the mark, out of the `most` that it could."""

    text: Markup
    points: float
    most: float | None = None


def page(records: Records, standing: Standing) -> bytes:
    notebook, result = (
        records.folder.graded_notebook(records.master, standing.student),
        standing.result,
    )
    blocks = []
    if standing.raw_score is not None and result and notebook:
        cells = json.loads(notebook)["cells"]
        is_ours = result.graded_by_tslab and result.notebook == digest(notebook)
        # The master says which cells are tests: a submission's own word is not trusted.
        originals = records.master.notebook()["cells"]
        master = {_marks(cell).get("grade_id"): cell for cell in originals}
        statements = {cell["source"] for cell in originals}
        shown = [cell for cell in cells if _marks(cell).get("grade_id") not in _NOT_FEEDBACK]
        blocks = [_block(cell, master, statements, standing, is_ours) for cell in shown]
    return render(
        "feedback.html",
        standing=standing,
        person=records.roster.person(standing.student),
        student_id=records.roster.as_given(standing.student),
        wording=wording,
        time=show(standing.time, standing.rules.terms.zone) if standing.time else "",
        blocks=[block for block in blocks if block.body or block.item],
        rubrics={item.name: _rubric(records.ledger, item) for item in standing.cells},
        code_style=Markup(FORMATTER.get_style_defs(".highlight")),
    )


def write(records: Records, standing: Standing) -> bool:
    """Write the page, and say whether it could also be released to Assignment List."""
    folder, student, name = records.folder, standing.student, standing.assignment
    content, stem = page(records, standing), records.master.notebook_name
    place = folder.of("feedback", student, name)
    replace_file(place / f"{stem}.html", content)
    copy_stamps(folder, student, name, "feedback")
    path = place / "submission_secret.txt"
    if not (secret := path.read_text(errors="replace") if path.is_file() else ""):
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
        text = Markup(markdown.to_html(each.text))
        if each.points > 0:
            lines.append(RubricLine(text, each.points if has_it else 0, each.points))
        elif has_it:
            lines.append(RubricLine(text, each.points))
    if lines and (rest := round(item.score - sum(line.points for line in lines), 6)):
        lines.append(RubricLine(Markup("Adjustment by your instructor"), rest))
    return lines


def _marks(cell: dict[str, Any]) -> dict[str, Any]:
    return cell["metadata"].get("nbgrader", {})


def _block(
    cell: dict[str, Any],
    master: dict[Any, Any],
    statements: set[str],
    standing: Standing,
    is_ours: bool,
) -> Block:
    name, source = _marks(cell).get("grade_id"), "".join(cell["source"])
    marks = _marks(master[name]) if name and name in master else _marks(cell)
    item = next((item for item in standing.cells if item.name == name), None)
    if (marks.get("grade") and not marks.get("solution")) or "BEGIN HIDDEN TESTS" in source:
        kind, body = "check", ""
    else:
        given = not marks.get("solution") and (source in statements or marks.get("locked"))
        kind = "statement" if given or marks.get("task") else "answer"
        source = re.sub(r"(?s)[^\n]*BEGIN MARK SCHEME.*?END MARK SCHEME[^\n]*", "", source)
        if kind == "statement":
            source = re.sub(r"(?s)<details>.*?</details>", "", source)  # hints
        if cell["cell_type"] == "code":
            body = highlight(source[: markdown.LONGEST], PythonLexer(), FORMATTER)
            if is_ours:
                body += str(show_cells([Cell("code", "", outputs=cell.get("outputs", []))]))
        else:
            body = markdown.to_html(source, attachments=cell.get("attachments"))
    diagnosis = ""
    if item and kind == "check":
        diagnosis = item.verdict.diagnosis if item.verdict.outcome else _diagnosis_in(cell)
    comment = markdown.to_html(standing.comments.get(name or "", ""))
    return Block(kind, Markup(body if source.strip() else ""), item, diagnosis, Markup(comment))


def _diagnosis_in(cell: dict[str, Any]) -> str:
    """After plain `nbgrader autograde`, only `tslab.check`'s own messages are safe to show."""
    errors = [each for each in cell.get("outputs", []) if each.get("ename") in CHECK_ERRORS]
    return str(errors[0]["evalue"])[:2000] if errors else ""
