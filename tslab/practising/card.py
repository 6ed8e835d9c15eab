"""The widgets that ask a question. They use only what ipywidgets 7.7 and 8 both have."""

import html
import numbers
import string
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ipywidgets as widgets
from IPython.display import display

from tslab.base.markdown import to_html, to_inline_html
from tslab.practising import replies
from tslab.practising.session import Session
from tslab.questions.figures import img_tag
from tslab.questions.typeset import num

_STYLE = """<style>
.tslab-text {font-size: 14px; line-height: 1.55; white-space: normal}
.tslab-text p {margin: 0.5em 0}
.tslab-text table {border-collapse: collapse; margin: 0.6em 0}
.tslab-text td, .tslab-text th {padding: 0.15em 0.8em; border-bottom: 1px solid #8886}
.tslab-text pre {line-height: 1.3; overflow-x: auto}
.tslab-text math[display=block] {overflow: auto hidden; padding: 0.2em 0}
.tslab-note {border-left: 4px solid; padding: 0.1em 0.7em}
</style>"""
_RIGHT, _WRONG, _NEUTRAL = "#009e73", "#d55e00", "#888"


def practice(lesson: int, seed: int | None = None) -> None:
    """Ask questions on a lesson in the notebook, each time with new numbers.

    A question that you got wrong comes back more often. In a workspace the results are kept, and
    shown on the page of progress.

    Parameters
    ----------
    lesson
        The lesson's number.
    seed
        With the same seed and the same earlier results, the same questions are asked.

    Examples
    --------
    A notebook shows a question, with boxes for your answers. Anywhere else you get a reminder:

    >>> tslab.practice(4)
    Run this cell in a notebook for questions on lesson 4.
    """
    if isinstance(lesson, bool) or not isinstance(lesson, numbers.Integral):
        raise TypeError(f"Give the lesson's number, as in tslab.practice(5), not {lesson!r}.")
    display(Card(Session(int(lesson), Path.cwd(), seed)))


class Card(widgets.VBox):
    """One question at a time: its statement, a row for each blank or option, and the working."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.heading, self.statement, self.working = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.rows = widgets.VBox()
        self.check = _button("Check", self._check, button_style="primary")
        self.show = _button("Show the working", self._give_up)
        again = _button("Same question, new numbers", partial(self._ask, session.redraw))
        another = _button("Another question", partial(self._ask, session.move_on))
        buttons = widgets.HBox(
            [self.check, self.show, again, another],
            layout={"flex_flow": "row wrap", "margin": "8px 0"},
        )
        parts = [self.heading, self.statement, self.rows, buttons, self.working]
        super().__init__(parts, layout={"max_width": "800px"})
        self._lay_out()

    def __repr__(self) -> str:
        """What is shown where widgets cannot run."""
        return f"Run this cell in a notebook for questions on lesson {self.session.lesson}."

    def _ask(self, step: Callable[[], None]) -> None:
        step()
        self._lay_out()

    def _lay_out(self) -> None:
        draw = self.session.draw
        self._write_heading()
        figure = img_tag(draw.figure) if draw.figure else ""
        self.statement.value = _text(to_html(draw.statement) + figure)
        self.working.value, self.show.disabled, self.check.disabled = "", False, False
        self.check.layout.display = None if draw.blanks else "none"
        self.inputs: list[widgets.Text | widgets.Button] = []
        self.verdicts: list[widgets.HTML] = []
        rows = []
        for blank in draw.blanks:
            # Sent once, on leaving the box, so the value cannot arrive after the click on Check.
            box = widgets.Text(continuous_update=False, layout={"width": "9em", "flex": "none"})
            label = _text(to_inline_html(blank.label))
            self.inputs.append(box)
            rows.append([widgets.HTML(label, layout={"flex": "0 0 9em"}), box])
        for i, option in enumerate(draw.options):
            button = _button(string.ascii_uppercase[i], partial(self._pick, i))
            button.layout.width = "3em"
            self.inputs.append(button)
            text = _text(to_inline_html(option.text))
            rows.append([button, widgets.HTML(text, layout={"flex": "1 1 0%"})])
        for row in rows:
            self.verdicts.append(widgets.HTML(layout={"flex": "1.3 1 0%"}))
            row.append(self.verdicts[-1])
        old = self.rows.children
        self.rows.children = [
            widgets.HBox(row, layout={"align_items": "center", "grid_gap": "8px"}) for row in rows
        ]
        for row in old:
            for widget in (*row.children, row):
                for part in (widget.layout, getattr(widget, "style", None), widget):
                    if part is not None:
                        part.close()

    def _write_heading(self) -> None:
        results = list(self.session.results.values())
        self.heading.value = _STYLE + _text(
            f"<b>Lesson {self.session.lesson}: {html.escape(self.session.question.topic)}</b>"
            f'<span style="float:right;opacity:0.75">{results.count(True)} of {len(results)} '
            "questions right when last asked</span>"
        )

    def _check(self) -> None:
        values = []
        for box, verdict in zip(self.inputs, self.verdicts, strict=True):
            try:
                values.append(replies.read_number(box.value))
                verdict.value = ""
            except ValueError as error:
                verdict.value = _note(str(error), _NEUTRAL)
        blanks = self.session.draw.blanks
        if len(values) == len(blanks):
            are_right = [blank.accepts(x) for blank, x in zip(blanks, values, strict=True)]
            for i, (blank, value) in enumerate(zip(blanks, values, strict=True)):
                self.verdicts[i].value = _verdict(are_right[i], replies.advice(blank, value))
            self._answered(all(are_right))

    def _pick(self, i: int) -> None:
        option = self.session.draw.options[i]
        self.verdicts[i].value = _verdict(option.is_right, option.advice)
        self._answered(option.is_right)

    def _answered(self, is_right: bool) -> None:
        self.session.note(is_right)
        self._write_heading()
        if is_right:
            self._show_working()

    def _give_up(self) -> None:
        self._answered(False)
        self._show_working()

    def _show_working(self) -> None:
        draw = self.session.draw
        answers = [f"{b.label}: ${num(b.answer, b.places)}$" for b in draw.blanks]
        answers += [option.text for option in draw.options if option.is_right]
        text = f"**Working.** {draw.solution}\n\n**Answer.** {'; '.join(answers)}"
        self.working.value = _note(to_html(text), _NEUTRAL)
        for widget in (self.check, self.show, *self.inputs):
            widget.disabled = True


def _button(label: str, act: Callable[[], None], button_style: str = "") -> widgets.Button:
    layout = {"width": "auto", "flex": "none"}
    button = widgets.Button(description=label, button_style=button_style, layout=layout)
    button.on_click(lambda _: act())
    return button


def _verdict(is_right: bool, advice: str) -> str:
    return _note("✓ Right.", _RIGHT) if is_right else _note(f"✗ {to_inline_html(advice)}", _WRONG)


def _note(content: str, colour: str) -> str:
    return _text(
        f'<div class="tslab-note" role="status" style="border-color:{colour}">{content}</div>'
    )


def _text(content: str) -> str:
    return f'<div class="tslab-text">{content}</div>'
