"""Fill in the templates. All that is not marked safe is escaped, for HTML and XML alike."""

import html
from decimal import Decimal

from jinja2 import Environment, PackageLoader, StrictUndefined

from tslab.base.markdown import to_html, to_inline_html
from tslab.base.maths import for_mathjax
from tslab.questions.record import Blank, Figure
from tslab.questions.typeset import num


def lms_html(text: str) -> str:
    """Paragraphs for an LMS. Its editor drops style sheets, so a table carries its own spacing."""
    return to_html(text, for_mathjax).replace("<table>", '<table border="1" cellpadding="6">')


def lms_inline(text: str) -> str:
    return to_inline_html(text, for_mathjax)


def lms_mistakes(blank: Blank) -> str:
    """A list of the usual wrong numbers, each with its advice."""
    each = (
        f"<li>{num(m.value, blank.places)}: {lms_inline(m.advice)}</li>" for m in blank.mistakes
    )
    return f"<ul>{''.join(each)}</ul>"


def lms_image(figure: Figure, address: str) -> str:
    return (
        f'<p><img src="{address}" alt="{html.escape(figure.alt)}" '
        'style="max-width:100%;height:auto"></p>'
    )


def exact(*terms: float) -> str:
    """The sum of these numbers in full, with no exponent and no error from binary fractions."""
    total = sum((Decimal(f"{term:.9f}") for term in terms), Decimal(0))
    return f"{total.normalize():f}"


def points(number: float) -> str:
    return f"{num(number)} point{'s' * (number != 1)}"


_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_templates.filters.update(
    html=to_html,
    inline=to_inline_html,
    lms_html=lms_html,
    exact=exact,
    points=points,
    rounded=lambda value, places: num(value, places).replace("-", "−"),
)
_templates.globals.update(exact=exact)


def render(template: str, **values: object) -> bytes:
    return _templates.get_template(template).render(**values).encode()
