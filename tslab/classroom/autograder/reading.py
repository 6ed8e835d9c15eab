"""Read whatever was handed in, within limits, or say why it cannot be graded."""

import re
from dataclasses import replace

from tslab.base.cells import NotANotebook, Notebook, read_notebook

MOST_CELLS, MOST_TEXT_MB = 2000, 4
_PASTED_PICTURE = re.compile(r"base64,[\w+/=]+")


class Ungradable(Exception):
    """The submission can be given no score. The message says why, and becomes its flag."""


def read(data: bytes) -> Notebook:
    """The notebook without its saved outputs, which are never trusted."""
    try:
        notebook = read_notebook(data)
    except NotANotebook as error:
        raise Ungradable(str(error)) from None
    cells = notebook.cells
    if not cells:
        raise Ungradable("The notebook has no cells.")
    if len(cells) > MOST_CELLS:
        raise Ungradable(f"The notebook has {len(cells)} cells; the limit is {MOST_CELLS}.")
    if sum(len(_PASTED_PICTURE.sub("", cell.source)) for cell in cells) > MOST_TEXT_MB * 2**20:
        raise Ungradable(f"The notebook's cells hold more than {MOST_TEXT_MB} MB of text and code.")
    return replace(notebook, cells=[replace(cell, outputs=[]) for cell in cells], stored={})
