"""Show anybody's notebook cells, with their outputs, as HTML that only displays."""

from collections.abc import Iterable, Iterator

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tslab.base.cells import Cell
from tslab.classroom.pages import outputs, safe_html

_FORMATTER = HtmlFormatter(style="xcode", noclasses=True, nobackground=True)


def show(cells: Iterable[Cell]) -> Markup:
    return Markup("".join(part for cell in cells for part in _parts(cell)))


def show_text(source: str) -> Markup:
    return Markup(safe_html.markdown(source))


def _parts(cell: Cell) -> Iterator[str]:
    source = cell.source
    if cell.type != "code":
        bundles = cell.attachments.items()
        yield safe_html.markdown(source, {name: outputs.joined(each) for name, each in bundles})
    elif source.strip():
        cut = "\n# [cut here]" if len(source) > safe_html.LONGEST else ""
        yield highlight(source[: safe_html.LONGEST] + cut, PythonLexer(), _FORMATTER)
    yield from map(outputs.show, cell.outputs)
