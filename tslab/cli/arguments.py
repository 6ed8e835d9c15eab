"""Every command and flag."""

import re
from argparse import Action, ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from ipaddress import IPv4Address
from pathlib import Path
from typing import Any

from tslab.classroom.lms import systems

FORMATS = ("scores", "exercises", "totals")
EXAM_FORMATS = ("paper", "moodle", "canvas")


class _ShowVersion(Action):
    """Unlike argparse's own action, this works out the version only when it is asked for."""

    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from tslab.base import version

        print(f"tslab {version.current()}")
        parser.exit()


def parser() -> ArgumentParser:
    tslab = ArgumentParser(prog="tslab", description="An open course in time-series analysis.")
    tslab.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version, and exit")
    commands = tslab.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, does: str, *, needs_class: bool = False) -> ArgumentParser:
        added = commands.add_parser(name, help=does, description=f"{does[0].upper()}{does[1:]}.")
        if needs_class:
            add_class(added, "the class folder", required=True)
        return added

    start = command("start", "make or update your workspace, and open JupyterLab")
    start.add_argument("folder", nargs="?", type=Path, metavar="DIR", help="default: ./workspace")
    start.add_argument("--no-launch", action="store_true", help="do not open JupyterLab")
    add_class(start, "join the class in this folder; needed only once")
    start.add_argument("--student", metavar="ID", help="your id in it, if not your login name")

    check = command("check", "run a problem set's visible tests, as the grader will")
    check.add_argument("path", type=Path, metavar="NOTEBOOK", help="or a folder of problem sets")

    release = command("release", "make the students' versions of the masters")
    release.add_argument(
        "names", nargs="*", metavar="ASSIGNMENT", help="default: all but the private"
    )
    release.add_argument("--check", action="store_true", help="only compare; exit 1 if stale")
    release.add_argument("--withdraw", action="store_true", help="stop handing these out")
    add_class(release, "hand out to this class, instead of writing course/assignments")
    add_source(release)

    roster = command("roster", "add or update students from a spreadsheet", needs_class=True)
    roster.add_argument("file", type=Path, metavar="FILE", help="CSV or Excel, or an LMS's sheet")
    roster.add_argument("--assignment", help="its groups hand in this assignment together")

    student = command("student", "show, merge or remove one student", needs_class=True)
    student.add_argument("student", metavar="ID")
    student.add_argument("--merge-into", metavar="ID", help="ID is really this student")
    student.add_argument("--remove", action=BooleanOptionalAction, help="leave out of the class")

    due = command("due", "set or show a due date, extension or late penalty", needs_class=True)
    due.add_argument("assignment", metavar="ASSIGNMENT")
    due.add_argument("when", nargs="?", metavar="WHEN", help='"2027-01-29 17:00 Europe/London"')
    due.add_argument("--student", metavar="ID", help="WHEN is this student's extension")
    due.add_argument("--excuse", action=BooleanOptionalAction, help="the student need not do it")
    due.add_argument("--cutoff", metavar="WHEN", help="later work does not count; or none")
    due.add_argument(
        "--penalty", type=percentage, metavar="PERCENT", help="of full marks, for late work"
    )
    due.add_argument(
        "--late-rule",
        metavar="NAME",
        help="how often the penalty is taken; default: for each day begun",
    )
    due.add_argument(
        "--times", type=Path, metavar="SHEET", help="when work came in, if its zip does not say"
    )
    add_source(due)

    grade = command("grade", "collect and grade submissions", needs_class=True)
    grade.add_argument("assignment", metavar="ASSIGNMENT")
    grade.add_argument(
        "submissions",
        nargs="?",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder, or an LMS's zip; default: the exchange",
    )
    add_source(grade)
    grade.add_argument("--student", metavar="ID", help="SUBMISSIONS is this one student's work")
    grade.add_argument("--attempt", metavar="N", help="make this attempt count; or latest")
    grade.add_argument("--force", action="store_true", help="grade unchanged work again")
    grade.add_argument("--workers", type=count, metavar="N", help="default: one for each core")
    grade.add_argument("--scheduler", metavar="ADDRESS", help="grade on this Dask cluster")

    mark = command("mark", "mark written answers, one question at a time", needs_class=True)
    mark.add_argument("assignment", metavar="ASSIGNMENT")
    mark.add_argument("--question", metavar="ID", help="the grade id of the question")
    mark.add_argument("--marker", metavar="NAME", help="who is marking; default: your login name")
    mark.add_argument("--split", metavar="NAMES", help="share the work among markers: ann,bob")
    mark.add_argument("--sheet-out", type=Path, metavar="FILE", help="write a sheet to mark in")
    mark.add_argument("--sheet-in", type=Path, metavar="FILE", help="take marks from such a sheet")
    mark.add_argument("--no-launch", action="store_true", help="do not open a browser")
    mark.add_argument("--port", type=port, metavar="N", help="default: any that is free")

    command("formgrader", "open Formgrader, to mark written answers", needs_class=True)

    feedback = command("feedback", "write and release each student's feedback", needs_class=True)
    feedback.add_argument("assignment", metavar="ASSIGNMENT")
    add_source(feedback)

    solutions = command(
        "solutions", "let the class see an assignment's worked solutions", needs_class=True
    )
    solutions.add_argument("assignment", metavar="ASSIGNMENT")
    solutions.add_argument("--withdraw", action="store_true", help="take them back")

    export = command("export", "write scores as CSV", needs_class=True)
    export.add_argument("assignment", nargs="?", metavar="ASSIGNMENT", help="default: all")
    formats = [*FORMATS, *systems.available()]
    export.add_argument("--format", choices=formats, default="scores", help="default: scores")
    export.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")
    export.add_argument("--sheet", type=Path, metavar="FILE", help="the LMS's sheet, to fill in")
    export.add_argument("--column", metavar="TITLE", help="the sheet's column for the assignment")
    repeatable: dict[str, Any] = {"type": assignments_and_number, "action": "append"}
    export.add_argument("--weight", metavar="NAMES=W", help='for totals: "ps*=40"', **repeatable)
    export.add_argument("--drop", metavar="NAMES=N", help='the N lowest: "ps*=1"', **repeatable)
    add_source(export)

    hub = command("hub", "write a JupyterHub's configuration for a class", needs_class=True)
    hub.add_argument("folder", type=Path, metavar="OUT", help="a folder for the hub's own files")
    needed: dict[str, Any] = {"type": words, "required": True}
    hub.add_argument(
        "--instructor", action="append", metavar="EMAIL", help="repeat it for each", **needed
    )
    hub.add_argument("--issuer", metavar="URL", help="the LMS's platform id", **needed)
    hub.add_argument("--client-id", metavar="ID", help="the LMS's id for this hub", **needed)
    hub.add_argument("--authorize-url", metavar="URL", help="where the LMS signs in", **needed)
    hub.add_argument("--keys-url", metavar="URL", help="the LMS's public keys", **needed)
    hub.add_argument("--token-url", metavar="URL", help="the LMS's access tokens", **needed)
    hub.add_argument("--token-audience", type=words, metavar="URL", help="default: the token URL")
    hub.add_argument(
        "--claim", type=words, default="email", help="what people are known by; default: email"
    )
    hub.add_argument("--url", help="the hub's https address, as browsers see it")
    hub.add_argument("--ip", type=ip, default="127.0.0.1", help="default: 127.0.0.1")
    hub.add_argument("--port", type=port, default=8000, metavar="N", help="default: 8000")
    hub.add_argument("--reset", action="store_true", help="forget the course and who signed in")

    send = command("send", "send final scores to the LMS of a class's hub", needs_class=True)
    send.add_argument("assignment", metavar="ASSIGNMENT")
    send.add_argument("--yes", action="store_true", help="send them; otherwise only list them")
    send.add_argument("--column", metavar="TITLE", help="the LMS's column; default: make one")
    send.add_argument("--overwrite", action="store_true", help="replace scores entered in the LMS")

    exam = command("exam", "make an exam from the bank of questions")
    exam.add_argument("out", type=Path, metavar="OUT", help="a folder for its files")
    exam.add_argument("--lessons", type=lessons, metavar="LIST", help="1-7,11; default: all")
    exam.add_argument("--questions", type=count, default=12, metavar="N", help="default: 12")
    exam.add_argument("--copies", type=count, default=1, metavar="N", help="default: 1")
    exam.add_argument("--seed", type=words, metavar="S", help="any text; default: a new secret one")
    exam.add_argument("--format", choices=EXAM_FORMATS, default="paper", help="default: paper")
    exam.add_argument("--title", type=words, default="Time-series analysis", metavar="TEXT")

    slides = command("slides", "run lessons and make a deck of slides from each")
    slides.add_argument("folder", nargs="?", type=Path, metavar="DIR", help="default: ./slides")
    slides.add_argument("--lessons", type=lessons, metavar="LIST", help="1-7,11; default: all")
    slides.add_argument("--course", type=Path, metavar="DIR", help="a workspace with your edits")

    book = command("book", "run the lessons and build a static site from them")
    book.add_argument("folder", nargs="?", type=Path, metavar="DIR", help="default: ./site")
    book.add_argument(
        "--browser", action="store_true", help="add an edition that runs in a browser"
    )
    book.add_argument(
        "--pyodide", metavar="PATH", help="Pyodide's folder or archive; default: download it"
    )
    book.add_argument("--colab", metavar="URL", help="add copies for Colab, for a site at this URL")
    book.add_argument("--solutions", action="store_true", help="publish the worked solutions too")
    add_source(book)
    return tslab


def add_class(command: ArgumentParser, does: str, required: bool = False) -> None:
    command.add_argument(
        "--class", dest="class_folder", type=Path, metavar="DIR", required=required, help=does
    )


def add_source(command: ArgumentParser) -> None:
    command.add_argument(
        "--source", type=Path, metavar="DIR", help="the masters; a class remembers where they are"
    )


def count(text: str) -> int:
    if int(text) < 1:
        raise ArgumentTypeError("must be 1 or more")
    return int(text)


def lessons(text: str) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*(\d{1,3})\s*(?:[-–]\s*(\d{1,3})\s*)?", part)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise ArgumentTypeError("must be numbers or rising ranges, such as 1-7,11")
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return numbers


def words(text: str) -> str:
    line = " ".join(text.split())
    if not line or re.search("[\0-\x1f\x7f\ud800-\udfff\ufffe\uffff]", line):
        raise ArgumentTypeError("must be text that can be printed")
    return line


def ip(text: str) -> str:
    return str(IPv4Address(text))


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise ArgumentTypeError("must be from 0 to 65535")
    return int(text)


def assignments_and_number(text: str) -> tuple[str, float]:
    """A number alone is for every assignment."""
    pattern, _, number = text.rpartition("=")
    if not 0 <= (value := float(number.removesuffix("%"))) < float("inf"):
        raise ArgumentTypeError("must end in a number, 0 or more")
    return pattern or "*", value


def percentage(text: str) -> float:
    if not 0 <= (value := float(text.removesuffix("%"))) <= 100:
        raise ArgumentTypeError("must be from 0 to 100")
    return value
