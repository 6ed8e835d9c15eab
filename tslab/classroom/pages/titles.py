"""Name each exercise as the student saw it: by its heading."""

import re
from collections import Counter
from collections.abc import Sequence

from tslab.base.cells import Cell

_HEADING = re.compile(r"(?ms)^```.*?^```|^(#{1,6})[ \t]+([^\n]+)")
_POINTS = re.compile(r"\s*[(\[][\d.,]+ (points?|pts?|marks?)\b[^)\]]*[)\]]")


def titles_in(master: Sequence[Cell]) -> dict[str, str]:
    """Markdown for each grade id that has points. The id tells apart those under one heading."""
    headings, heading = {}, ""
    for place, cell in enumerate(master):
        if cell.type == "markdown" and not cell.is_answer:
            found = [each for each in _HEADING.findall(cell.source) if each[0]]
            if place == 0 and found and found[0][0] == "#":
                del found[0]  # the notebook's own title
            if found:
                heading = _POINTS.sub("", min(found, key=lambda each: len(each[0]))[1]).strip("# ")
        if cell.is_graded:
            headings[cell.grade_id] = heading
    uses, titles = Counter(headings.values()), {}
    for name, heading in headings.items():
        short = name.removesuffix("_check")
        titles[name] = f"{heading} ({short})" if heading and uses[heading] > 1 else heading or short
    return titles
