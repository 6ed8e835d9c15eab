"""One kernel, watched from outside: send it a cell, and stop it if it passes a limit."""

import contextlib
import json
import os
import secrets
import select
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import psutil

from tslab.base.cells import as_dict
from tslab.classroom.autograder import launching, scratch
from tslab.classroom.autograder.kernel import seccomp
from tslab.classroom.autograder.messages import Limits

if TYPE_CHECKING:
    from tslab.check.judging import Verdict

MB = 2**20
_POLL_SECONDS = 0.05
# On a busy machine, a cell may wait for a core this many times as long as its limit.
_QUEUEING_FACTOR = 8


class Cancelled(Exception):
    """Nobody wants the result any more."""


@dataclass(frozen=True)
class KernelSetting:
    """Where and how a notebook runs. With a `folder`, it runs there, unconfined."""

    limits: Limits
    files: Mapping[str, bytes] = field(default_factory=dict)
    private: Sequence[str] = ()
    folder: Path | None = None
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass
class Run:
    """How one cell ended. `stopped` completes "The cell ...", and means that the kernel is lost.

    `report` is the kernel's own account, and `statements` counts those that it finished.
    `verdict` is the grader's, on a check that is judged outside the kernel.
    """

    report: dict[str, Any] = field(default_factory=dict)
    statements: int = 0
    seconds: float = 0.0
    stopped: str = ""
    timed_out: bool = False
    verdict: "Verdict | None" = None

    @property
    def error(self) -> dict[str, Any]:
        """The kernel's account of the error that the cell raised, if any."""
        return as_dict(self.report.get("error"))


class KernelSession:
    """A fresh kernel in a fresh scratch folder."""

    def __init__(self, setting: KernelSetting) -> None:
        self.setting, self.limits = setting, setting.limits
        self.forked = launching.FORKS and setting.folder is None
        root = launching.scratch_root() if self.forked else None
        self.home = Path(tempfile.mkdtemp(prefix="tslab-", dir=root))
        try:
            scratch.fill(self.home, setting.files)
            self.disk = scratch.size(self.home) + self.limits.disk_mb * MB
            setup = {
                "home": str(self.home),
                "folder": str(setting.folder or self.home),
                "limits": asdict(self.limits),
                "private": [*map(os.path.abspath, setting.private), str(self.home.parent)],
            }
            self.process = (launching.fork if self.forked else launching.spawn)(setup)
        except BaseException:
            scratch.remove(self.home)
            raise
        self.kernel = psutil.Process(self.process.pid)
        self.may_have_children = self.process.listener is None
        self.memory_at_start = self._memory(self.kernel)

    def close(self) -> None:
        """End the kernel and everything that it started, and remove its folder."""
        try:
            self.process.end()
        finally:
            scratch.remove(self.home)

    def run(self, request: dict[str, Any], seconds: float) -> Run:
        """Run one cell for at most this long."""
        run, reply = Run(), Run()
        talk = threading.Thread(target=self._exchange, args=[request, reply], daemon=True)
        elapsed, last, queued = 0.0, time.monotonic(), self._seconds_queued()
        talk.start()
        while not run.stopped and talk.is_alive():
            self._wait(talk)
            if self.setting.cancel.is_set():
                raise Cancelled
            # A long gap means that the grader itself was suspended, which is not the cell's doing.
            now = time.monotonic()
            elapsed, last = elapsed + min(now - last, 20 * _POLL_SECONDS), now
            run.seconds = max(elapsed - max(self._seconds_queued() - queued, 0), 0)
            run.stopped = self._excess()
            if talk.is_alive() and max(run.seconds, elapsed / _QUEUEING_FACTOR) > seconds:
                run.stopped, run.timed_out = f"ran for more than {seconds:g} seconds", True
        run.statements = reply.statements
        if not run.stopped and not reply.report:
            run.stopped = reply.stopped or "made Python exit or crash"
        # A cell that leaves memory all but full would make the next one fail in its place.
        elif not run.stopped and (reply.report.get("out_of_memory") or self._excess(0.9)):
            run.stopped = f"ran out of memory (the limit is {self.limits.memory_mb} MB)"
        run.report = {} if run.stopped else reply.report
        return run

    def _exchange(self, request: dict[str, Any], reply: Run) -> None:
        token, longest = secrets.token_hex(8), 16 * request["room"] + MB
        with contextlib.suppress(OSError, ValueError, RecursionError):
            self.process.requests.write(json.dumps(request | {"token": token}).encode() + b"\n")
            self.process.requests.flush()
            while True:
                if len(line := self.process.replies.readline(longest)) == longest:
                    reply.stopped = f"gave more than {longest // MB} MB of results"
                message = json.loads(line)
                if not isinstance(message, dict) or message.get("token") != token:
                    return
                if "statement" not in message:
                    reply.report = message
                    return
                reply.statements += 1

    def _wait(self, talk: threading.Thread) -> None:
        """Pass a moment, during which the kernel may ask to start processes and threads."""
        listener = self.process.listener
        if listener is None:
            return talk.join(_POLL_SECONDS)
        asking = select.poll()
        asking.register(listener, select.POLLIN)
        until = time.monotonic() + _POLL_SECONDS
        while talk.is_alive() and time.monotonic() < until:
            if any(event & select.POLLIN for _, event in asking.poll(0)):
                self.may_have_children = True
                seccomp.answer(listener, self._usage()[0] < self.limits.processes)
            else:
                talk.join(0.002 if self.may_have_children else _POLL_SECONDS)

    def _excess(self, share: float = 1.0) -> str:
        """Name the limit that has been passed, if any has."""
        tasks, memory = self._usage()
        if not tasks:
            return "made Python exit or crash"
        if memory > share * self.limits.memory_mb * MB:
            return f"ran out of memory (the limit is {self.limits.memory_mb} MB)"
        if self.process.listener is None and tasks > self.limits.processes:
            return f"started more than {self.limits.processes} processes or threads"
        if scratch.size(self.home) > self.disk:
            return f"wrote too many files, or more than {self.limits.disk_mb} MB of them"
        return ""

    def _usage(self) -> tuple[int, int]:
        """Count the kernel's processes and threads, and the memory that they have added."""
        try:
            if self.kernel.status() == psutil.STATUS_ZOMBIE:
                return 0, 0
            tasks = self.kernel.num_threads()
            memory = self._memory(self.kernel) - self.memory_at_start
            others = self._others() if self.may_have_children else []
        except psutil.Error:
            return 0, 0
        for process in others:
            with contextlib.suppress(psutil.Error):
                tasks += process.num_threads()
                memory += process.memory_full_info().uss
        return tasks, memory

    def _others(self) -> list[psutil.Process]:
        if not self.forked:
            return self.kernel.children(recursive=True)
        found = []
        for pid in psutil.pids():
            with contextlib.suppress(OSError, psutil.Error):
                if pid != self.kernel.pid and os.getpgid(pid) == self.kernel.pid:
                    found.append(psutil.Process(pid))
        return found

    @staticmethod
    def _memory(process: psutil.Process) -> int:
        """Return writable memory on Linux, where even untouched pages count against the limit."""
        usage = process.memory_info()
        return getattr(usage, "data", usage.rss)

    def _seconds_queued(self) -> float:
        """Return how long the kernel has waited for a core, where the system says."""
        try:
            return int(Path(f"/proc/{self.process.pid}/schedstat").read_bytes().split()[1]) / 1e9
        except (OSError, IndexError, ValueError):
            return 0.0
