"""A workspace's record of how each practice question last went."""

import contextlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tslab.base.files import replace_file
from tslab.workspace.record import workspace_around

_FILE = Path(".tslab", "practice.json")


class LatestAnswer(NamedTuple):
    """A question's topic, and whether its latest answer was right. None if it is untried."""

    topic: str
    is_right: bool | None


def read(place: Path) -> dict[int, dict[str, LatestAnswer]]:
    """The results by lesson and question's id. Empty outside a workspace, or if it is damaged."""
    with contextlib.suppress(OSError, ValueError, TypeError, AttributeError):
        if workspace := workspace_around(place):
            return {
                int(lesson): {
                    name: LatestAnswer(str(topic), is_right if isinstance(is_right, bool) else None)
                    for name, (topic, is_right) in results.items()
                }
                for lesson, results in json.loads((workspace / _FILE).read_bytes()).items()
            }
    return {}


def note(place: Path, lesson: int, topics: Mapping[str, str], asked: str, is_right: bool) -> None:
    """Keep one result. `topics` has all the lesson's questions, by id, for the page to list.

    Practice must not stop because its result cannot be kept.
    """
    with contextlib.suppress(OSError):
        if workspace := workspace_around(place):
            known = read(workspace)
            latest = {name: result.is_right for name, result in known.get(lesson, {}).items()}
            latest[asked] = is_right
            known[lesson] = {name: LatestAnswer(topics[name], latest.get(name)) for name in topics}
            replace_file(workspace / _FILE, json.dumps(known).encode())
