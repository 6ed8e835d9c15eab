"""Run the cells that the grader sends, one line of JSON each, and report on each in turn."""

import functools
import json
import os
import random
import sys
import tempfile
import threading
import time
from typing import IO, Any

import numpy as np
import numpy.testing  # Loaded now, so that the guard watches it.
import psutil

from tslab import check
from tslab.check import calling
from tslab.check.written_out.checking import CheckedFunction
from tslab.classroom.autograder.kernel import sandbox, testing
from tslab.classroom.autograder.kernel.guard import Guard
from tslab.classroom.autograder.kernel.shell import Stream, make_shell
from tslab.classroom.autograder.kernel.trimming import trimmed
from tslab.classroom.autograder.messages import Limits

_MOST_VALUES = 200_000  # in the results of one check, beyond those that are judged


class Kernel:
    """A shell that has run no student's code yet, and the guard over its libraries."""

    def __init__(self) -> None:
        self.shell = make_shell()
        self.given: dict[str, Any] = {}
        self.undone: list[str] = []
        self._restore_after_each_answer()
        for name in vars(check)["__all__"]:  # Loaded now, so that the guard watches them.
            setattr(check, name, getattr(check, name))
        self.guard = Guard()

    def _restore_after_each_answer(self) -> None:
        """Undo what a student's function has patched before its result is judged."""
        call = CheckedFunction.__call__

        @functools.wraps(call)
        def guarded(answer: CheckedFunction, /, *args: Any, **kwargs: Any) -> Any:
            try:
                return call(answer, *args, **kwargs)
            finally:
                sys.settrace(None)
                self.undone += self.guard.restore()

        CheckedFunction.__call__ = guarded  # type: ignore[method-assign, assignment]

    def move_in(self, setup: dict[str, Any]) -> None:
        """Move into the notebook's folder, and take on the limits."""
        os.chdir(setup["folder"])
        for name in ("PYTHONPATH", "MPLCONFIGDIR"):
            os.environ.pop(name, None)
        os.environ.update(dict.fromkeys(("HOME", "TMPDIR", "TEMP", "TMP"), setup["home"]))
        tempfile.tempdir = None
        # Code that forgets to seed still gets the same score each time.
        random.seed(0)
        np.random.seed(0)
        sandbox.set_limits(Limits(**setup["limits"]))

    def serve(self, requests: IO[bytes], replies: IO[bytes]) -> None:
        """Answer requests until there are no more."""
        sys.path.append("")  # Not before confinement: the folder may hold a student's modules.
        pid, decode = os.getpid(), json.JSONDecoder().decode
        encode = json.JSONEncoder(default=float).encode  # `float` is for NumPy's long doubles.

        def send(token: str, **message: Any) -> None:
            if os.getpid() != pid:  # A cell has forked, and this is the copy.
                os._exit(0)
            replies.write(encode({"token": token, **message}).encode() + b"\n")
            replies.flush()

        for line in requests:
            request = decode(line.decode())
            self.shell.on_statement = functools.partial(send, request["token"], statement=True)
            serve = self.call if request["role"] == "calls" else self.run
            send(request["token"], **serve(request))

    def call(self, request: dict[str, Any]) -> dict[str, Any]:
        """Call a function of the notebook on each input, and return the replies as plain data."""
        notebook = self.shell.user_ns
        function = calling.answer_in(notebook, request["exercise"], request["variables"])
        if reason := calling.absence(function):
            return {"absent": reason}
        self.shell.draw_figures(False)
        room = _MOST_VALUES // len(request["inputs"])

        def answer(*args: Any) -> Any:
            return trimmed(function(*args), request["judged"], room)

        with self.shell.builtin_trap:
            replies = [*calling.call_on(request["inputs"], answer, notebook, request["without"])]
        ran_out = any(reply.get("error") == "MemoryError" for reply in replies)
        return {"replies": replies, "out_of_memory": ran_out}

    def run(self, request: dict[str, Any]) -> dict[str, Any]:
        """Run one cell, and return the report on it."""
        shell, outputs = self.shell, self.shell.outputs
        outputs.start(request["room"])
        shell.draw_figures(request["room"] > 0)
        sys.stdout, sys.stderr = Stream("stdout", outputs), Stream("stderr", outputs)
        self.undone = []
        before = dict(shell.user_ns)
        report: dict[str, Any] = {}
        error: BaseException | None = None
        if request["role"] == "test":
            test = testing.InlineTest(request, shell, self.given)
            shell.count_cell()
            try:
                with shell.builtin_trap:
                    report = {"credit": test.run(), "rebound": test.rebound}
            except BaseException as failure:
                error = failure
        else:
            shell.allowed = request["statements"]
            shell.forgiving, shell.forgiven = request["role"] == "student", None
            result = shell.run_cell(request["source"], store_history=True)
            error = shell.forgiven or result.error_before_exec or result.error_in_exec
        patched = self.guard.restore() if request["is_guarded"] else []
        if request["role"] != "student":
            before |= shell.user_ns_hidden  # IPython's own names, such as `_i`
            self.given |= {n: v for n, v in shell.user_ns.items() if before.get(n, self) is not v}
        if request["role"] == "test" and "matplotlib.pyplot" in sys.modules:
            sys.modules["matplotlib.pyplot"].close("all")
        return report | {
            "outputs": outputs.take(),
            "cut": outputs.cut,
            "error": None if error is None else testing.describe(error),
            "out_of_memory": _ran_out_of_memory(error),
            "patched": patched,
            "undone": self.undone[:20],
        }


def _ran_out_of_memory(error: BaseException | None) -> bool:
    failure = error.failure if isinstance(error, check.CheckFailed) else None
    return isinstance(error, MemoryError) or bool(failure and failure.error == "MemoryError")


def _end_with(grader: psutil.Process) -> None:
    while grader.is_running():
        time.sleep(1)
    os._exit(1)


def main() -> None:
    """Serve on standard input and output, as a process of its own."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    kernel = Kernel()
    setup = json.loads(requests.readline())
    threading.Thread(target=_end_with, args=[psutil.Process(setup["grader"])], daemon=True).start()
    kernel.move_in(setup)
    os.dup2(nowhere, 2)
    replies.write(b"ready\n")
    replies.flush()
    kernel.serve(requests, replies)
    os._exit(0)
