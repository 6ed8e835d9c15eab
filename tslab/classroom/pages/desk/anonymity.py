"""Take a student's id out of their code and its printed output. A lab asks them to type it."""

import re
from collections.abc import Iterable
from dataclasses import replace

from tslab.base.cells import Cell, as_dict, as_text
from tslab.classroom.written.questions import WrittenAnswer

_HIDDEN = "[hidden]"
_TYPED_ID = re.compile(r"(?m)^([ \t]*student_id\b[^=\n]*=(?!=))(.*)")


def without_ids(answer: WrittenAnswer, ids: Iterable[str]) -> WrittenAnswer:
    """Prose is left alone, and so is a short id where it could be a word or a result."""
    code = "\n".join(cell.source for cell in answer.cells + answer.elsewhere if cell.type == "code")
    typed = (value.partition("#")[0].strip("\"' ") for _, value in _TYPED_ID.findall(code))
    telling = {each for each in (*ids, *typed) if len(each) >= (5 if each.isdigit() else 3)}
    any_id = "|".join(map(re.escape, sorted(telling, key=len, reverse=True))) or "(?!)"
    quoted = re.compile(rf"(?i)(?<=[\"'])({any_id})(?=[\"'])")
    printed = re.compile(rf"(?i)(?<![\w.])({any_id})(?!\w|\.\d)")

    def in_text(bundle: dict[str, object]) -> dict[str, object]:
        texts = {key: value for key, value in bundle.items() if key.startswith(("text", "evalue"))}
        return bundle | {key: printed.sub(_HIDDEN, as_text(value)) for key, value in texts.items()}

    def hide(cell: Cell) -> Cell:
        if cell.type != "code":
            return cell
        source = quoted.sub(_HIDDEN, _TYPED_ID.sub(rf'\1 "{_HIDDEN}"', cell.source))
        outputs = [in_text(o) | {"data": in_text(as_dict(o.get("data")))} for o in cell.outputs]
        return replace(cell, source=source, outputs=outputs)

    here, elsewhere = ([*map(hide, cells)] for cells in (answer.cells, answer.elsewhere))
    return replace(answer, cells=here, elsewhere=elsewhere)
