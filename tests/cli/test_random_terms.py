"""Play random terms, and compare every score with a simple model of what it should be."""

import math
import os
import random
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

import pytest

from tests import tiny_course
from tests.tiny_course import RIGHT, SQUARES
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.history import history_of
from tslab.classroom.records.reconciling import Records

STUDENTS = ["ann", "bob", "cy"]
DUE = datetime(2027, 1, 10, 17)
ANSWERS = {
    "right": RIGHT,
    "squares": SQUARES,
    "wrong": {"double": "return 1", "negate": "return 1"},
}


class Killed(BaseException):
    pass


@dataclass(frozen=True)
class Work:
    answers: str
    time: datetime


class Model:
    """All that decides a score. `seen` holds the work that the instructor has downloaded."""

    def __init__(self):
        self.seen = {student: set() for student in STUDENTS}
        self.extensions, self.excused, self.cutoff = {}, set(), None
        self.penalty, self.points, self.squares_pass = 10, 3, False

    def score(self, student):
        seen, until = self.seen[student], self.extensions.get(student, DUE)
        if not seen or student in self.excused:
            return None
        if not (
            in_time := [w for w in seen if not self.cutoff or w.time <= max(self.cutoff, until)]
        ):
            return 0
        whole = [work for work in in_time if work.answers != "broken"]
        if not whole:
            return None
        answers = max(whole, key=lambda work: work.time).answers
        time = min(work.time for work in whole if work.answers == answers)
        double = answers == "right" or (answers == "squares" and self.squares_pass)
        raw = 2 * double + self.points * (answers != "wrong")
        days = max(0, math.ceil((time - until) / timedelta(days=1)))
        return max(0, raw - (7 + self.points) * days * self.penalty / 100)


class Play:
    """Students hand in through Blackboard or the exchange, and the instructor acts at random."""

    def __init__(self, term, seed, monkeypatch):
        self.term, self.rng, self.monkeypatch = term, random.Random(seed), monkeypatch
        self.model, self.now, self.by_exchange = Model(), DUE - timedelta(days=2), seed % 2
        self.sent, self.downloads = [], []

    def hand_in(self):
        self.now += timedelta(hours=self.rng.randint(1, 16))
        student, answers = self.rng.choice(STUDENTS), self.rng.choice([*ANSWERS, "broken"])
        if answers == "broken" and not self.model.seen[student]:
            answers = "right"
        self.sent.append((student, work := Work(answers, self.now)))
        if self.by_exchange:
            self.term.submit(student, self.content(work), f"{self.now} UTC")

    def content(self, work):
        return b"{" if work.answers == "broken" else self.term.work(ANSWERS[work.answers])

    def extend(self):
        student, until = self.rng.choice(STUDENTS), DUE + timedelta(days=self.rng.randint(0, 3))
        self.term("due", "quiz", str(until), "--student", student)
        self.model.extensions[student] = until

    def excuse(self):
        self.model.excused ^= {student := self.rng.choice(STUDENTS)}
        flag = "--excuse" if student in self.model.excused else "--no-excuse"
        self.term("due", "quiz", "--student", student, flag)

    def change_terms(self):
        model = self.model
        model.cutoff = self.rng.choice([None, DUE, DUE + timedelta(days=2)])
        model.penalty = self.rng.choice([0, 5, 10])
        self.term("due", "quiz", "--cutoff", model.cutoff or "none", "--penalty", model.penalty)

    def edit_master(self):
        model, master = self.model, tiny_course.quiz()
        model.points, model.squares_pass = self.rng.randint(1, 4), self.rng.random() < 0.5
        master.cells[4].metadata.nbgrader.points = model.points
        exercises = tiny_course.PASSING_SQUARES if model.squares_pass else tiny_course.EXERCISES
        tiny_course.write_master(self.term.source, master, exercises=exercises)

    def download(self):
        """The arguments that collect a download, which may be an old one."""
        self.downloads.append(list(self.sent))
        sent = self.sent if self.by_exchange else self.rng.choice(self.downloads[-4:])
        for student, work in sent:
            self.model.seen[student].add(work)
        if self.by_exchange:
            return []
        files = {
            f"Q_{s}_attempt_{w.time:%Y-%m-%d-%H-%M-%S}_a.ipynb": self.content(w) for s, w in sent
        }
        return [self.term.zip(files)]

    def kill(self, download):
        """Stop a run just before one of the steps by which it puts a file or a folder in place."""
        steps = iter(range(self.rng.randint(0, 12)))

        def fragile(move):
            def moved(*paths):
                if next(steps, None) is None:
                    raise Killed
                move(*paths)

            return moved

        with self.monkeypatch.context() as patch, suppress(Killed):
            for name in ("rename", "replace"):
                patch.setattr(os, name, fragile(getattr(os, name)))
            self.term("grade", "quiz", *download)


@pytest.mark.parametrize("seed", range(8))
def test_every_score_is_the_models_and_every_change_is_in_the_history(quick, monkeypatch, seed):
    play = Play(quick, seed, monkeypatch)
    quick("roster", quick.sheet("id", *STUDENTS))
    quick("due", "quiz", f"{DUE} UTC", "--penalty", play.model.penalty)
    events = [play.hand_in] * 6 + [play.extend, play.excuse, play.change_terms, play.edit_master]
    play.hand_in()
    for _ in range(8):
        for event in play.rng.choices(events, k=3):
            event()
        download = play.download()
        if play.rng.random() < 0.5:
            play.kill(download)
        quick("grade", "quiz", *download)
        scores = {who: float(score) if score else None for who, score in quick.scores().items()}
        assert scores == pytest.approx({who: play.model.score(who) for who in STUDENTS})

    with open_gradebook(folder := ClassFolder.open(quick.folder)) as gradebook:
        facts = Records(folder, gradebook, "quiz").facts
    for student, score in scores.items():
        rows = history_of("quiz", facts, student)
        afters, befores = [row.after.score for row in rows], [row.before.score for row in rows]
        assert [None, *afters] == pytest.approx([*befores, score])
        assert all(row.reason for row in rows)
