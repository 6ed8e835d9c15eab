"""Draw a formula as MathML, which a browser shows with no script, network or style sheet."""

import html
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from tslab.base import tex

_FONT = (
    "font-family:'Latin Modern Math','STIX Two Math','Cambria Math','DejaVu Math TeX Gyre',math;"
    "font-size:1.08em"
)
_LINES = "flex-wrap:wrap;align-items:baseline;row-gap:0.3em;overflow:auto hidden"
_BLOCK = f";{_LINES};display:flex;justify-content:safe center;padding:0.6em 0.1em"
_LONG_INLINE = f";{_LINES};display:inline-flex;max-width:100%;padding:0.15em 0"
_TAGS = re.compile(
    "m(i|n|o|text|space|row|frac|sqrt|root|style|padded|phantom"
    "|sub|sup|subsup|under|over|underover|table|tr|td)"
)
_ATTRIBUTES = re.compile(
    "displaystyle|scriptlevel|mathvariant|mathcolor|stretchy|fence|form|accent|accentunder|width"
    "|[lr]space|m(in|ax)size|linethickness|movablelimits|largeop|style"
)
_CHILDREN = dict.fromkeys(["mfrac", "mroot", "msub", "msup", "munder", "mover"], 2)
_CHILDREN |= {"msubsup": 3, "munderover": 3}
_ACCENTS = tuple("^~˙¨")
_BREAKS = tuple("=≈≤≥<>+−⇒⟹")
_SHORT = 14  # symbols, which fit on a line of a phone


@lru_cache(maxsize=4096)
def mathml(formula: str, is_block: bool) -> str:
    """The formula as JupyterLab draws it, or else its source. It never becomes another formula.

    A long one breaks into lines, and scrolls sideways where it cannot break.
    """
    display = "block" if is_block else "inline"
    try:
        [row] = convert_to_element(tex.plain(formula) or "{}", display=display)
        _repair(row)
        is_long = len("".join(row.itertext())) > _SHORT
        pieces = "".join(map(_write, _pieces(row) if is_long else [row]))
    except Exception:  # the library has no one error for what it cannot read
        style = "white-space:pre-wrap;display:block" if is_block else "white-space:pre-wrap"
        source = html.escape(formula)
        return f'<code title="This formula cannot be drawn" style="{style}">{source}</code>'
    style = _FONT + (_BLOCK if is_block else _LONG_INLINE if is_long else "")
    return f'<math display="{display}" style="{style}">{pieces}</math>'


def for_mathjax(formula: str, is_block: bool) -> str:
    """The formula between the delimiters of MathJax, which Moodle and Canvas use too."""
    # Moodle takes the backslash off \} in an embedded answer.
    braces = {r"\{": r"\lbrace ", r"\}": r"\rbrace "}
    formula = re.sub(r"\\.", lambda found: braces.get(found[0], found[0]), formula)
    escaped = html.escape(formula, quote=False)
    return f"$${escaped}$$" if is_block else rf"\({escaped}\)"


def _repair(element: Element) -> None:
    """Keep to the MathML that every browser draws, and space it as TeX does."""
    written = element.text or ""
    if not _TAGS.fullmatch(element.tag) or len(element) != _CHILDREN.get(element.tag, len(element)):
        raise tex.Undrawable(f"browsers do not draw this {element.tag}")
    if "\\" in written or "&#xNone" in written:
        raise tex.Undrawable("a command was not understood")
    if element.tag == "mi" and written in ("{", "}"):
        raise tex.Undrawable(r"a brace closes between \left and \right")
    if element.tag.startswith("msu") and element[0].tag == "msubsup":
        raise tex.Undrawable("a symbol has two subscripts or two superscripts")
    if element.tag == "mover" and html.unescape(element[1].text or "") in _ACCENTS:
        element.set("accent", "true")
    element.text = text = html.unescape(written)
    if element.tag in ("mi", "mo") and len(element):
        element.tag = "mrow"
    if (variant := element.get("mathvariant", "normal")) != "normal":
        element.text = "".join(_letter(each, variant) for each in text)
        del element.attrib["mathvariant"]
    if element.tag == "mi" and len(text) == 1 and unicodedata.category(text) in ("Sm", "Po"):
        element.tag = "mo"
    if element.tag == "mi" and re.fullmatch("[Α-Ω]", text):
        element.set("mathvariant", "normal")
    if element.tag == "mo" and text in tuple("/|‖.∞∂∇′″‴%#&⊤"):
        element.attrib |= {"lspace": "0", "rspace": "0"}
    if element.tag == "mtd" and len(element):
        element.set("style", "padding:0.2em 0.4em;" + element[0].attrib.pop("style"))
    before = None
    for child in element:
        _repair(child)
        if child.text in ("−", "+", "±") and child.tag == "mo" and before is not None:
            is_sign = before.tag == "mo" and (before.text or "") not in ")]}|‖!∞…⋯"
            child.set("form", "prefix" if is_sign else "infix")
        before = child


def _letter(character: str, variant: str) -> str:
    """A bold or script letter is a character of its own. Chromium ignores `mathvariant`."""
    name = re.sub("LATIN |GREEK |LETTER |LUNATE ", "", unicodedata.name(character, ""))
    font = variant.upper().replace("-ITALIC", " ITALIC")
    for prefix in (f"MATHEMATICAL {font}", font.replace("FRAKTUR", "BLACK-LETTER")):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix} {name}")
    return character


def _pieces(row: Element) -> list[Element]:
    """The parts between which a line may break."""
    pieces = [Element("mrow")]
    for child in row:
        if child.tag == "mo" and child.text in _BREAKS and child.get("form") != "prefix":
            pieces.append(Element("mrow"))
        pieces[-1].append(child)
    return pieces


def _write(element: Element) -> str:
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.attrib.items()
        if _ATTRIBUTES.fullmatch(name)
    )
    inside = html.escape(element.text or "") + "".join(map(_write, element))
    return f"<{element.tag}{attributes}>{inside}</{element.tag}>"
