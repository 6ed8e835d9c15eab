"""Put a master and a submission together as a job for the grader."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path, PurePosixPath

import tslab
from tslab.base.files import digest, visible_files
from tslab.classroom import autograder
from tslab.classroom.releases.masters import MasterFolder
from tslab.data.locations import bundled

_PACKAGE = Path(tslab.__file__).parent
_JUDGES, _CALLED_BY_NOTEBOOKS = ("classroom/autograder", "check"), ("models", "stats", "data")
_IMPORT = re.compile(
    r"(?m)^ *(?:from (?:tslab)?\.?([\w.]*) import (\([^)]*|.*)|import tslab\.([\w.]+))"
)
_COMMENT_OR_BLANK = re.compile(r"(?m)^ *(#.*)?\n")
_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels")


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
    """Changes with the code that judges, and with the code and data that a notebook can call on.

    A lab's judge and a plain `assert` compute what they expect as they run, so no seal shows when
    that moves. A module that nothing imports does not count, and nor does a line of comment.
    """
    code = [text.encode() for _, text in sorted(deciding_code().items())]
    return digest(b"".join([*code, *(path.read_bytes() for path in _data_sets())]))


def deciding_code() -> dict[Path, str]:
    """The judges, and the modules that they or the public names import, without their comments."""
    unread = [path for part in _JUDGES for path in (_PACKAGE / part).rglob("*.py")]
    unread += _imported((_PACKAGE / "__init__.pyi").read_text(encoding="utf-8"))
    code = {}
    while unread:
        if (path := unread.pop()) not in code:
            code[path] = _COMMENT_OR_BLANK.sub("", path.read_text(encoding="utf-8"))
            unread += _imported(code[path])
    return code


def _imported(source: str) -> set[Path]:
    """The files of the modules that this code imports, among those that notebooks call."""
    modules = set()
    for package, names, whole in _IMPORT.findall(source):
        for name in ["", *re.findall(r"\w+", names)]:
            parts = f"{package or whole} {name}".replace(".", " ").split()
            if parts and parts[0] in _CALLED_BY_NOTEBOOKS:
                modules.add(tuple(parts))
    stems = {_PACKAGE.joinpath(*parts[: end + 1]) for parts in modules for end in range(len(parts))}
    paths = (path for stem in stems for path in (stem.with_suffix(".py"), stem / "__init__.py"))
    return {path for path in paths if path.is_file()}


def _data_sets() -> list[Path]:
    return [path for path in visible_files(bundled("datasets")).values() if path.suffix != ".py"]


@cache
def installation_digest() -> str:
    """Changes with anything that is installed and could move a computed result."""
    files = [path.read_bytes() for path in [*sorted(_PACKAGE.rglob("*.py")), *_data_sets()]]
    return digest(b"".join([*files, *(metadata.version(name).encode() for name in _LIBRARIES)]))
