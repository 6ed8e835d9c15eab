"""Pick the notebook to grade from among the files that a student handed in."""

import io
import json
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from tslab.classroom import autograder
from tslab.classroom.intake import uploads
from tslab.classroom.intake.uploads import UnreadableUpload, Upload

_PLAIN = re.compile(r"\w[\w .,()&+'-]*")
_RENAMED = re.compile(r"(.*[^/ ])(?:-(\d\d?)| ?\((\d\d?)\))(\.\w+)")


@dataclass(frozen=True)
class Expected:
    """The assignment being graded, its released notebook, and every assignment's signature.

    `notebook` is the stem of the master's notebook, under which an attempt's is stored.
    """

    name: str
    notebook: str
    released: bytes
    signatures: Mapping[str, Sequence[str]]


@dataclass
class Choice:
    """The notebook and its name, or else the `flag` that says why there is none.

    `beside` maps the path by which the notebook would open a file to its key in `others`.
    """

    name: str = ""
    content: bytes | None = None
    flag: str = ""
    concerns: list[str] = field(default_factory=list)
    others: dict[str, bytes] = field(default_factory=dict)
    beside: dict[str, str] = field(default_factory=dict)

    def files_beside(self) -> dict[str, bytes]:
        return {path: self.others[key] for path, key in self.beside.items()}


def choose(files: list[Upload], expected: Expected, *, by_upload_number: bool = False) -> Choice:
    """Go by content. Among several worked copies, take the last uploaded or the rightly named."""
    contents, faults = _read(files)
    notebooks = [name for name in contents if name.lower().endswith(".ipynb")]
    names = notebooks
    if len(notebooks) != 1:
        names = [
            name
            for name, content in contents.items()
            if autograder.recognise(content, expected.signatures) == expected.name
        ]
        blank = _sources(expected.released)
        names = [name for name in names if _sources(contents[name]) != blank] or names
    proper = f"{expected.notebook}.ipynb"
    names = sorted(names, key=lambda name: (name.split("/")[-1] != proper, name.count("/"), name))
    names = list({_sources(contents[name]): name for name in reversed(names)}.values())[::-1]
    named = [name for name in names or notebooks if name.split("/")[-1] == proper]

    if len(names) == 1:
        chosen = names[0]
    elif names and by_upload_number:
        chosen = max(names, key=lambda name: name.split("/")[0].zfill(30))
    elif len(named) == 1:
        chosen = named[0]
    else:
        return Choice(flag=_why_none(names, list(contents), faults, expected), others=contents)
    concerns = [f"{fault}." for fault in faults]
    rivals = [
        name
        for name in dict.fromkeys(names + notebooks)
        if name != chosen and (name in names or _sources(contents[name]) == contents[name])
    ]
    if rivals:
        concerns.append(f"{chosen} was graded, and not {', '.join(rivals)}.")
    content = contents.pop(chosen)
    beside = _beside(chosen, contents, by_upload_number)
    return Choice(chosen, content, concerns=concerns, others=contents, beside=beside)


def _beside(notebook: str, others: dict[str, bytes], by_upload_number: bool) -> dict[str, str]:
    """The student's data and modules: what is in the notebook's folder, as far as there is room."""

    def path_of(name: str) -> PurePosixPath:
        path = PurePosixPath(name)
        return PurePosixPath(*path.parts[1:]) if by_upload_number else path

    home, room = path_of(notebook).parent, uploads.BESIDE_MB * uploads.MB
    found: dict[str, str] = {}
    for name in sorted(others, key=lambda name: (name.count("/"), len(others[name]))):
        path = path_of(name)
        if home not in path.parents or path.suffix.lower() == ".ipynb":
            continue
        path = path.relative_to(home)
        is_plain = all(_PLAIN.fullmatch(part) and len(part.encode()) < 200 for part in path.parts)
        clashes = any(
            path.is_relative_to(p) or PurePosixPath(p).is_relative_to(path) for p in found
        )
        if is_plain and len(str(path)) < 500 and not clashes and len(others[name]) <= room:
            found[str(path)] = name
            room -= len(others[name])
    return _original_names(found) | found


def _original_names(found: dict[str, str]) -> dict[str, str]:
    """An LMS calls a file data-1.csv or data (1).csv if it has had a data.csv. The last wins."""
    renamed = [(match, key) for path, key in found.items() if (match := _RENAMED.fullmatch(path))]
    renamed.sort(key=lambda pair: int(pair[0][2] or pair[0][3]))
    folders = {str(folder) for path in found for folder in PurePosixPath(path).parents}
    return {name: key for match, key in renamed if (name := match[1] + match[4]) not in folders}


def _why_none(copies: list[str], names: list[str], faults: list[str], expected: Expected) -> str:
    if copies:
        return f"There are several differing copies of {expected.name}: {', '.join(copies)}."
    found = faults + ([f"what came was {', '.join(names[:5])}"] if names else [])
    return f"There is no notebook of {expected.name}: {'; '.join(found) or 'nothing came'}."


def _read(files: list[Upload]) -> tuple[dict[str, bytes], list[str]]:
    """Read a student's files, notebooks first, and those in any zip one level down."""
    contents: dict[str, bytes] = {}
    faults, room = [], uploads.STUDENT_MB * uploads.MB
    waiting = [(each, True) for each in sorted(files, key=_notebooks_first)]
    for count, (upload, outermost) in enumerate(waiting):
        if count == uploads.STUDENT_FILES:
            faults.append(f"Files beyond the limit of {count} were left out")
            break
        try:
            if upload.size > room:
                raise UnreadableUpload(
                    f"is beyond the limit of {uploads.STUDENT_MB} MB for a student"
                )
            content = upload.read()
        except UnreadableUpload as error:
            faults.append(f"{upload.name} {error}")
            continue
        room -= len(content)
        contents[upload.name if upload.name not in contents else f"{count}/{upload.name}"] = content
        is_renamed = upload.name.lower().endswith(".ipynb") and content.startswith(b"PK\x03\x04")
        if outermost and (is_renamed or upload.name.lower().endswith(".zip")):
            try:
                inside = list(uploads.in_zip(zipfile.ZipFile(io.BytesIO(content))))
            except uploads.ZIP_FAULTS:
                faults.append(f"{upload.name} is not a readable zip")
                continue
            inside.sort(key=_notebooks_first)
            waiting += [(replace(each, parts=upload.parts + each.parts), False) for each in inside]
    return contents, faults[:5]


def _notebooks_first(upload: Upload) -> bool:
    return not upload.name.lower().endswith((".ipynb", ".zip"))


def _sources(content: bytes) -> tuple[str, ...] | bytes:
    """The text of a notebook's cells. An unreadable file stands for itself."""
    try:
        return tuple("".join(cell["source"]) for cell in json.loads(content)["cells"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return content
