"""`python -m tslab.check NOTEBOOK` prints a notebook with its seals as text, as for `git diff`."""

import argparse
import sys
from pathlib import Path

from tslab.base.cells import NotANotebook, read_notebook
from tslab.check import contents, seals
from tslab.check.suites import Sealable, UnreadableSeal


def main() -> None:
    parser = argparse.ArgumentParser("python -m tslab.check", description=__doc__)
    parser.add_argument("notebook", type=Path)
    path = parser.parse_args().notebook
    try:
        notebook = read_notebook(path.read_bytes())
    except (OSError, NotANotebook) as problem:
        sys.exit(f"{path} cannot be read. {problem}")
    lines = [f"metadata: {notebook.metadata}"]
    for cell in notebook.cells:
        lines += ["", f"── {cell.type} cell {cell.id} {cell.metadata}", seals.elided(cell.source)]
        lines += map(_opened, seals.all_in(cell.source))
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode(errors="replace"))


def _opened(seal: str) -> str:
    try:
        return contents.as_text(Sealable.unsealed(seal))
    except UnreadableSeal as problem:
        return f"{problem} {seal}"


if __name__ == "__main__":
    main()
