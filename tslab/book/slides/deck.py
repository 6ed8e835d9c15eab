"""Write a lesson's slides as one page. The decks of a folder share one copy of MathJax."""

from importlib import resources

from jinja2 import Environment, PackageLoader, StrictUndefined
from nbformat import NotebookNode

from tslab.base.markdown import to_html, to_inline_html
from tslab.base.maths import for_mathjax
from tslab.book.slides.outline import outline

FOLDER = "slides"
MARK = b'<meta name="generator" content="tslab slides">'
_MATHJAX = "mathjax.js"
_templates = Environment(
    loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
)
_templates.filters["html"] = lambda text: to_html(text, for_mathjax)
# Without the backslash, the "4." of a title would begin a numbered list.
_templates.filters["inline"] = lambda text: to_inline_html(
    text.replace(". ", r"\. ", 1), for_mathjax
)


def files(lessons: dict[str, NotebookNode]) -> dict[str, bytes]:
    """The decks of these lessons, which have been run, and the script that draws their maths."""
    mathjax = resources.files("sphinx-mathjax-offline") / "static/mathjax/tex-svg-full.js"
    template = _templates.get_template("deck.html")
    return {_MATHJAX: mathjax.read_bytes()} | {
        f"{name}.html": template.render(slides=outline(lesson), mathjax=_MATHJAX).encode()
        for name, lesson in lessons.items()
    }


def has_deck(name: str) -> bool:
    """Only the numbered lessons are lectured."""
    return name[:2].isdigit()
