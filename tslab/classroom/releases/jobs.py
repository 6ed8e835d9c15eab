"""Put a master and a submission together as a job for the grader."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path, PurePosixPath

import tslab
from tslab.base.files import digest
from tslab.classroom import autograder
from tslab.classroom.releases.masters import MasterFolder

_DECIDE_SCORES = ("classroom/autograder", "check", "models", "stats", "data")


def job_for(
    master: MasterFolder,
    submission: bytes,
    own_files: Mapping[str, bytes],
    others: Mapping[str, Sequence[str]],
    private: Sequence[str],
) -> autograder.Job:
    """A student's own file replaces one of the assignment's only if it is an answer file."""

    def top(path: str) -> str:
        return path.partition("/")[0].removesuffix(".py").casefold()

    given = set(map(top, master.files))
    files = {path: content for path, content in own_files.items() if top(path) not in given}
    completed = {
        path: content
        for path in master.answer_files
        if (content := _own_copy(path, own_files)) is not None
    }
    return autograder.Job(
        master=master.content,
        submission=submission,
        assignment=master.name,
        others=others,
        files=files | master.files | completed,
        private=private,
    )


def file_concerns(master: MasterFolder, own_files: Mapping[str, bytes]) -> list[str]:
    """Point out a student's work on the assignment's files that their score does not reflect."""
    concerns = []
    for path, given in master.files.items():
        own = _own_copy(path, own_files)
        if path in master.answer_files and own is None:
            concerns.append(f"{path} was to be completed, and was not handed in.")
        elif path not in master.answer_files and own is not None and own.split() != given.split():
            concerns.append(
                f"Their own {path} differs from the assignment's, and was not used. "
                "To use it, list it under answer_files in the master."
            )
    return concerns


def _own_copy(path: str, own_files: Mapping[str, bytes]) -> bytes | None:
    """An LMS keeps no folders, so a file may also come under its bare name."""
    return own_files.get(path, own_files.get(PurePosixPath(path).name))


@cache
def grader_digest() -> str:
    """Changes with any of the code that can decide a score."""
    package = Path(tslab.__file__).parent
    paths = [path for part in _DECIDE_SCORES for path in sorted((package / part).rglob("*.py"))]
    return digest(b"".join(path.read_bytes() for path in paths))
