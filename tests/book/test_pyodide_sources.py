"""Pyodide from a folder, an archive or a server, each made up for the test."""

import json
import shutil

import pytest

from tests.browser.static_site import served
from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.book.browser import sources


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "cache", lambda: tmp_path / "cache")
    folder = tmp_path / "release" / "pyodide"
    folder.mkdir(parents=True)
    packages = {"numpy": {"file_name": "numpy.whl", "sha256": digest(b"arrays")}}
    lock = {"info": {"abi_version": "2025_0"}, "packages": packages}
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))
    (folder / "numpy.whl").write_bytes(b"arrays")
    return folder


def numpy_from(source, tmp_path):
    return sources.Distribution(str(source), tmp_path / "scratch").package("numpy")


def test_a_folder_its_parent_and_its_archive_all_serve(folder, tmp_path):
    archive = shutil.make_archive(tmp_path / "pyodide", "bztar", folder.parent)
    for source in (folder, folder.parent, archive):
        assert numpy_from(source, tmp_path) == b"arrays"


def test_what_was_downloaded_is_kept_for_the_next_build(folder, tmp_path):
    with served(folder) as server:
        server.withheld.append("numpy")
        with pytest.raises(CommandError, match="numpy.whl could not be downloaded"):
            numpy_from(server.url, tmp_path)
        server.withheld.clear()
        assert numpy_from(server.url, tmp_path) == b"arrays"
        server.withheld += ["numpy", "lock"]
        assert numpy_from(server.url, tmp_path) == b"arrays"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("numpy.whl", "altered", "does not match the hash"),
        ("numpy.whl", None, "Use the full Pyodide"),
        ("pyodide-lock.json", None, "not a Pyodide distribution"),
        ("pyodide-lock.json", "<html>", "not Pyodide's lock file"),
        ("pyodide-lock.json", '{"info": {}, "packages": {}}', "another version"),
    ],
)
def test_a_damaged_distribution_is_refused(name, content, message, folder, tmp_path):
    (folder / name).unlink()
    if content:
        (folder / name).write_text(content, "utf-8")
    with pytest.raises(CommandError, match=message):
        numpy_from(folder, tmp_path)


def test_a_file_that_is_no_archive_is_refused(folder, tmp_path):
    with pytest.raises(CommandError, match="not a whole tar archive"):
        numpy_from(folder / "numpy.whl", tmp_path)
