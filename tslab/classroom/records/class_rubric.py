"""The rubric that a class keeps for a question once marking begins, and who has which items."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace

from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.classroom.records.facts import RubricKept
from tslab.classroom.records.ledger import Ledger
from tslab.classroom.records.standings import CellStanding
from tslab.classroom.written.rubric import RubricItem


class ClassRubric:
    """Its `items` are the master's until it is first kept."""

    def __init__(self, ledger: Ledger, question: str, master: Sequence[RubricItem]) -> None:
        self._question, self._master = question, _version_of(master)
        kept = ledger.rubrics.get(question) or RubricKept(
            question, (*master,), len(master), self._master
        )
        self.items, self._last = kept.items, kept.last
        self.master_has_changed = kept.master != self._master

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

    def kept(self) -> RubricKept:
        """The fact that makes it the class's own."""
        self.master_has_changed = False
        return RubricKept(self._question, self.items, self._last, self._master)


def earned_items(ledger: Ledger, cell: CellStanding) -> list[tuple[RubricItem, bool]]:
    """Each item, and whether the student has it. Empty if the score did not come from items."""
    mark, rubric = cell.mark, ledger.rubrics.get(cell.name)
    if not (mark and rubric and mark.marker) or (mark.score and not mark.items):
        return []
    return [(item, item.id in mark.items) for item in rubric.items]


def _version_of(rubric: Sequence[RubricItem]) -> str:
    return digest(json.dumps(list(map(astuple, rubric))).encode())[:8]
