"""Pack the feedback pages into one zip for each way of returning them."""

import io
import zipfile
from collections.abc import Iterable

from tslab.base.files import replace_file
from tslab.classroom.lms import systems
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import Standing

_BY_HAND = "other"


def write(records: Records, standings: Iterable[Standing]) -> list[str]:
    """Return what to do with each zip. One that is no longer needed is removed."""
    folder, name = records.folder, records.name
    readers: dict[tuple[str, str], list[Standing]] = {}
    for standing in standings:
        readers.setdefault(_address(standing), []).append(standing)
    pages: dict[str, dict[str, str]] = {way: {} for way in [*systems.available(), _BY_HAND]}
    for (way, prefix), group in readers.items():
        if prefix and len({each.score for each in group}) == 1:  # a whole group reads one page
            pages[way][prefix] = group[0].student
        else:
            pages[_BY_HAND] |= {f"{each.student}_": each.student for each in group}
    said: list[str] = []
    for way, members in pages.items():
        path = folder.root / "reports" / f"{name}-feedback-{way}.zip"
        if not members:
            path.unlink(missing_ok=True)
            continue
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
            for prefix, student in members.items():
                page = folder.of("feedback", student, name) / f"{records.master.notebook_name}.html"
                packed.write(page, f"{prefix}{name}-feedback.html")
        replace_file(path, content.getvalue())
        lms, count = systems.find(way), f"{len(members)} page{'s' * (len(members) != 1)}"
        said += filter(None, [f"{lms.feedback_advice}: {path} ({count})", lms.feedback_note])
    return said


def _address(standing: Standing) -> tuple[str, str]:
    """An LMS knows only a student's latest upload, even if an earlier one counts."""
    sent = [each for each in standing.attempts if each.receipt.via in systems.available()]
    receipt = standing.rules.latest(sent).receipt if sent else None
    if not receipt or receipt.group not in ("", standing.rules.group):
        return _BY_HAND, ""
    return receipt.via, systems.find(receipt.via).feedback_prefix(receipt, standing.student)
