"""The warm parent: import the libraries once, then fork a kernel whenever one is asked for.

It is handed only sockets and process ids, so no master or submission is ever in its memory.
When the grader goes, however abruptly, it ends every kernel and removes their folders.
"""

import contextlib
import ctypes
import gc
import importlib
import json
import os
import signal
import socket
import sys
from pathlib import Path
from typing import NoReturn

import tslab
from tslab.classroom.autograder.kernel import sandbox
from tslab.classroom.autograder.kernel.guard import Guard
from tslab.classroom.autograder.kernel.serving import Kernel
from tslab.classroom.autograder.scratch import remove

_LIBRARIES = "matplotlib.pyplot scipy.stats scipy.signal statsmodels.api ipywidgets"
_REHEARSAL = "import matplotlib.pyplot as plt\nplt.plot([0, 1])\nplt.title('$x$')\nplt.show()"
_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36


def main() -> None:
    """Serve the control socket named on the command line."""
    control, root = socket.socket(fileno=int(sys.argv[1])), Path(sys.argv[2])
    children: set[int] = set()
    try:
        kernel = _warm_kernel()
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
        while True:
            message, handles, _, _ = socket.recv_fds(control, 32, 1)
            if not message:
                break
            if handles:
                if (pid := os.fork()) == 0:
                    control.close()
                    _become_kernel(kernel, socket.socket(fileno=handles[0]))
                os.close(handles[0])
                children.add(pid)
            else:
                children.discard(pid := int(message))
                _end(pid)
            control.send(b"%d" % pid)
    except ConnectionError:
        pass
    finally:
        for pid in children:
            _end(pid)
        remove(root)
    os._exit(0)


def _warm_kernel() -> Kernel:
    gc.disable()
    kernel = Kernel()
    for name in _LIBRARIES.split():
        importlib.import_module(name)
    for package in (tslab, tslab.plots):
        for name in package.__all__:
            with contextlib.suppress(Exception):  # The notebook that uses it will say why.
                setattr(package, name, getattr(package, name))
    # The first figure loads fonts and the first cell much of IPython: do both once, here.
    kernel.shell.run_cell(_REHEARSAL, store_history=False)
    del kernel.shell.user_ns["plt"]
    # pyplot redraws every open figure after a cell, which is wasted unless they are shown first.
    after_a_cell = kernel.shell.events.callbacks["post_execute"]
    after_a_cell.sort(key=lambda hook: hook.__name__ != "flush_figures")
    sandbox.libraries()
    kernel.guard = Guard()
    gc.collect()
    gc.freeze()
    gc.enable()
    return kernel


def _become_kernel(kernel: Kernel, channel: socket.socket) -> NoReturn:
    try:
        os.setsid()
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(signal.SIGKILL))
        os.dup2(1, 2)
        _reopen_files()
        requests, replies = channel.makefile("rb"), channel.makefile("wb")
        try:
            setup = json.loads(requests.readline())
            kernel.move_in(setup)
            listener = sandbox.confine(Path(setup["home"]), setup["private"])
        except Exception as error:
            channel.sendall(repr(error).encode())
            raise
        socket.send_fds(channel, [b"ready\n"], [] if listener is None else [listener])
        if listener is not None:
            os.close(listener)
        kernel.serve(requests, replies)
    finally:
        os._exit(0)


def _reopen_files() -> None:
    """Stop sharing a position in each open file, such as a font, with the other kernels."""
    for path in list(Path("/proc/self/fd").iterdir()):
        if path.is_file():
            shared, own = int(path.name), os.open(path, os.O_RDONLY)
            os.lseek(own, os.lseek(shared, 0, os.SEEK_CUR), os.SEEK_SET)
            os.dup2(own, shared, inheritable=False)
            os.close(own)


def _end(pid: int) -> None:
    """Kill a kernel and all of its process group, and wait until they have gone."""
    for kill in (os.kill, os.killpg):
        with contextlib.suppress(ProcessLookupError):
            kill(pid, signal.SIGKILL)
    with contextlib.suppress(ChildProcessError):
        os.waitpid(pid, 0)
        while True:
            os.waitpid(-pid, 0)
