"""A rubric: the items for which a marker gives points, and how they are read from a master."""

import re
from dataclasses import dataclass

from tslab.base.errors import CommandError

_WORDS = {"half a": 0.5, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5}
_NUMBER = r"-?\d*[.,]?\d+"
_VALUE = rf"({_NUMBER}|{'|'.join(_WORDS)})\s*(?:points?|pts?|marks?)\b\.?"
_FULL_WIDTH = str.maketrans("．，－＋", ".,-+")  # Python reads full-width digits itself
_BULLET = r"(?m)^[ \t]*(?:\d+[.)]|[-*+])[ \t]+"
# Maths, code and brackets, in which punctuation does not end an item.
_ENCLOSED = re.compile(r"\$[^$]*\$|`[^`]*`|\([^()]*\)")


@dataclass(frozen=True)
class RubricItem:
    """`id` stays the same when the item is reworded or revalued. `text` is Markdown."""

    id: int
    text: str
    points: float


def read_points(text: str) -> float:
    """A number as a person types it, with a decimal point or a decimal comma."""
    plain = text.strip().replace("−", "-").replace("½", ".5")
    plain = plain.translate(_FULL_WIDTH)
    if not re.fullmatch(r"[-+]?(\d{1,6}[.,]?|\d{0,6}[.,]\d+)(E[-+]0\d)?", plain):
        raise CommandError(f"{text[:40]!r} is not a number. Write it like 2, 0.5 or 0,5.")
    return round(float(plain.replace(",", ".")), 6) + 0.0


def read_rubric(statement: str, scheme: str, points: float) -> tuple[RubricItem, ...]:
    """The items of a mark scheme, else of a statement's **Rubric.** paragraph, else none."""
    paragraph = re.split(r"(?i)\*\*Rubric[.:]?\*\*[.:]?", statement)[1:]
    found = _items(scheme, points) or _items("".join(paragraph[-1:]), points)
    return tuple(
        RubricItem(number, _tidy(text), value) for number, (text, value) in enumerate(found, 1)
    )


def _items(text: str, points: float) -> list[tuple[str, float]]:
    text = text.partition("<details>")[0].strip()
    if each := re.match(rf"(?is){_VALUE} (?:each for|for each of(?: these)?)\b:?(.*)", text):
        return [(part, _value(each[1])) for part in _listed(each[2]) or _clauses(each[2])]
    if each := re.match(rf"(?is){_VALUE} for each (.*)", text):
        value, what = _value(each[1]), _clauses(each[2])[0]
        times = round(points / value) if value > 0 else 0
        return [(f"{what} ({n} of {times})", value) for n in range(1, times + 1)]
    lines = _listed(text) or [line for line in text.splitlines() if line.strip()]
    if len(lines) == 1:
        lines = _clauses(lines[0])
    return [item for line in lines if (item := _with_own_value(line))]


def _with_own_value(line: str) -> tuple[str, float] | None:
    """Read "2 points for a plot", "[2] A plot" or "A plot (2 points)"."""
    value = rf"(?:[(\[]?\+?{_VALUE}[)\]]?|\[({_NUMBER})\])"
    if found := re.fullmatch(rf"(?is){value}[\s:–—-]*(?:for\b)?(.+)", line.strip()):
        return found[3], _value(found[1] or found[2])
    if found := re.fullmatch(rf"(?is)(.+?)[\s:,–—]+(?:- )?{value}\.?", line.strip()):
        return found[1], _value(found[2] or found[3])
    return None


def _listed(text: str) -> list[str]:
    """The entries of a Markdown list, without the paragraphs before and after it."""
    return [entry.split("\n\n")[0] for entry in re.split(_BULLET, text)[1:]]


def _clauses(text: str) -> list[str]:
    """The first sentence, split at its semicolons."""
    text = text.strip().split("\n\n")[0]
    masked = _ENCLOSED.sub(lambda found: "_" * len(found[0]), text)
    stop = re.search(r"(?<!e\.g)(?<!i\.e)(?<!\bvs)\.\s+[A-Z][^;]*$", masked)
    end = stop.start() if stop else len(text)
    cuts = [-1, *(found.start() for found in re.finditer(";", masked[:end])), end]
    clauses = [text[cuts[i] + 1 : cuts[i + 1]] for i in range(len(cuts) - 1)]
    return [clause for clause in clauses if clause.strip()] or [text]


def _value(text: str) -> float:
    return float(_WORDS.get(text.lower()) or read_points(text))


def _tidy(text: str) -> str:
    text = " ".join(text.split()).removeprefix("and ").rstrip(".;")
    return text[:1].upper() + text[1:] if re.match(r"(a|[a-z]{2,})([ ,]|$)", text) else text
