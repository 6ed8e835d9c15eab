"""Write the executed notebook, so that nbgrader reads from it the scores that were given."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from tslab.base.cells import as_dict, as_text
from tslab.check import seals
from tslab.classroom.autograder.master import Master, Part
from tslab.classroom.autograder.messages import CellScore, Limits, Outcome
from tslab.classroom.autograder.repair import RepairedCell
from tslab.classroom.autograder.session import Run

_PICTURES = ("image/png", "image/jpeg", "image/gif")
_TEXTS = ("text/plain", "text/html", "text/latex", "text/markdown", "image/svg+xml")
_CELLS_WORTH = 16
_TICK = re.compile(r"^✓ \w+ (passes|is right) .*\n(  .*\n)*", re.MULTILINE)
Output = dict[str, Any]


def outputs_of(
    runs: Mapping[RepairedCell, Run], stopped: Mapping[RepairedCell, Run], limits: Limits
) -> tuple[dict[RepairedCell, list[Output]], bool]:
    """Return each cell's outputs, checked and within the limit, and whether any were cut."""
    found: dict[RepairedCell, list[Output]] = {}
    room, any_cut = _CELLS_WORTH * limits.output_kb * 1024, False
    for step, run in runs.items():
        reported, cut = run.report.get("outputs"), bool(run.report.get("cut"))
        found[step] = []
        for output in filter(None, map(_checked, reported if isinstance(reported, list) else ())):
            if (size := len(json.dumps(output, ensure_ascii=False))) > room:
                cut = True
            else:
                found[step].append(output)
                room -= size
        if cut:
            found[step].append(_printed(f"\n[Output was cut: the limit is {limits.output_kb} kB.]"))
        any_cut |= cut
    for step, run in stopped.items():
        found.setdefault(step, []).append(_error("Stopped", f"This cell {run.stopped}."))
    return found, any_cut


def write(
    master: Master,
    steps: Sequence[RepairedCell],
    outputs: Mapping[RepairedCell, list[Output]],
    scores: Sequence[CellScore],
) -> bytes:
    """Return the notebook in format 4.5."""
    by_name = {score.grade_id: score for score in scores}
    cells, ids, count = [], set(), 0
    for number, step in enumerate(steps):
        part = step.part
        wanted = part.id if part else ""
        is_usable = re.fullmatch(r"[\w-]{1,64}", wanted, re.ASCII) and wanted not in ids
        cell: dict[str, Any] = {
            "id": wanted if is_usable else f"tslab-cell-{number}",
            "cell_type": step.cell.type,
            "metadata": _metadata(part) if part else {},
            "source": _source(step),
        }
        ids.add(cell["id"])
        if step.cell.type == "code":
            shown = outputs.get(step, [])
            if part and part.is_test:
                shown = _test_outputs(shown, by_name[part.grade_id])
            count += 1
            numbered = {"execution_count": count}
            shown = [o | numbered if o["output_type"] == "execute_result" else o for o in shown]
            cell |= numbered | {"outputs": shown}
        elif step.cell.attachments:
            attached = step.cell.attachments.items()
            cell["attachments"] = {as_text(name): _bundle(data) for name, data in attached}
        cells.append(cell)
    metadata = {"language_info": {"name": "python"}} | master.metadata
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode(errors="replace")


def _source(step: RepairedCell) -> str:
    """The marker sees the hidden tests and the mark scheme."""
    part = step.part
    if part and part.is_test:
        return seals.elided(part.with_scheme or part.full)
    return (part and part.with_scheme) or step.cell.source


def _metadata(part: Part) -> dict[str, Any]:
    metadata = dict(part.metadata)
    if part.is_answer or part.is_locked:
        metadata["nbgrader"] = part.nbgrader | {
            "cell_type": part.type,
            "checksum": part.checksum,
        }
    return metadata


def _test_outputs(shown: list[Output], score: CellScore) -> list[Output]:
    """To nbgrader, an error or stderr means no points, and a result means partial credit."""
    harmless = []
    for output in shown:
        if output["output_type"] == "display_data":
            harmless.append(output)
        elif text := _TICK.sub("", output.get("text", "")):
            harmless.append(_printed(text))
    if score.outcome is Outcome.PASSED:
        return [*harmless, _printed(score.diagnosis)]
    if score.outcome is Outcome.PARTIAL:
        points = {"text/plain": repr(score.points)}
        harmless.append(_printed(score.diagnosis))
        return [*harmless, {"output_type": "execute_result", "data": points, "metadata": {}}]
    return [*harmless, _error(score.outcome.title().replace("_", ""), score.diagnosis)]


def _checked(reported: object) -> Output | None:
    """Rebuild an output from the fields that the notebook format allows."""
    output = as_dict(reported)
    kind = output.get("output_type")
    if kind == "stream":
        name = "stderr" if output.get("name") == "stderr" else "stdout"
        return {"output_type": kind, "name": name, "text": as_text(output.get("text"))}
    if kind in ("display_data", "execute_result"):
        return {"output_type": kind, "data": _bundle(output.get("data")), "metadata": {}}
    if kind == "error":
        lines = output.get("traceback")
        error = _error(as_text(output.get("ename")), as_text(output.get("evalue")))
        return error | {"traceback": list(map(as_text, lines))} if type(lines) is list else error
    return None


def _bundle(data: object) -> dict[str, str]:
    bundle = {mime: as_text(value) for mime, value in as_dict(data).items()}
    return {
        mime: text
        for mime, text in bundle.items()
        if mime in _TEXTS or (mime in _PICTURES and re.fullmatch(r"[A-Za-z0-9+/=\s]*", text))
    }


def _printed(text: str) -> Output:
    return {"output_type": "stream", "name": "stdout", "text": text.removesuffix("\n") + "\n"}


def _error(name: str, text: str) -> Output:
    return {"output_type": "error", "ename": name, "evalue": text, "traceback": text.split("\n")}
