"""Lessons as nbval ran them, kept for the rest of one test run so that none is run twice."""

import copy
import os
import tempfile
from pathlib import Path

import nbformat

from tslab.base.files import digest, replace_file
from tslab.book.running import executed

_FOLDER = "TSLAB_OUTPUTS_OF_THIS_RUN"


def begin(config):
    """Make an empty folder, whose name xdist's workers inherit."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="tslab-outputs-")
        config.add_cleanup(folder.cleanup)
        os.environ[_FOLDER] = folder.name


def keep(path, notebook, outputs):
    """`outputs` has each code cell's by its id."""
    notebook = copy.deepcopy(notebook)
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), 1):
        # nbval keeps no history, without which IPython overlooks a closing semicolon.
        hidden = "execute_result" if cell.source.rstrip().endswith(";") else None
        shown = [output for output in outputs[cell.id] if output.output_type != hidden]
        cell.outputs, cell.execution_count = nbformat.from_dict(shown), count
    replace_file(_place(path), nbformat.writes(notebook).encode())


def kept_or_executed(path, sharp=False):
    """Stands in for `running.executed`. A lesson that nbval has not passed is run now."""
    if sharp or not _place(path).exists():
        return executed(path, sharp)
    return nbformat.read(_place(path), as_version=4)


def _place(path):
    return Path(os.environ[_FOLDER], digest(path.read_bytes()))
