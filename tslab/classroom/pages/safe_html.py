"""Turn anybody's Markdown into HTML that only displays: no script, no request, no link."""

import html
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from mistune import HTMLRenderer
from nbconvert.filters.markdown_mistune import MarkdownWithMath

LONGEST = 50_000
PLAIN_TAG = re.compile(r"</?(details|summary|b|i|em|strong|code|br)\s*/?>")
PICTURES = ("image/png", "image/jpeg", "image/gif")
MATH_TAGS = re.compile(
    "math|m(i|n|o|s|text|space|row|frac|sqrt|root|style|padded|phantom|enclose"
    "|sub|sup|subsup|under|over|underover|table|tr|td)"
)
MATH_ATTRIBUTES = re.compile(
    "display|displaystyle|scriptlevel|mathvariant|stretchy|fence|form|accent|accentunder|width"
    "|[lr]space|m(in|ax)size|linethickness|movablelimits|largeop|columnalign|notation"
)


def markdown(source: str, attachments: Mapping[str, Any] | None = None) -> str:
    """Maths becomes MathML, which browsers draw themselves. Pasted pictures are kept."""
    if len(source) > LONGEST:
        return f"<pre>{html.escape(source[:LONGEST])}\n[cut here]</pre>"
    try:
        return MarkdownWithMath(_Renderer(attachments or {})).render(source)
    except RecursionError:
        return f"<pre>{html.escape(source)}</pre>"


def is_picture(kind: str, data: object) -> bool:
    return kind in PICTURES and isinstance(data, str) and not re.search(r"[^\w+/=\s]", data)


class _Renderer(HTMLRenderer):
    def __init__(self, attachments: Mapping[str, Any]) -> None:
        super().__init__(escape=True)
        self.attachments = attachments

    def link(self, text: str, url: str, title: str | None = None) -> str:
        address = html.escape(url)
        return f"{text} ({address})" if "://" in url and address != text else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        bundle = self.attachments.get(url.removeprefix("attachment:").replace("%20", " "))
        for kind, data in bundle.items() if isinstance(bundle, dict) else ():
            if is_picture(kind, data):
                return f'<img alt="Pasted picture" src="data:{kind};base64,{data}">'
        return f"[picture: {text or html.escape(url[:100])}]"

    def inline_html(self, html: str) -> str:
        return _text(html)

    def block_html(self, html: str) -> str:
        return f"<p>{_text(html)}</p>"

    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(rf"\begin{{{name}}}{body}\end{{{name}}}", "block")

    def multiline_math(self, text: str) -> str:
        return text


def _text(markup: str) -> str:
    """Show HTML as text, but drop the plain tags with which hints are folded and stressed."""
    return html.escape(PLAIN_TAG.sub(" ", markup))


@lru_cache(maxsize=2048)
def mathml(latex: str, display: str) -> str:
    latex = re.sub(r"(\\(?:begin|end))\{aligned\}", r"\1{align*}", latex)
    try:
        return _write(convert_to_element(latex, display=display))
    except Exception:  # the converter has no one error for LaTeX that it cannot read
        return f"<code>{html.escape(latex)}</code>"


def _write(element: Element) -> str:
    tag = element.tag if MATH_TAGS.fullmatch(element.tag) else "mrow"
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if MATH_ATTRIBUTES.fullmatch(name)
    )
    inside = html.escape(html.unescape(element.text or "")) + "".join(map(_write, element))
    return f"<{tag}{attributes}>{inside}</{tag}>"
