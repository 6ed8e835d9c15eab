"""Show anybody's notebook cells, with their outputs, as HTML that only displays.

The desk, the sheet's page and feedback all show them so, in the style of templates/cells.css.
"""

import base64
import html
import re
from collections.abc import Iterable
from typing import Any

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from tslab.base.cells import Cell, as_dict, as_text
from tslab.base.markdown import LONGEST, is_picture, to_html, to_inline_html

_FORMATTER = HtmlFormatter(style="xcode", noclasses=True, nobackground=True)
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_SEAL = re.compile(
    r"""(?<=["'])[\w+/=:.-]{200,}(?=["'])"""
)  # or any such string, which nobody reads
_LONGEST_OUTPUT = 5000
# Ticking the box enlarges the picture, which takes no script.
_FIGURE = r'<label class="figure" title="Click to zoom"><input type="checkbox">\g<0></label>'


def show(cells: Iterable[Cell]) -> Markup:
    page = "".join(_source(cell) + "".join(map(_output, cell.outputs)) for cell in cells)
    return Markup(re.sub("<img [^>]*>", _FIGURE, page))


def prose(text: str, keep_lines: bool = False) -> Markup:
    return Markup(to_html(text, keep_lines=keep_lines))


def inline(text: str) -> Markup:
    """A title or a rubric item. The "4." at its start does not begin a list."""
    return Markup(to_inline_html(re.sub(r"^(\d+)([.)])", r"\1\\\2", text)))


def as_typed(cells: Iterable[Cell]) -> str:
    """The source of the prose, for a marker who doubts how it was drawn."""
    return "\n\n".join(_cut(cell.source, LONGEST) for cell in cells if cell.type == "markdown")


def _source(cell: Cell) -> str:
    if not cell.source.strip():
        return ""
    if cell.type == "markdown":
        return to_html(cell.source, attachments=cell.attachments)
    if cell.type == "raw":
        return f"<pre>{html.escape(_cut(cell.source, LONGEST))}</pre>"
    return str(highlight(_cut(_SEAL.sub("…", cell.source), LONGEST), PythonLexer(), _FORMATTER))


def _output(output: dict[str, Any]) -> str:
    """Its picture if it has one, else its prose, else its plain text."""
    data = {kind: as_text(content) for kind, content in as_dict(output.get("data")).items()}
    for kind, content in data.items():
        if is_picture(kind, content):
            return f'<img alt="Plot" src="data:{kind};base64,{content}">'
    if drawing := data.get("image/svg+xml"):
        # Inside <img>, a browser runs none of an SVG's scripts and fetches nothing for it.
        content = base64.b64encode(drawing.encode()).decode()
        return f'<img alt="Plot" src="data:image/svg+xml;base64,{content}">'
    if text := data.get("text/markdown") or data.get("text/latex"):
        return to_html(text)
    if output.get("output_type") == "error":
        text = f"{output.get('ename')}: {output.get('evalue')}"
    else:
        text = as_text(output.get("text")) or data.get("text/plain", "")
    shown = _COLOUR_CODE.sub("", _cut(text, _LONGEST_OUTPUT))
    return f'<pre class="output">{html.escape(shown)}</pre>'


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[:longest]}\n[cut here]"
