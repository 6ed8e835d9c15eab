"""What the page can ask for. Every reply describes the whole desk as it now is."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from tslab.base.errors import CommandError
from tslab.classroom.pages import cells
from tslab.classroom.pages.desk.anonymity import without_ids
from tslab.classroom.pages.titles import titles_in
from tslab.classroom.records.facts import FORMGRADER
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import writing
from tslab.classroom.records.hand_marks import HandMark
from tslab.classroom.records.marks import MarkBook, MarkEdit, Stale
from tslab.classroom.records.shares import shares
from tslab.classroom.records.store import Gradebook
from tslab.classroom.written.questions import is_plot
from tslab.classroom.written.rubric import RubricItem, read_points

Json = dict[str, Any]


@dataclass(frozen=True)
class Desk:
    """Every request names its `question`, its `marker`, and the `code` of the answer in view.

    It also holds the page's switches: `names`, `everyone` (not only the marker's share) and
    `whole` (the rest of the notebook).
    """

    folder: ClassFolder
    gradebook: Gradebook
    assignment: str

    def respond(self, action: str, request: Json) -> Json:
        """A refusal has an `error`, and is `stale` if it was for another's change."""
        try:
            if action == "show":
                book = self._book(request)
                marking, notice = _move(book, request)
                return _state(book, marking, request) | _content(book, marking, request) | notice
            with writing(self.folder, self.gradebook, wait=False):
                book = self._book(request)
                if action == "save":
                    notice = _save(book, request)
                    return _state(book, book.marking(request["code"]), request) | notice
                notice = _revise(book, request)
            return self.respond("show", request) | notice
        except Stale as error:
            reply = self.respond("show", request)
            if action == "save" and reply.get("answer"):
                return reply | {"error": _conflict(reply, request), "stale": True}
            return reply | {"error": str(error), "stale": True}
        except CommandError as error:
            return {"error": str(error)}
        finally:
            self.gradebook.db.rollback()

    def _book(self, request: Json) -> MarkBook:
        return MarkBook(self.folder, self.gradebook, self.assignment, request["question"])


def _pile(book: MarkBook, request: Json) -> list[HandMark]:
    """The answers that this marker goes through."""
    mine = None if request["everyone"] else shares(book).get(request["marker"])
    return list(book.markings.values()) if mine is None else mine


def _move(book: MarkBook, request: Json) -> tuple[HandMark | None, Json]:
    """`go` is "waiting", "next", "previous" or a code. Without it, stay at the same answer."""
    pile, go, code = _pile(book, request), request.get("go"), request["code"]
    if (go or code) in book.markings:
        return book.markings[go or code], {}
    if not pile:
        return None, {}
    if go == "previous":
        return ([each for each in pile if each.code < code] or pile)[-1], {}
    onward = sorted(pile, key=lambda each: each.code <= code)
    waiting = [each for each in onward if each.waits]
    if go == "next" or waiting:
        return (onward if go == "next" else waiting)[0], {}
    return book.markings.get(code, pile[0]), {"notice": "Every answer here is marked."}


def _save(book: MarkBook, request: Json) -> Json:
    entered, old = request["change"], book.marking(request["code"])
    if "items" in entered and request["rubric"] != book.rubric.version:
        raise Stale("Another marker has changed the rubric. Look at it again.")
    typed = entered.get("score")
    clear = typed is not None and not typed.strip()
    score = None if typed is None or clear else read_points(typed)
    change = MarkEdit(entered.get("items"), score, entered.get("comment"), clear)
    new = book.save(old.code, request["version"], change, request["marker"])
    if old.score is None or old.score == new.score or old.marker == request["marker"]:
        return {}
    return {"notice": f"You replaced the mark of {old.score:g} from {old.marker or FORMGRADER}."}


def _conflict(desk: Json, request: Json) -> str:
    """Say all that has changed, and all that "Save mine instead" would replace."""
    answer, lines = desk["answer"], []
    if answer["version"].partition("-")[0] != request["version"].partition("-")[0]:
        lines.append("The student has handed in different work since you were shown this.")
    elif answer["version"] != request["version"]:
        lines.append("This answer has changed since you were shown it.")
    if desk["rubricVersion"] != request["rubric"]:
        lines.append("Another marker has changed the rubric. Look at it again.")
    mark = "no mark"
    if answer["score"] is not None:
        mark = f"{answer['score']:g} out of {desk['maximum']:g} from {answer['marker']}"
    comment = f" Its comment is: {answer['comment']}" if answer["comment"] else ""
    items = (f"✓ {item['text']}" for item in desk["rubric"] if item["id"] in answer["items"])
    return "\n".join([*lines, f"It now has {mark}.{comment}", *items])


def _revise(book: MarkBook, request: Json) -> Json:
    if request["rubric"] != book.rubric.version:
        raise Stale("Another marker has just changed the rubric. Look at it, and save again.")
    edits = []
    for edit in request["edits"]:
        text = " ".join(edit["text"].split())
        edits.append(RubricItem(int(edit["id"]), text, read_points(edit["points"]) if text else 0))
    changes = [
        f"{new.label(request['names'])}: {old.score:g} → {new.score:g}"
        for old, new in book.revise(edits, request["marker"])
    ]
    summary = f"Scores changed: {len(changes)}." if changes else "No score changed."
    return {"notice": "\n".join([f"The rubric is saved. {summary}", *changes])}


def _state(book: MarkBook, marking: HandMark | None, request: Json) -> Json:
    pile, everyone = _pile(book, request), book.markings.values()
    others = (each for each in everyone if each is not marking)
    comments = Counter(part.strip() for each in others for part in each.comment.split("\n\n"))
    rubric = [
        {
            "id": item.id,
            "text": item.text,
            "html": cells.inline(item.text),
            "points": item.points,
        }
        for item in book.rubric.items
    ]
    return {
        "assignment": book.assignment,
        "question": book.question.name,
        "questions": list(book.questions),
        "titles": titles_in(book.records.master.cells),
        "maximum": book.max_score,
        "rubric": rubric,
        "rubricVersion": book.rubric.version,
        "rubricNote": _rubric_note(book),
        "hasShare": request["marker"] in shares(book),
        "pile": [_summary(each, request["names"]) for each in pile],
        "comments": [comment for comment, _ in comments.most_common() if comment],
        "answer": marking and _summary(marking, request["names"]) | _details(book, marking),
    }


def _summary(marking: HandMark, names: bool) -> Json:
    label = marking.label(names)
    return {"code": marking.code, "label": label, "shown": marking.counted, "waits": marking.waits}


def _details(book: MarkBook, marking: HandMark) -> Json:
    if marking.score is None:
        status = "Not marked yet." if marking.waits else "Left blank, so it scores 0."
    else:
        status = f"Marked by {marking.marker}." if marking.marker else "Marked in Formgrader."
    if marking.to_review:
        status += " The work or the question has changed since. Mark it again, or keep the mark."
    if marking.partners:
        status += f" The mark goes to a group of {len(marking.partners) + 1}."
    if marking.extra_credit:
        status += f" It also has {marking.extra_credit:g} extra credit, from Formgrader."
    return {
        "score": marking.score,
        "marker": marking.marker or FORMGRADER,
        "items": marking.items,
        "comment": marking.comment,
        "toReview": marking.to_review,
        "status": status,
        "version": marking.version(book.answer(marking.student)),
    }


def _rubric_note(book: MarkBook) -> str:
    total = round(sum(item.points for item in book.rubric.items if item.points > 0), 6)
    if book.rubric.master_has_changed:
        return "The master's rubric has changed since marking began. Edit this one to follow it."
    if not book.rubric.items:
        return "This question has no rubric yet. Add items, or type each mark."
    return "" if total == book.max_score else f"The items add up to {total:g}."


def _content(book: MarkBook, marking: HandMark | None, request: Json) -> Json:
    """The parts that a save leaves as they are."""
    question = book.question
    content = {
        "statement": cells.show(question.statement),
        "model": cells.show(question.model) + cells.prose(question.scheme),
        "work": cells.prose("There is no answer here to mark."),
        "source": "",
        "elsewhere": "",
        "plots": 0,
    }
    if marking:
        answer = book.answer(marking.student)
        if not request["names"]:
            answer = without_ids(answer, [marking.student, *marking.partners])
        outputs = [output for cell in answer.elsewhere for output in cell.outputs]
        lost = f"The graded notebook is missing. Run `tslab grade {book.assignment}`."
        nothing = "*The student wrote nothing here.*" if answer.digest else lost
        content["work"] = cells.show(answer.cells) or cells.prose(nothing)
        content["source"] = cells.as_typed(answer.cells)
        content["elsewhere"] = cells.show(answer.elsewhere) if request["whole"] else ""
        content["plots"] = sum(map(is_plot, outputs))
    return {"content": content}
