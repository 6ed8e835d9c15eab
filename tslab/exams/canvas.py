"""A QTI 1.2 zip for Canvas: one quiz, in which each question is a group that picks one copy.

It follows what Canvas exports (`lib/cc/qti`), within two limits of its importer
(`gems/plugins/qti_exporter`):

- Every number that a question lists is taken as right. So the misconceptions are not listed as
  answers, and their advice goes into the comment on a wrong answer.
- A question takes one number. So one with several becomes a group for each, which share its points.

New Quizzes reads the same zip with the `qti` gem. It has its own settings for hiding results
(`assessment_meta.rb`), and its own attributes for a margin.
"""

import hashlib
import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass

from tslab.exams.choosing import Exam
from tslab.exams.rendering import lms_html, lms_image, lms_inline, lms_mistakes, render
from tslab.questions import figures
from tslab.questions.record import Blank, Draw


@dataclass(frozen=True)
class Copy:
    """One copy of one group's question. `blank` is None for a choice."""

    ident: str
    text: str
    draw: Draw
    blank: Blank | None

    @property
    def advice(self) -> str:
        if not self.blank or not self.blank.mistakes:
            return ""
        return f"<p>Is your answer one of these?</p>{lms_mistakes(self.blank)}"


@dataclass(frozen=True)
class Group:
    ident: str
    title: str
    points: float
    copies: list[Copy]


def files(exam: Exam) -> dict[str, bytes]:
    # Canvas replaces a quiz or file that it has imported under the same identifier.
    texts = [draw.statement + draw.solution for item in exam.items for draw in item.draws]
    quiz = "tslab" + hashlib.sha256("".join([exam.title, *texts]).encode()).hexdigest()[:20]
    pictures = {
        _picture(quiz, item.number, copy): figures.png(draw.figure)
        for item in exam.items
        for copy, draw in enumerate(item.draws)
        if draw.figure
    }
    members = {
        "imsmanifest.xml": render("manifest.xml", quiz=quiz, pictures=list(pictures)),
        f"{quiz}/{quiz}.xml": render("qti.xml", exam=exam, quiz=quiz, groups=_groups(exam, quiz)),
        f"{quiz}/assessment_meta.xml": render("quiz_settings.xml", exam=exam, quiz=quiz),
    }
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for name, content in (members | pictures).items():
            entry = zipfile.ZipInfo(name)  # with a fixed date, so that one seed gives one file
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            zipped.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return {"canvas.zip": archive.getvalue()}


def _picture(quiz: str, number: int, copy: int) -> str:
    return f"figures/{quiz}-{number}-{copy + 1}.png"


def _groups(exam: Exam, quiz: str) -> Iterator[Group]:
    for item in exam.items:
        parts = max(1, len(item.draws[0].blanks))
        share = round(item.question.points / parts, 2)
        shares = [share] * (parts - 1) + [item.question.points - share * (parts - 1)]
        for part, worth in enumerate(shares):
            label = f"{item.number}{chr(ord('a') + part) if parts > 1 else ''}"
            copies = []
            for copy, draw in enumerate(item.draws):
                text, blank = lms_html(draw.statement), draw.blanks[part] if draw.blanks else None
                if draw.figure:
                    path = _picture(quiz, item.number, copy)
                    text += lms_image(draw.figure, f"%24IMS-CC-FILEBASE%24/{path}")
                if blank and parts > 1:
                    text += (
                        f"<p><strong>Here, enter only this: {lms_inline(blank.label)}.</strong> "
                        "The other parts are separate questions, with their own numbers.</p>"
                    )
                copies.append(Copy(f"{quiz}_{label}_{copy + 1}", text, draw, blank))
            yield Group(f"{quiz}_{label}", f"Question {label}", worth, copies)
