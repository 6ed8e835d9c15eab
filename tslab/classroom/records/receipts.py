"""The note, written once beside each attempt, of how it came. Later news of it is a fact."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from tslab.base.files import read_versioned, replace_file

FORMAT = 3
RECEIPT = ".receipt.json"


@dataclass
class Receipt:
    """`who`, `name`, `upload` and `return_as` are as in an LMS's `Origin`.

    `seen` holds a digest of all that came, after those of the earlier attempts. `content_digest`
    is of only what can affect a score. `group` is set on a copy of a partner's or group's work.
    """

    via: str = ""
    who: str = ""
    name: str = ""
    upload: int = 0
    return_as: str = ""
    group: str = ""
    file: str = ""
    notebooks: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)
    local_time: str = ""
    late: bool = False
    draft: bool = False
    flag: str = ""
    concerns: list[str] = field(default_factory=list)
    content_digest: str = ""
    seen: list[str] = field(default_factory=list)

    @classmethod
    def read(cls, place: Path) -> Self:
        """An empty receipt for a folder that was filled by hand or by `nbgrader collect`."""
        path = place / RECEIPT
        fields = read_versioned(path, FORMAT, "Delete it.") if path.is_file() else {}
        return cls(**{"content_digest": fields.pop("essence", "")} | fields)  # its name in format 2

    def write(self, place: Path) -> None:
        fields = {"format": FORMAT, **asdict(self)}
        replace_file(place / RECEIPT, json.dumps(fields, indent=1).encode())
