"""Pack the feedback pages into one zip for each way of returning them."""

import io
import zipfile
from collections.abc import Iterable
from pathlib import Path

from tslab.base.files import replace_file
from tslab.classroom.lms import moodle
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.standings import Standing

WAYS = ("canvas", "moodle", "other")


def write(records: Records, standings: Iterable[Standing]) -> dict[str, tuple[Path, int]]:
    """Return each way's zip and its number of pages. One that is no longer needed is removed."""
    folder, name = records.folder, records.name
    pages: dict[str, dict[str, Path]] = {way: {} for way in WAYS}
    for standing in standings:
        way, start = _address(standing)
        page = (
            folder.of("feedback", standing.student, name) / f"{records.master.notebook_name}.html"
        )
        pages[way][f"{start}{name}-feedback.html"] = page
    written = {}
    for way, members in pages.items():
        path = folder.root / "reports" / f"{name}-feedback-{way}.zip"
        if not members:
            path.unlink(missing_ok=True)
            continue
        content = io.BytesIO()
        with zipfile.ZipFile(
            content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
        ) as archive:
            for member, page in members.items():
                archive.write(page, member)
        replace_file(path, content.getvalue())
        written[way] = path, len(members)
    return written


def _address(standing: Standing) -> tuple[str, str]:
    """An LMS knows only a student's latest upload, even if an earlier one counts."""
    sent = [each for each in standing.attempts if each.receipt.via in WAYS]
    if sent:
        receipt = standing.rules.latest(sent).receipt
        start = receipt.return_as
        if receipt.via == "moodle":
            start = start or moodle.return_as(standing.student, receipt.who)
        if start:
            return receipt.via, start
    return "other", f"{standing.student}_"
