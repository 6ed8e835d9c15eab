"""Start and end kernel processes: forked and confined on Linux, and started afresh elsewhere."""

import atexit
import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import psutil

import tslab
from tslab.classroom.autograder import scratch
from tslab.classroom.autograder.kernel import landlock, seccomp

FORKS = sys.platform == "linux"
_START_SECONDS = 300
_NEEDED_TO_START = ("SYSTEMROOT", "WINDIR", "COMSPEC", "PATHEXT", "LD_LIBRARY_PATH")


class CannotStart(Exception):
    """No kernel could be started, which is no fault of the submission."""


@dataclass(frozen=True)
class Process:
    """A kernel that is ready for its first cell. `listener` is from `seccomp.restrict`."""

    pid: int
    requests: IO[bytes]
    replies: IO[bytes]
    end: Callable[[], None]
    listener: int | None = None


def confinement() -> str:
    """Say in one sentence how submissions are confined on this machine."""
    files, calls = FORKS and landlock.version(), FORKS and seccomp.available()
    if files and calls:
        return (
            "Confined by Landlock and seccomp: a submission reads only Python and the data sets, "
            "writes only in its own folder, and has no network."
        )
    if files:
        return (
            "Partly confined: Landlock protects your files, but without seccomp a submission "
            "can use the network and leave processes running."
        )
    network = "" if calls else " and use the network"
    return (
        "Not confined: this system has no Landlock, so a submission can read and change any file "
        f"that you can{network}. Grade on Linux 5.13 or later to prevent that."
    )


def warm_up() -> None:
    """Begin loading the libraries that kernels need, and return at once."""
    if FORKS:
        _parent()


def scratch_root() -> Path | None:
    """Return the folder for kernels' folders, if there is one that is cleared after a crash."""
    return _parent().root if FORKS else None


def fork(setup: dict[str, Any]) -> Process:
    """Return a confined copy of the warm parent."""
    parent = _parent()
    ours, theirs = socket.socketpair()
    with theirs:
        pid = parent.ask(b"fork", theirs.fileno())
    handles: list[int] = []

    def end() -> None:
        try:
            parent.ask(b"%d" % pid)
        except CannotStart:
            _kill(pid)
            raise
        finally:
            ours.shutdown(socket.SHUT_RDWR)
            ours.close()
            for handle in handles:
                os.close(handle)

    greeting = b""
    with contextlib.suppress(OSError):
        ours.sendall(json.dumps(setup).encode() + b"\n")
        greeting, handles, _, _ = socket.recv_fds(ours, 2000, 1)
    if greeting != b"ready\n":
        end()
        raise CannotStart(f"The kernel could not be confined: {greeting.decode(errors='replace')}")
    return Process(pid, ours.makefile("wb"), ours.makefile("rb"), end, *handles)


def spawn(setup: dict[str, Any]) -> Process:
    """Return a new Python process, which has limits but no confinement."""
    with tempfile.TemporaryFile() as log:
        child = _python("serving", [], Path(setup["home"]), log, pipes=subprocess.PIPE)
        assert child.stdin and child.stdout

        def end() -> None:
            _kill(child.pid)
            child.wait()

        try:
            with contextlib.suppress(OSError):
                child.stdin.write(json.dumps(setup | {"grader": os.getpid()}).encode() + b"\n")
                child.stdin.flush()
            if child.stdout.readline() != b"ready\n":
                raise CannotStart(_failure_in(log))
        except BaseException:
            end()
            raise
    return Process(child.pid, child.stdin, child.stdout, end)


class _Parent:
    """The grader's handle on the warm parent."""

    def __init__(self) -> None:
        self.owner, self.lock = os.getpid(), threading.Lock()
        self.root = Path(tempfile.mkdtemp(prefix="tslab-"))
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        self.control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self.control.settimeout(_START_SECONDS)
        with theirs:
            arguments = [str(theirs.fileno()), str(self.root)]
            self.process = _python("parent", arguments, self.root, self.log, keep=theirs.fileno())
        self.is_warm = False
        atexit.register(self.close)

    def ask(self, message: bytes, *handles: int) -> int:
        with self.lock:
            try:
                socket.send_fds(self.control, [message], handles)
                pid = int(self.control.recv(32))
            except BaseException as error:
                # A reply left unread would be taken for the answer to the next request.
                self.close()
                if isinstance(error, OSError | ValueError):
                    raise CannotStart(_failure_in(self.log)) from None
                raise
        self.is_warm = True
        return pid

    def close(self) -> None:
        if self.owner == os.getpid():
            self.control.close()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(10 if self.is_warm else 0)
            self.process.kill()
            self.process.wait()
            scratch.remove(self.root)


_current: _Parent | None = None
_starting = threading.Lock()


def _parent() -> _Parent:
    global _current
    with _starting:
        if not _current or _current.owner != os.getpid() or _current.process.poll() is not None:
            _current = _Parent()
        return _current


def _python(
    module: str,
    arguments: list[str],
    home: Path,
    log: IO[bytes],
    pipes: int = subprocess.DEVNULL,
    keep: int | None = None,
) -> "subprocess.Popen[bytes]":
    program = f"from tslab.classroom.autograder.kernel.{module} import main; main()"
    return subprocess.Popen(
        [sys.executable, "-P", "-c", program, *arguments],
        stdin=pipes,
        stdout=pipes,
        stderr=log,
        cwd=home,
        env=_environment(home),
        pass_fds=[] if keep is None else [keep],
        start_new_session=True,
    )


def _environment(home: Path) -> dict[str, str]:
    """Return variables that find this Python's packages, and hold none of the user's secrets."""
    tslabs_folder = str(Path(tslab.__file__).parent.parent)
    packages = [entry for entry in sys.path[1:] if os.path.isabs(entry) and entry != os.getcwd()]
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    # Matplotlib takes seconds to list the fonts unless it has a cache that lasts.
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    programs = [str(Path(sys.executable).parent)]
    if os.name == "nt":  # Windows finds a package's libraries through PATH.
        programs.append(os.environ.get("PATH", ""))
    return {
        **{name: os.environ[name] for name in _NEEDED_TO_START if name in os.environ},
        **dict.fromkeys(threads, "1"),
        **dict.fromkeys(("HOME", "USERPROFILE", "IPYTHONDIR"), str(home)),
        "USER": "student",
        "PATH": os.pathsep.join([*filter(None, programs), os.defpath]),
        "PYTHONPATH": os.pathsep.join([*packages, tslabs_folder]),
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MPLCONFIGDIR": os.path.join(cache, "tslab", "matplotlib"),
        "JOBLIB_MULTIPROCESSING": "0",  # Its workers need shared memory, so it does without them.
        "PIP_NO_INDEX": "1",
        "PIP_DRY_RUN": "1",
    }


def _kill(pid: int) -> None:
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in [*process.children(recursive=True), process]:
            with contextlib.suppress(psutil.Error):
                member.kill()
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def _failure_in(log: IO[bytes]) -> str:
    log.seek(0)
    lines = log.read().decode(errors="replace").strip().splitlines()
    return " ".join(["The process that runs notebooks stopped.", *lines[-1:]])
