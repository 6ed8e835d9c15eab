"""Each test aims a submission at a file, server or process that the test itself has made."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import tslab
from tests.classroom.autograder.samples import MASTER, answered, dump, marked, printed
from tslab.classroom.autograder import Job, confinement, launching


@pytest.fixture(scope="module", autouse=True)
def confined():
    if not confinement().startswith("Confined"):
        required = os.environ.get("TSLAB_REQUIRE_CONFINEMENT") == "1"
        (pytest.fail if required else pytest.skip)(confinement())


def allowed(*attempts, **options):
    """Return those of the statements that a submission can run without an OSError."""
    source = (
        f"import os, resource, socket, subprocess\nfor attempt in {attempts!r}:\n"
        "    try:\n        exec(attempt)\n    except OSError:\n        continue\n"
        "    print(attempt)"
    )
    return printed(source, **options).splitlines()


def test_files_elsewhere_cannot_be_read_or_changed(tmp_path):
    book = tmp_path / "gradebook.db"
    book.write_text("marks")
    before, path, own = book.stat(), repr(str(book)), "open('mine', 'w').write('x')"
    assert allowed(
        own,
        f"open({path})",
        f"open({path}, 'a')",
        f"open({path} + '.new', 'w')",
        f"os.listdir({str(tmp_path)!r})",
        f"os.remove({path})",
        f"os.rename({path}, 'moved')",
        f"os.link({path}, 'hard')",
        f"os.symlink({path}, 'soft'); open('soft')",
        f"os.truncate({path}, 0)",
        f"os.chmod({path}, 0)",
        f"os.utime({path}, (0, 0))",
        f"os.setxattr({path}, 'user.a', b'b')",
        f"open('/proc/self/root' + {path})",
        f"open('/proc/{os.getpid()}/environ')",
        f"if subprocess.run(['cat', {path}]).returncode: raise OSError",
        "os.listdir('..')",
    ) == [own]
    assert (book.stat(), book.read_text("utf-8")) == (before, "marks")


def test_of_the_checkout_only_the_package_and_data_can_be_read():
    checkout = Path(__file__).resolve().parents[3]
    fine = [f"open({tslab.__file__!r})", "import tslab; tslab.load('nile')", "import arch"]
    denied = [f"open({__file__!r})", f"open({tslab.__file__!r}, 'a')"]
    denied += [f"os.listdir({str(checkout / n)!r})" for n in (".", ".git", "source_notebooks")]
    assert allowed(*fine, *denied) == fine


def test_a_private_folder_inside_a_readable_one_is_closed():
    package = Path(tslab.__file__).parent
    inside, beside = (f"open({str(package / n / '__init__.py')!r})" for n in ("classroom", "check"))
    assert allowed(inside, beside, private=[str(package / "classroom")]) == [beside]


@pytest.mark.parametrize("kind", ["SOCK_STREAM", "SOCK_DGRAM"])
@pytest.mark.parametrize("family", ["AF_INET", "AF_UNIX"])
def test_there_is_no_network(family, kind):
    with socket.socket(getattr(socket, family), getattr(socket, kind)) as server:
        server.bind(("127.0.0.1", 0) if family == "AF_INET" else f"\0tslab-test-{os.getpid()}")
        server.setblocking(False)
        if kind == "SOCK_STREAM":
            server.listen()
        address = repr(server.getsockname())
        assert not allowed(
            f"socket.socket(socket.{family}, socket.{kind}).connect({address})",
            f"socket.socketpair(socket.{family}, socket.{kind})[0].sendto(b'x', {address})",
        )
        with pytest.raises(BlockingIOError):
            server.accept() if kind == "SOCK_STREAM" else server.recv(1)


def test_other_processes_cannot_be_touched():
    with subprocess.Popen(["sleep", "600"]) as other:
        try:
            assert not allowed(
                f"os.kill({other.pid}, 9)",
                f"resource.prlimit({other.pid}, resource.RLIMIT_CPU, (1, 1))",
                f"os.setpriority(os.PRIO_PROCESS, {other.pid}, 19)",
            )
            assert other.poll() is None
        finally:
            other.kill()


def test_limits_cannot_be_lifted():
    assert "ValueError" in printed("import resource as r\nr.setrlimit(r.RLIMIT_AS, (-1, -1))")


def test_processes_are_rationed_and_none_survives():
    source = (
        "import os, time\ntry:\n    for _ in range(20):\n"
        "        if (pid := os.fork()) == 0:\n"
        "            try: os.setsid()\n            finally: time.sleep(60); os._exit(0)\n"
        "        print(pid)\nexcept OSError:\n    pass"
    )
    pids = [int(pid) for pid in printed(source, processes=4).split()]
    assert len(pids) == 3
    assert not any(map(psutil.pid_exists, pids))


def test_threads_and_asyncio_work():
    source = (
        "import asyncio\nfrom concurrent.futures import ThreadPoolExecutor\n"
        "with ThreadPoolExecutor(2) as pool:\n    print(sum(pool.map(abs, [-1, -2])))\n"
        "await asyncio.sleep(0)"
    )
    assert printed(source) == "3"


def test_files_can_be_copied_and_pools_of_processes_work():
    source = """
import shutil
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.pool import Pool, ThreadPool
open("a", "w").close()
print(shutil.copy2(shutil.copy("a", "b"), "c"))
for kind in (Pool, ThreadPool, ProcessPoolExecutor):
    with kind(2) as pool:
        print(sum(pool.map(double, range(100))))
"""
    assert printed("def double(x):\n    return 2 * x" + source).split() == ["c", *["9900"] * 3]


def test_an_answer_that_needs_a_forbidden_file_is_pointed_out(tmp_path):
    (tmp_path / "two").write_text("2")
    result = marked(answered(double=f"return x * int(open({str(tmp_path / 'two')!r}).read())"))
    assert result.score == 6 and "confinement forbids" in result.concerns[0]


def test_kernels_share_no_position_in_an_open_file():
    source = (
        "import os\nfiles = [n for n in range(3, 50) if os.path.isfile(f'/proc/self/fd/{n}')]\n"
        "print([os.lseek(n, 1, os.SEEK_CUR) for n in files])"
    )
    assert printed(source) == printed(source)


def test_the_scratch_folder_is_removed():
    folder = printed("import os\nprint(os.getcwd())")
    assert Path(folder).parent == launching.scratch_root() and not Path(folder).exists()


def test_losing_the_warm_parent_is_survived():
    marked(answered())
    parent = launching._parent().process
    parent.kill()
    parent.wait()
    assert marked(answered()).score == 7


def test_a_killed_grader_leaves_nothing_and_its_secrets_never_reach_a_kernel(tmp_path):
    body = "import os, time\nopen('env', 'w').write(str(os.environ))\nos.rename('env', 'done')"
    job = Job(MASTER, dump(answered(double=body + "\ntime.sleep(600)")))
    program = (
        "import sys, tslab.classroom.autograder as m; m.grade_submission(sys.stdin.buffer.read())"
    )
    environment = os.environ | {"TMPDIR": str(tmp_path), "LMS_TOKEN": "made-up-token"}
    with subprocess.Popen(
        [sys.executable, "-c", program], stdin=subprocess.PIPE, env=environment
    ) as grader:
        try:
            grader.stdin.write(job.to_bytes())
            grader.stdin.close()
            while not (done := list(tmp_path.glob("*/*/done"))) and grader.poll() is None:
                time.sleep(0.05)
            seen = done[0].read_text("utf-8")
            family = psutil.Process(grader.pid).children(recursive=True)
        finally:
            grader.kill()
    assert "HOME" in seen and "made-up-token" not in seen
    assert len(family) == 2
    deadline = time.monotonic() + 60
    while list(tmp_path.iterdir()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not list(tmp_path.iterdir()) and not family[1].is_running()


def test_seccomp_alone_stops_signals_where_landlock_is_too_old_or_absent():
    with subprocess.Popen(["sleep", "600"]) as other:
        program = (
            "import os\nfrom tslab.classroom.autograder.kernel import landlock, sandbox\n"
            "landlock.version = lambda: 0\nsandbox.confine(None, [])\n"
            f"os.kill(os.getpid(), 0)\nprint('itself', flush=True)\nos.kill({other.pid}, 9)"
        )
        ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
        survived = other.poll() is None
        other.kill()
    assert survived and ran.stdout == "itself\n" and "PermissionError" in ran.stderr
