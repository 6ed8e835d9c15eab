"""Turn anybody's Markdown into HTML that only displays: no script, no request, no link.

As in JupyterLab, the formulas are set aside first, so that Markdown never reads their * and _.
"""

import html
import re
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import unquote

import mistune

from tslab.base.cells import as_dict, as_text
from tslab.base.maths import mathml

LONGEST = 50_000
Maths = Callable[[str, bool], str]

_PICTURES = ("image/png", "image/jpeg", "image/gif")
_PLAIN_TAG = re.compile(r"</?(details|summary|b|i|em|strong|code|br)\s*/?>")
# Python 3.11.2 misreads a group that is repeated possessively, so atomic groups are used.
_FORMULA = re.compile(
    r"""
      ^[ ]*(?P<fence>```|~~~)[^`\n]*\n.*?(?:^[ ]*(?P=fence)|\Z)      # code is passed over
    | (?<!`)(?P<ticks>`++)(?:(?!\n\s*\n).)+?(?<!`)(?P=ticks)(?!`)
    | \$\$(?P<block>(?:\\.|[^\\]){1,5000}?)\$\$
    | \\\\\[(?P<bracketed>.{1,5000}?)\\\\\]
    | (?P<environment>\\begin\{(?P<name>[a-zA-Z]+\*?)\}.{0,5000}?\\end\{(?P=name)\})
    | \$(?P<inline>(?>(?:\\text\{(?:[^{}]|\{[^{}]*\})*\}|\\.|(?!\n\s*\n)[^\\$]){1,5000}))\$
    | \\\\\((?P<parenthesised>.{1,5000}?)\\\\\)
    | \\.                                                            # and so is \$
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_IS_BLOCK = dict.fromkeys(["block", "bracketed", "environment"], True)
_IS_BLOCK |= dict.fromkeys(["inline", "parenthesised"], False)
_PLACE = re.compile("\ue000(\\d+)\ue001")


def to_html(
    text: str,
    maths: Maths = mathml,
    *,
    attachments: Mapping[str, Any] | None = None,
    keep_lines: bool = False,
) -> str:
    """Paragraphs as HTML. `maths(formula, is_block)` writes each formula.

    `attachments` are a cell's pasted pictures. With `keep_lines`, every line break is shown.
    """
    if len(text) > LONGEST:
        return f"<pre>{html.escape(text[:LONGEST])}\n[cut here]</pre>"
    formulas: list[re.Match[str]] = []

    def set_aside(found: re.Match[str]) -> str:
        if found.lastgroup not in _IS_BLOCK:
            return found[0]
        formulas.append(found)
        return f"\ue000{len(formulas) - 1}\ue001"

    def draw(place: re.Match[str]) -> str:
        found = formulas[int(place[1])]
        kind = found.lastgroup or ""
        return maths(found[kind].strip(), _IS_BLOCK[kind])

    renderer = _Renderer(attachments or {}, formulas)
    convert = mistune.create_markdown(
        hard_wrap=keep_lines, renderer=renderer, plugins=["table", "strikethrough"]
    )
    try:
        page = str(convert(_FORMULA.sub(set_aside, text.replace("\ue000", ""))))
        return _PLACE.sub(draw, page)
    except (RecursionError, IndexError):
        return f"<pre>{html.escape(text)}</pre>"


def to_inline_html(text: str, maths: Maths = mathml) -> str:
    """A label, an option or a piece of advice as HTML, with no paragraph around it."""
    return to_html(text, maths).strip().removeprefix("<p>").removesuffix("</p>")


def is_picture(kind: str, data: object) -> bool:
    """Whether it is base64 of a kind of picture that cannot hold a script."""
    return kind in _PICTURES and isinstance(data, str) and not re.search(r"[^\w+/=\s]", data)


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, attachments: Mapping[str, Any], formulas: list[re.Match[str]]) -> None:
        super().__init__(escape=True)
        self.attachments, self.formulas = attachments, formulas

    def link(self, text: str, url: str, title: str | None = None) -> str:
        address = html.escape(url)
        return f"{text} ({address})" if "://" in url and address != text else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = self._as_written(unquote(url)).removeprefix("attachment:")
        bundle = self.attachments.get(name) or self.attachments.get(url.removeprefix("attachment:"))
        for kind, data in as_dict(bundle).items():
            if is_picture(kind, as_text(data)):
                return f'<img alt="Pasted picture" src="data:{kind};base64,{as_text(data)}">'
        return f"[picture: {text or html.escape(url[:100])}]"

    def block_code(self, code: str, info: str | None = None) -> str:
        return super().block_code(self._as_written(code))

    def codespan(self, text: str) -> str:
        return super().codespan(self._as_written(text))

    def inline_html(self, html: str) -> str:
        return _as_text(html)

    def block_html(self, html: str) -> str:
        return f"<p>{_as_text(html)}</p>"

    def _as_written(self, text: str) -> str:
        return _PLACE.sub(lambda place: self.formulas[int(place[1])][0], text)


def _as_text(markup: str) -> str:
    """Show HTML as text, but drop the plain tags with which hints are folded and stressed."""
    return html.escape(_PLAIN_TAG.sub(" ", markup))
