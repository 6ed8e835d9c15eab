"""The text of a check cell: `check.answer(name)` in a master, and with seals once released."""

import re

_CALL = re.compile(r"""^check\.answer\(\s*["'](\w+)["']""", re.MULTILINE)
_DATA = re.compile(r"(\bcheck\.data\(student_id)\)")
_SEAL = re.compile(r'"(eN[A-Za-z0-9+/=]{40,})"')  # zlib's header, in base 64
_IMPORT = "from tslab import check  # Run this cell to check your answer."
_CLOSING = re.compile(r",\n\)\s*$")


def named_in(source: str) -> str:
    """Return the exercise that the cell checks, or nothing if it is another kind of cell."""
    return found[1] if (found := _CALL.search(source)) else ""


def seals_in(source: str) -> tuple[str, ...]:
    """Return the notebook's seal, and then the class's if the cell has that too."""
    return tuple(_SEAL.findall(source)) if named_in(source) else ()


def all_in(source: str) -> list[str]:
    """Return the seals of a check cell, or of the cell that fetches a lab's data."""
    return _SEAL.findall(source) if named_in(source) or "check.data(" in source else []


def cell_source(name: str, seal: str, class_seal: str = "") -> str:
    """Return a sealed cell. To nbgrader, the class's seal is a hidden test."""
    hidden = (
        f',\n### BEGIN HIDDEN TESTS\n"{class_seal}"\n### END HIDDEN TESTS\n' if class_seal else ""
    )
    return f'{_IMPORT}\ncheck.answer("{name}", "{seal}"{hidden})'


def tidied(source: str) -> str:
    """Close the gap that taking out the hidden test leaves."""
    return _CLOSING.sub(")", source) if named_in(source) else source


def elided(source: str) -> str:
    """Return the cell for a person to read."""
    return _SEAL.sub("...", source) if all_in(source) else source


def draws_data(source: str) -> bool:
    """Whether the cell fetches a lab's data, and has no seal yet."""
    return bool(_DATA.search(source))


def with_data_sealed(source: str, seal: str) -> str:
    return _DATA.sub(rf'\1, "{seal}")', source)


def is_tally(source: str) -> bool:
    return bool(re.search(r"^check\.tally\(", source, re.MULTILINE))


def tally_source(cells: list[str]) -> str:
    listed = ", ".join(f'"{cell}"' for cell in cells)
    return f"from tslab import check  # Run this cell for your tally.\ncheck.tally({listed})"
