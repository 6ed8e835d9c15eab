"""The README's commands and code run as written."""

import csv
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
README = (ROOT / "README.md").read_text(encoding="utf-8")
MAKE, GRADE = (block.splitlines() for block in re.findall(r"```sh\n(.*?)```", README, re.S))
needs_make = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")


def with_this_environment(line):
    """A make command that takes the running Python for its finished installation."""
    installed = ["-o", ".venv/installed", "-o", ".venv/installed-for-tests"]
    here = [f"--file={ROOT / 'Makefile'}", f"BIN={Path(sys.executable).parent}"]
    return [*shlex.split(line, comments=True), *installed, *here]


@needs_make
def test_make_lab_serves_the_syllabus(tmp_path):
    (tmp_path / "jupyter_server_config.json").write_text('{"LabApp": {"open_browser": false}}')
    environment = os.environ | {"JUPYTER_PORT": "0", "BROWSER": "true"}
    environment |= {f"JUPYTER_{kind}_DIR": str(tmp_path) for kind in ("CONFIG", "DATA", "RUNTIME")}
    command = with_this_environment(MAKE[0])
    with subprocess.Popen(command, cwd=tmp_path, env=environment, start_new_session=True) as make:
        try:
            give_up, found = time.monotonic() + 240, []
            while not found and make.poll() is None and time.monotonic() < give_up:
                time.sleep(0.2)
                found = [
                    text for p in tmp_path.glob("jpserver-*.json") if (text := p.read_text("utf-8"))
                ]
            server = json.loads(found[0])
            address = f"{server['url']}api/contents/README.md?token={server['token']}"
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(address, timeout=240) as reply:
                assert "lessons/01_time_series.ipynb" in json.load(reply)["content"]
        finally:
            os.killpg(make.pid, signal.SIGKILL)
    assert server["url"].startswith("http://127.0.0.1:")


@needs_make
def test_make_test_fails_when_a_test_does(tmp_path):
    (tmp_path / "test_two.py").write_text("def test_a(): pass\ndef test_b(): assert False\n")
    done = subprocess.run(with_this_environment(MAKE[1]), cwd=tmp_path, capture_output=True)
    assert done.returncode and b"1 failed, 1 passed" in done.stdout


def test_the_grading_commands_mark_a_real_problem_set(term, tslab):
    solved = (ROOT / "source_notebooks/ps01/ps01.ipynb").read_bytes()
    shutil.copytree(ROOT / "source_notebooks/ps01", "source_notebooks/ps01")
    term.zip({"ann/ps01.ipynb": solved}).rename("submissions.zip")
    for line in GRADE:
        tslab(*shlex.split(line)[1:])
    rows = csv.DictReader(Path("marks.csv").read_text("utf-8-sig").splitlines())
    assert [(row["student_id"], float(row["score"])) for row in rows] == [("ann", 12)]
    assert Path("classes/ts101/feedback/ann/ps01/ps01.html").is_file()


def test_the_python_example_finds_the_airline_model():
    names = {}
    exec(re.search(r"```python\n(.*?)```", README, re.S)[1], names)
    assert (names["fit"].order, names["fit"].seasonal) == ((0, 1, 1), (0, 1, 1, 12))
