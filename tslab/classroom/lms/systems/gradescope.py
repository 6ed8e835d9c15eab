"""Gradescope: its export of submissions, whose folders have only numbers. It imports no scores."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime

from tslab.base.errors import CommandError
from tslab.classroom.lms.protocol import LMS
from tslab.classroom.lms.terms import Download, Origin, Row

_INDEX = "submission_metadata.yml"


class Gradescope(LMS):
    own_files = re.escape(_INDEX)

    def origins(self, download: Download) -> Iterable[tuple[str, Origin]]:
        """The index has an entry for each folder. Its earlier submissions are indented further."""
        entries = dict(
            re.findall(r"(?m)^(submission_\d+):\s*\n((?: .*\n?)*)", download.text(_INDEX))
        )
        for path in download.paths:
            folder, _, file = path.partition("/")
            entry, time = entries.get(folder, ""), None
            if stamp := re.search(r"(?m)^  :created_at: (\S+ \S+) ?(\S*)", entry):
                with suppress(ValueError):
                    time = datetime.fromisoformat(stamp[1] + stamp[2])
            for name, email in re.findall(
                r"(?m)^  - :name: (.*)\n(?:    .*\n)*?    :email: (\S+)", entry
            ):
                yield path, Origin(email, file, name.strip("'\"\r"), time)

    def new_headings(self, title: str, full: float) -> list[Row]:
        raise CommandError("Gradescope imports no sheet of scores. Use your LMS's --format.")
