"""`tslab mark`: open the marking desk, split its work, or send it out and take it back."""

import asyncio
import sys
import threading
import webbrowser
from argparse import Namespace
from contextlib import suppress

from tslab.base.errors import CommandError
from tslab.classroom.pages.desk.actions import Desk
from tslab.classroom.pages.desk.server import Server
from tslab.classroom.pages.desk.sheet_in import Refused, take_sheet
from tslab.classroom.pages.desk.sheet_out import write_sheet
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook, writing
from tslab.classroom.records.marks import MarkBook
from tslab.classroom.records.reconciling import Records
from tslab.classroom.records.shares import read_markers, shares, split
from tslab.classroom.records.store import login
from tslab.cli.changes import stale_feedback
from tslab.cli.wording import counted, one_line


def run(arguments: Namespace) -> int:
    folder, name = ClassFolder.open(arguments.class_folder), arguments.assignment
    with open_gradebook(folder) as gradebook:
        desk = Desk(folder, gradebook, name)
        if not _books(desk, arguments)[0].markings:
            raise CommandError(f"No submission of {name} is graded. Run tslab grade first.")
        if arguments.sheet_in:
            _take(desk, arguments)
        if arguments.split is not None:
            with writing(folder, gradebook):
                for book in _books(desk, arguments):
                    split(book, read_markers(arguments.split))
        books = _books(desk, arguments)
        for book in books:
            _report(book)
        if arguments.sheet_out:
            _send(books, arguments)
        elif not arguments.sheet_in and (arguments.marker or not arguments.split):
            with suppress(KeyboardInterrupt):
                asyncio.run(_serve(desk, books, arguments))
        for line in stale_feedback(Records(folder, gradebook, name)):
            print(line)
    return 0


def _books(desk: Desk, arguments: Namespace) -> list[MarkBook]:
    """One for the question that was named, or for each."""
    place = desk.folder, desk.gradebook, desk.assignment
    first = MarkBook(*place, arguments.question or "")
    return [first] if arguments.question else [MarkBook(*place, name) for name in first.questions]


def _report(book: MarkBook) -> None:
    waiting = sum(marking.waits for marking in book.markings.values())
    print(f"{book.question.name}: {waiting} of {counted(len(book.markings), 'answer')} to mark")
    for marker, share in shares(book).items():
        print(f"  {marker}: {sum(marking.waits for marking in share)} of {len(share)}")


def _take(desk: Desk, arguments: Namespace) -> None:
    try:
        with writing(desk.folder, desk.gradebook):
            books = _books(desk, arguments)
            rows = take_sheet(books, arguments.sheet_in, arguments.marker, login())
    except Refused as refusal:
        print(*map(one_line, refusal.faults), sep="\n")
        raise
    changed = [row for row in rows if row.old != row.new]
    for row in changed:
        old, new = ("no mark" if m.score is None else f"{m.score:g}" for m in (row.old, row.new))
        comment = f", “{one_line(row.new.comment)}”" if row.new.comment != row.old.comment else ""
        print(f"{row.new.code} {row.question}: {old} → {new}{comment}")
    print(f"Took {counted(len(changed), 'row')} from {arguments.sheet_in}.")


def _send(books: list[MarkBook], arguments: Namespace) -> None:
    book, marker = books[0], arguments.marker or ""
    if len(books) > 1:
        names = ", ".join(book.questions)
        raise CommandError(f"A sheet holds one question. Choose it with --question: {names}.")
    piles = shares(book)
    if marker and piles and marker not in piles:
        raise CommandError(f"{marker} has no share. The markers are: {', '.join(piles)}.")
    markings = piles.get(marker, list(book.markings.values()))
    page = write_sheet(book, markings, marker, arguments.sheet_out)
    print(f"Wrote {counted(len(markings), 'answer')} to {arguments.sheet_out}.")
    print(f"Send {page} with it. That shows the question, the model answer, maths and plots.")


async def _serve(desk: Desk, books: list[MarkBook], arguments: Namespace) -> None:
    waiting = (book for book in books if any(each.waits for each in book.markings.values()))
    question, marker = next(waiting, books[0]).question.name, arguments.marker or login()
    markers = list(dict.fromkeys(name for book in books for name in shares(book)))
    desk.gradebook.db.rollback()
    server = Server.bind(desk, arguments.port or 0)
    server.start()
    if markers and marker not in markers:
        print(f"{marker} has no share, and sees every answer.")
    for name in dict.fromkeys([marker] if arguments.marker else [marker, *markers]):
        print(f"The desk for {name}: {server.address(name, question)}")
    print("Marks are saved as you enter them. Press Control-C to stop.")
    sys.stdout.flush()
    if not arguments.no_launch:
        address = server.address(marker, question, once=True)
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    await asyncio.Event().wait()
