"""Runs in the browser as each kernel starts, before tslab is there.

Pyodide fetches only the packages that a cell itself names, whereas tslab imports SciPy and
statsmodels deep inside the functions that need them. So a package is fetched here, at the moment
of its first import. A worker may wait for a request, which lets the import stay an ordinary one.
"""

import contextlib
import importlib
import io
import json
import site
import sys
import warnings
import zipfile
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

import js
import pyodide_js
from IPython import get_ipython
from pyodide.ffi import JsException

_FOLDERS = {"site": site.getsitepackages()[0], "dynlib": "/usr/lib"}


class FetchOnImport:
    """The last of Python's finders: it is asked only for a module that is not there."""

    def __init__(self) -> None:
        self.packages = json.loads(js.JSON.stringify(pyodide_js.lockfile))["packages"]
        self.owners = {m: name for name, p in self.packages.items() for m in p["modules"]}

    def find_spec(self, module: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if module not in self.owners:
            return None
        self.install(self.owners[module])
        return PathFinder.find_spec(module)

    def install(self, name: str) -> None:
        package = self.packages[name]
        if hasattr(pyodide_js.loadedPackages, package["name"]):
            return
        for needed in package["depends"]:
            if self.packages.get(needed, {}).get("install_dir") == "dynlib":
                self.install(needed)
        with zipfile.ZipFile(io.BytesIO(_fetch(name, package["file_name"]))) as archive:
            archive.extractall(_FOLDERS[package["install_dir"]])
        setattr(pyodide_js.loadedPackages, package["name"], "default channel")
        importlib.invalidate_caches()


def _fetch(name: str, file_name: str) -> bytes:
    request = js.XMLHttpRequest.new()
    request.open("GET", pyodide_js.lockfileBaseUrl + file_name, False)
    request.responseType = "arraybuffer"
    with contextlib.suppress(JsException):
        request.send()
    if request.status != 200:
        # Not an ImportError, which a library would take to mean that it must do without.
        raise ConnectionError(
            f"{name} could not be downloaded from the course's site. Check your connection, "
            "save the notebook, and reload the page."
        )
    return request.response.to_bytes()


def _with_transformed_cell(method: Callable[..., Any]) -> Callable[..., Any]:
    """From 9.16, IPython requires an argument that JupyterLite's kernel does not pass."""

    def call(cell: str, *arguments: Any, **options: Any) -> Any:
        if "transformed_cell" not in options:
            options["transformed_cell"] = get_ipython().transform_cell(cell)
        return method(cell, *arguments, **options)

    return call


def start() -> None:
    sys.meta_path.append(FetchOnImport())
    warnings.filterwarnings("ignore", "numba is not available")  # from arch. No browser has it.
    shell = get_ipython()
    shell.Completer.use_jedi = False
    shell.should_run_async = _with_transformed_cell(shell.should_run_async)
    shell.run_cell_async = _with_transformed_cell(shell.run_cell_async)
    # This file makes the browser's storage a workspace, in which checks keep the page of progress.
    record = Path("/drive/.tslab/workspace.json")
    if Path("/drive").is_dir() and not record.exists():
        record.parent.mkdir(exist_ok=True)
        record.write_bytes(b'{"format": 1}')
