"""Make other people's text safe to show."""

import re

# Control characters, halves of surrogate pairs, and the marks that reverse the text after them.
_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """The text on one line. Joiners stay, since Persian and Indic names need them."""
    return " ".join(_STEERING.sub(" ", text).split())
