"""Pages to print: a paper and its worked solutions for each copy, and one key.

Each page holds its own figures and draws its maths as MathML, so it needs no network or script.
"""

from tslab.exams.choosing import Exam
from tslab.exams.rendering import render
from tslab.questions.figures import img_tag


def files(exam: Exam) -> dict[str, bytes]:
    images = {
        (item.number, copy): img_tag(draw.figure)
        for item in exam.items
        for copy, draw in enumerate(item.draws, 1)
        if draw.figure
    }

    def page(copies: list[int], solved: bool) -> bytes:
        return render("paper.html", exam=exam, copies=copies, solved=solved, images=images)

    every = list(range(1, exam.copies + 1))
    made = {"all-papers.html": page(every, False), "key.html": render("key.html", exam=exam)}
    for copy in every:
        made[f"papers/paper-{copy:02}.html"] = page([copy], False)
        made[f"solutions/solutions-{copy:02}.html"] = page([copy], True)
    return made
