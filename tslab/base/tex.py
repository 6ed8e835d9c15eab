r"""Rewrite a formula in the plain part of TeX that latex2mathml draws as MathJax does.

Given anything else, that library draws something plausible and says nothing: `x_\mathrm{max}`
loses its subscript, and the lines of `gather` run together. So here every argument gets its braces,
every environment becomes one kind of table, and whatever is left in doubt is refused.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from latex2mathml import commands
from latex2mathml.converter import convert
from latex2mathml.symbols_parser import convert_symbol


class Undrawable(ValueError):
    """The formula is bad TeX, or cannot be drawn faithfully."""


@dataclass(frozen=True)
class _Layout:
    """`columns` is as in `array`, and repeats. `size` is a command that begins each cell."""

    columns: str = "c"
    size: str = r"\displaystyle"
    left: str = ""
    right: str = ""


_LAYOUTS = {
    **dict.fromkeys(["equation", "gather", "gathered", "multline"], _Layout()),
    **dict.fromkeys(["align", "aligned", "alignat", "alignedat", "split"], _Layout("RL")),
    "eqnarray": _Layout("RCL"),
    "array": _Layout(size=""),
    "matrix": _Layout(size=""),
    "smallmatrix": _Layout(size=r"\scriptstyle"),
    "cases": _Layout("l", "", r"\{", "."),
    "pmatrix": _Layout("c", "", "(", ")"),
    "bmatrix": _Layout("c", "", "[", "]"),
    "Bmatrix": _Layout("c", "", r"\{", r"\}"),
    "vmatrix": _Layout("c", "", "|", "|"),
    "Vmatrix": _Layout("c", "", r"\|", r"\|"),
}
# Chromium draws none of MathML's own alignments, rules and strokes, so they are styles.
# The columns in capitals are the parts of one equation, which stand close together.
_COLUMNS = {
    "l": "text-align:left;text-align:-webkit-left",
    "c": "text-align:center;text-align:-webkit-center",
    "r": "text-align:right;text-align:-webkit-right",
    "L": "text-align:left;text-align:-webkit-left;padding-left:0",
    "C": "padding-left:0.28em;padding-right:0.28em",
    "R": "text-align:right;text-align:-webkit-right;padding-right:0",
}
_STROKE = "linear-gradient(to {} right,#0000 calc(50% - 1px),currentColor,#0000 calc(50% + 1px))"
_UP, _DOWN = _STROKE.format("bottom"), _STROKE.format("top")
_CANCEL = f"print-color-adjust:exact;background:{_UP}"
_DECORATIONS = {
    r"\cancel": _CANCEL,
    r"\bcancel": f"print-color-adjust:exact;background:{_DOWN}",
    r"\xcancel": f"print-color-adjust:exact;background:{_UP},{_DOWN}",
    r"\widehat": (
        f"print-color-adjust:exact;padding-top:0.4em;background:{_UP} 0 0/50% 0.3em no-repeat,"
        f"{_DOWN} 100% 0/50% 0.3em no-repeat"
    ),
    r"\boxed": "border:1px solid;padding:0.25em",
    r"\overline": "border-top:1px solid;padding-top:0.12em",
    r"\underline": "border-bottom:1px solid;padding-bottom:0.12em",
}
_SYNONYMS = {r"\nonumber": "", r"\notag": "", r"\newline": r"\\", r"\cr": r"\\", r"\sim": "∼"}
_ARROWS = {r"\xrightarrow": r"\longrightarrow", r"\xleftarrow": r"\longleftarrow"}
_ANGLES = {"<": r"\langle", ">": r"\rangle"}
_ENDS_OF_CELL = ("", "}", "&", r"\\", r"\end")
_BETWEEN_OTHERS = r"\\(over|atop|choose|limits|nolimits)"
_ONE_SYMBOL = r"\s*(\w|\{\s*(\w|\\[a-zA-Z]+)\s*\})"
_STRETCHED = r"\\wide"  # Chromium would put a small accent over the middle letter
_TOKEN = re.compile(r"(?s)(?>(?:\s|%[^\n]*)*)(\\(?:tag\*|operatorname\*|[a-zA-Z]+|.)|.|)")


def plain(formula: str) -> str:
    r"""The same formula, spelt out. Raises Undrawable.

    >>> plain(r"\frac1n")
    '\\frac{1}{n}'
    """
    return _Reader(formula).table(_Layout(), until="")


class _Reader:
    def __init__(self, formula: str) -> None:
        self.rest = formula
        self.tag = ""  # of the line that is being read

    def table(self, layout: _Layout, until: str) -> str:
        """Rows and cells, up to the token `until`. A single cell needs no table."""
        rows: list[tuple[bool, list[str]]] = []
        end = r"\\"
        while end == r"\\":
            is_ruled, cells = bool(self._take(r"(\s*\\hline)+")), list[str]()
            while not cells or end == "&":
                cells.append(self._cell())
                end = self._token()
            if layout.columns == "c" and layout.size == r"\displaystyle" and len(cells) > 1:
                raise Undrawable("& is outside a table")
            if self.tag and layout.size == r"\displaystyle":
                cells[-1], self.tag = rf"{cells[-1]} \qquad\quad {self.tag}", ""
            rows.append((is_ruled, cells))
            if end == r"\\":
                self._take(r"\*?(\[\s*-?[\d.]+\s*[a-z]{2}\s*\])?")
        if end != until:
            raise Undrawable(f"{end or 'the end'} is out of place")
        if len(rows) > 1 and rows[-1] == (False, [""]):
            rows.pop()
        if layout == _Layout() and len(rows) == 1:
            return rows[0][1][0]
        return _matrix(rows, layout)

    def _cell(self) -> str:
        parts = []
        while self._peek() not in _ENDS_OF_CELL:
            parts.append(self._take(r"\s*\d+(\.\d+)?").strip() or self._atom())
        return " ".join(filter(None, parts))

    def _atom(self) -> str:
        """One symbol, one group, or one command with its arguments."""
        token = self._token()
        if token in (*_ENDS_OF_CELL, "#", "$", "\\"):
            raise Undrawable(f"{token or 'the end'} is out of place")
        if token == "{":
            inside = self._cell()
            if self._token() != "}":
                raise Undrawable("a brace is not closed")
            return f"{{{inside}}}"
        if token in "_^":
            return token + self._argument()
        return self._command(token) if token.startswith("\\") else token

    def _command(self, name: str) -> str:
        if name == r"\begin":
            return self._environment()
        if name == r"\substack" and self._token() == "{":
            return self.table(_LAYOUTS["smallmatrix"], until="}")
        if name in (r"\widehat", r"\widetilde") and (symbol := self._take(_ONE_SYMBOL)):
            return name.replace("wide", "") + plain(symbol)
        if name in _DECORATIONS:
            return rf"{{\style{{{_DECORATIONS[name]}}}{self._argument()}}}"
        if name in (r"\tag", r"\tag*"):
            self.tag += _text(r"\text", self._words() if "*" in name else f"({self._words()})")
            return ""
        if name == r"\label":
            return self._words() and ""
        if re.fullmatch(r"\\(text(bf|it|rm|sf|tt|normal)?|mbox)", name):
            return _text(name, self._words())
        if name.startswith(r"\operatorname"):
            letters = self._take(r"\s*\{[a-zA-Z]+\}").strip()
            return name + letters if letters else rf"\mathop{{\mathrm{self._argument()}}}"
        if name in (r"\color", r"\textcolor") and (colour := self._take(r"\s*\{#?\w+\}")):
            return name + colour + (self._argument() if name == r"\textcolor" else "")
        if name == r"\hspace" and (width := self._take(r"\{[\d.]+(em|ex|pt|mm|cm|in)\}")):
            return name + width
        if name == r"\sqrt":
            index = self._option()
            return name + (f"[{index}]" if index else "") + self._argument()
        if name in _ARROWS:
            below = self._option() or "{}"
            return rf"\underset{below}{{\overset{self._argument()}{{{_ARROWS[name]}}}}}"
        if name == r"\not":
            struck = unicodedata.normalize("NFC", _character(self._token()) + "\u0338")
            return struck if len(struck) == 1 else rf"{{\style{{{_CANCEL}}}{{{struck[0]}}}}}"
        if name in (r"\left", r"\middle", r"\right"):
            if not re.fullmatch(r"[][()<>|./]|\\[{}|]|\\[a-zA-Z]+", bracket := self._token()):
                raise Undrawable(f"{bracket} is not a bracket")
            return f"{name} {_ANGLES.get(bracket, bracket)}"
        if re.fullmatch(r"\\[bB]igg?[lmr]?", name):
            return f"{name.rstrip('lmr')} {_character(self._token())}"
        if name in commands.LOCAL_FONTS:
            return f"{{{name}{self._argument()}}}"
        if name in commands.COMMANDS_WITH_TWO_PARAMETERS:
            command = name + self._argument() + self._argument()
            return f"{{{command}}}" if "binom" in name else command
        if name in commands.COMMANDS_WITH_ONE_PARAMETER and not re.match(_STRETCHED, name):
            return name + self._argument()
        if name in commands.FUNCTIONS and re.match(r"\s*(\w|\\(?!left|[bB]ig)\w)", self.rest):
            return rf"{name} \,"  # or "log L" is set as "logL"
        if re.fullmatch(_BETWEEN_OTHERS, name) or _stands_alone(name):
            return name
        raise Undrawable(f"{name} is not known")

    def _environment(self) -> str:
        name = self._words()
        if not (layout := _LAYOUTS.get(name.removesuffix("*"))):
            raise Undrawable(f"{name} is not known")
        if name == "array":
            layout = _Layout("".join(self._words().split()), size="")
            if not re.fullmatch(r"(\|*[lcr])+\|*", layout.columns):
                raise Undrawable("the columns are not known")
        elif name.startswith(("alignat", "alignedat")):
            self._words()
        table = self.table(layout, until=r"\end")
        if self._words() != name:
            raise Undrawable(f"{name} is not closed")
        return table

    def _argument(self) -> str:
        if self._peek() in ("_", "^", *commands.GLOBAL_FONTS):
            raise Undrawable("an argument is missing")
        return self._atom() if self._peek() == "{" else f"{{{self._atom()}}}"

    def _option(self) -> str:
        option = self._take(r"\s*\[[^\]]*\]").strip()
        return option and f"{{{plain(option[1:-1])}}}"

    def _words(self) -> str:
        """An argument that is not maths, as it was written."""
        if words := self._take(r"(?s)\s*\{(?>(\\.|[^\\{}]|\{[^{}]*\})*)\}"):
            return words.strip()[1:-1]
        raise Undrawable("an argument is missing")

    def _peek(self) -> str:
        rest, token = self.rest, self._token()
        self.rest = rest
        return token

    def _token(self) -> str:
        found = _TOKEN.match(self.rest)
        assert found  # the empty token is the end
        self.rest = self.rest[found.end() :]
        token = _SYNONYMS.get(found[1], found[1])
        return self._token() if found[1] and not token else re.sub(r"\s", " ", token)

    def _take(self, pattern: str) -> str:
        found = re.match(pattern, self.rest)
        self.rest = self.rest[found.end() :] if found else self.rest
        return found[0] if found else ""


def _matrix(rows: list[tuple[bool, list[str]]], layout: _Layout) -> str:
    columns = re.findall(r"(\|*)(\w)(\|+$)?", layout.columns)
    lines = []
    for is_ruled, cells in rows:
        styled = []
        for place, cell in enumerate(cells):
            before, column, after = columns[place % len(columns)]
            rules = {"left": before, "right": after, "top": is_ruled}
            style = [_COLUMNS[column], *(f"border-{s}:1px solid" for s in rules if rules[s])]
            lead = "{}" if column == "L" else ""  # so that a + at the start is not a sign
            styled.append(rf"\style{{{';'.join(style)}}}{{{layout.size} {lead} {cell} {{}}}}")
        lines.append(" & ".join(styled))
    matrix = r"\begin{matrix}" + r" \\ ".join(lines) + r"\end{matrix}"
    return rf"\left{layout.left} {matrix} \right{layout.right} " if layout.left else matrix


def _text(command: str, words: str) -> str:
    """Words may have maths among them. Their punctuation is passed on as HTML entities."""
    parts = re.split(r"(?<!\\)\$(.+?)(?<!\\)\$", words)
    for place, part in enumerate(parts):
        if place % 2:
            parts[place] = f"{{{plain(part)}}}"
            continue
        if re.search(r"[\\$]", re.sub(r"\\[%$&#_{} ]", "", part)):
            raise Undrawable("the text holds a command")
        part = re.sub(r"\\(.)|[{}]", r"\1", re.sub(r"\s", " ", part))
        parts[place] = part and command + "{" + re.sub(r"[^\w ]", _entity, part) + "}"
    return "{" + " ".join(parts) + "}"


def _entity(found: re.Match[str]) -> str:
    return f"&#x{ord(found[0]):X};"


def _character(token: str) -> str:
    if token.startswith("\\") and (code := convert_symbol(token)):
        return chr(int(code, 16))
    if len(token) != 1 or token in "{}.&_^\\":
        raise Undrawable(f"{token} is not a symbol")
    return token


@lru_cache(maxsize=1024)
def _stands_alone(command: str) -> bool:
    """Whether the library knows it, and gives it no argument. An accent alone is no symbol."""
    try:
        return not re.search(r"\\|&#x0(03[0-6]|20[DE])", convert(command))
    except Exception:  # it has no one error for what it cannot read
        return False
