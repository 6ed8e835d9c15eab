"""The rubric that a class keeps for a question once marking begins, and who has which items."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, replace
from typing import Any

from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.classroom.records.gradebook import Gradebook
from tslab.classroom.written.rubric import RubricItem


class ClassRubric:
    """Its `items` are the master's until it is first kept."""

    def __init__(
        self, gradebook: Gradebook, assignment: str, question: str, master: Sequence[RubricItem]
    ) -> None:
        self._gradebook, self._key = gradebook, (f"rubric:{question}", assignment, "")
        record = gradebook.record(*self._key)
        self.is_kept = bool(record)
        self.items = tuple([RubricItem(**item) for item in record["items"]] if record else master)
        self._master = _version_of(master)
        self.master_has_changed = self.is_kept and record["master"] != self._master
        # The highest id yet given. Ids are not used twice, since sheets quote them.
        self._last: int = record["last"] if record else len(master)

    @property
    def version(self) -> str:
        return _version_of(self.items)

    @property
    def values(self) -> dict[int, float]:
        return {item.id: item.points for item in self.items}

    def edit(self, edits: Sequence[RubricItem], holders: Mapping[int, int], most: float) -> None:
        """An edit with the id 0 adds an item, and one with no text removes it, if nobody has it."""
        items = {item.id: item for item in self.items}
        for edit in edits:
            if edit.id and edit.id not in items:
                raise CommandError("Another marker has removed that item. Add it as a new one.")
            if edit.text and abs(edit.points) > most:
                raise CommandError(f"No item can be worth more than the {most:g} points.")
            if edit.text:
                self._last += not edit.id
                items[edit.id or self._last] = replace(edit, id=edit.id or self._last)
            elif count := holders.get(edit.id):
                raise CommandError(
                    f"{items[edit.id].text!r} cannot be removed, since it is ticked for {count} "
                    "of the answers. Give it 0 points instead."
                )
            else:
                items.pop(edit.id, None)
        self.items = tuple(items.values())

    def keep(self) -> None:
        """The caller commits."""
        record = {"items": list(map(asdict, self.items)), "last": self._last}
        self._gradebook.set_record(*self._key, record | {"master": self._master})
        self.is_kept, self.master_has_changed = True, False


def ticks_behind(score: float | None, record: dict[str, Any] | None) -> dict[str, Any]:
    """The desk's record of a mark, which says nothing once Formgrader has given another score."""
    return record if record and score is not None and record["score"] == score else {}


def earned_items(
    gradebook: Gradebook, assignment: str, question: str, student: str, score: float | None
) -> list[tuple[RubricItem, bool]]:
    """Each item, and whether the student has it. Empty if the score did not come from items."""
    record = ticks_behind(score, gradebook.record(f"marking:{question}", assignment, student))
    if not record or (score and not record["items"]):
        return []
    rubric = ClassRubric(gradebook, assignment, question, ())
    return [(item, item.id in record["items"]) for item in rubric.items]


def _version_of(rubric: Sequence[RubricItem]) -> str:
    return digest(json.dumps(list(map(astuple, rubric))).encode())[:8]
