"""Copy each notebook for Colab, with a first cell that installs the site's own tslab."""

import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath
from urllib.parse import quote, urljoin

import nbformat

from tslab.base.cells import Cell
from tslab.base.errors import CommandError
from tslab.base.files import replace_file, visible_files
from tslab.book import wheels
from tslab.check.authoring import worked

FOLDER = "colab"
# pip leaves alone whichever of these is there already, and --no-deps keeps it from the rest.
_ALSO = ("arch", "autograd", "latex2mathml", "lazy-loader", "mistune")

_INSTALL = """\
# Run this cell first. It installs tslab, and changes none of Colab's own packages.
from importlib.util import find_spec

if not find_spec("tslab"):
    %pip install --quiet --no-deps --requirement {address}"""
_FETCH = """

    from pathlib import Path
    from urllib.request import urlretrieve

    for name, address in {files!r}.items():
        if not Path(name).exists():
            urlretrieve(address, name)"""
_LINK = re.compile(r"\]\(([\w./-]+)\.(?:ipynb|md)(#[^)\s]*)?\)")


def build(course: Path, folder: Path, address: str, solutions: Mapping[str, bytes]) -> None:
    """Fill `folder`, for a site at `address`. `solutions` are more files of the course, by path."""
    site = _checked(address)
    wheel = wheels.own()
    replace_file(folder / wheel.file_name, wheel.packed())
    # Copies that students hold must outlive a new build, so they name a list and not the wheel.
    listed = [f"{site}{FOLDER}/{quote(wheel.file_name)}", *_ALSO]
    replace_file(folder / "requirements.txt", "\n".join([*listed, ""]).encode())
    install = _INSTALL.format(address=f"{site}{FOLDER}/requirements.txt")
    files = {name: path.read_bytes() for name, path in visible_files(course).items()}
    files |= solutions
    for name in (name for name in files if name.endswith(".ipynb")):
        notebook = nbformat.reads(files[name].decode(), as_version=4)
        needed = _needed_beside(name, notebook, files)
        for each in needed:
            replace_file(folder / each, files[each])
        addresses = {PurePosixPath(each).name: f"{site}{FOLDER}/{quote(each)}" for each in needed}
        for cell in notebook.cells:
            _adapt(cell, site + quote(name))
        first = install + (_FETCH.format(files=addresses) if needed else "")
        notebook.cells.insert(0, nbformat.v4.new_code_cell(first, id="install-tslab"))
        replace_file(folder / name, nbformat.writes(notebook).encode())


def _checked(address: str) -> str:
    """The address becomes part of a shell command, so it may hold only harmless characters."""
    if not re.fullmatch(r"https?://[\w.:-]+(/[\w.~%/-]*)?", address, re.ASCII):
        raise CommandError(
            f"{address!r} is not the address of a site. Give the one at which you will publish "
            "the folder, in the form https://example.org/course/"
        )
    return address.removesuffix("/index.html").rstrip("/") + "/"


def _needed_beside(
    name: str, notebook: nbformat.NotebookNode, files: Mapping[str, bytes]
) -> list[str]:
    """The files in a notebook's folder that its code names, and its solutions."""
    path = PurePosixPath(name)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    beside = [each for each in map(PurePosixPath, files) if each.parent == path.parent]
    return [str(p) for p in beside if p.name in code or p.name == worked.file_name(path.stem)]


def _adapt(cell: nbformat.NotebookNode, own_address: str) -> None:
    """Point links to the site's pages, and fold a cell in Colab's way if JupyterLab folds it."""

    def page(link: re.Match[str]) -> str:
        target = re.sub(r"README$", "index", link[1])
        return f"]({urljoin(own_address, target)}.html{link[2] or ''})"

    # The grader reports a locked cell that has changed, so those keep their links.
    if cell.cell_type == "markdown" and not Cell.of(cell).is_locked:
        cell.source = _LINK.sub(page, cell.source)
    elif cell.metadata.get("jupyter", {}).get("source_hidden"):
        cell.metadata["cellView"] = "form"
