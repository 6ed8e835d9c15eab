"""An IPython shell that behaves like Jupyter's, but keeps its outputs in a list."""

import base64
import io
import json
import re
import subprocess
import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, ClassVar

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.error import UsageError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_INSTALLING = re.compile(
    r"\b(pip[\d.]*|conda|mamba|uv|apt|apt-get)\b.*\b((un)?install|add|remove)\b"
)
_ONLY_HERE = (OSError, ModuleNotFoundError, EOFError, UsageError)
_NOT_INSTALLED = "Skipped: packages are not installed or removed while a notebook is graded."


class Outputs:
    """One cell's outputs, in the notebook format, up to `room` characters."""

    def __init__(self) -> None:
        self.on_stderr: Callable[[str, FrameType], None] | None = None
        self.start(0)

    def start(self, room: int) -> None:
        self.items: list[dict[str, Any]] = []
        self.room, self.cut = room, False

    def write(self, name: str, text: str) -> None:
        self.cut |= len(text) > self.room
        if text := text[: self.room]:
            if not self.items or self.items[-1].get("name") != name:
                self.items.append({"output_type": "stream", "name": name, "text": []})
                self.room -= 60
            self.items[-1]["text"].append(text)
            self.room = max(self.room - len(text), 0)

    def add(self, output: dict[str, Any]) -> None:
        size = len(json.dumps(output))
        self.cut |= size > self.room
        if size <= self.room:
            self.items.append(output)
            self.room -= size

    def show(self, kind: str, bundle: dict[str, Any]) -> None:
        data = {
            mime: base64.b64encode(value).decode() if isinstance(value, bytes) else value
            for mime, value in bundle.items()
            if isinstance(value, str | bytes)
        }
        self.add({"output_type": kind, "data": data})

    def take(self) -> list[dict[str, Any]]:
        return [o | {"text": "".join(o["text"])} if "text" in o else o for o in self.items]


class Stream(io.TextIOBase):
    """Stands in for stdout or stderr."""

    encoding = "utf-8"

    def __init__(self, name: str, outputs: Outputs) -> None:
        self.name, self.outputs = name, outputs

    def write(self, text: str) -> int:
        if self.name == "stderr" and self.outputs.on_stderr:
            self.outputs.on_stderr(text, sys._getframe(1))
        self.outputs.write(self.name, text)
        return len(text)

    def writable(self) -> bool:
        return True


class _Hook(DisplayHook):
    def write_output_prompt(self) -> None:
        """Leave the prompt to whatever displays the notebook."""

    def write_format_data(self, format_dict: dict[str, Any], md_dict: Any = None) -> None:
        Shell.outputs.show("execute_result", format_dict)


class _Publisher(DisplayPublisher):
    def publish(self, data: dict[str, Any], *_: Any, **__: Any) -> None:
        Shell.outputs.show("display_data", data)

    def clear_output(self, wait: bool = False) -> None:
        Shell.outputs.items.clear()


class Shell(InteractiveShell):
    """Runs a cell's first `allowed` statements, and calls `on_statement` as each one ends.

    If `forgiving`, a cell goes on after it fails for want of a file, package, magic, network or
    keyboard, since on the student's own machine it would have reached the definitions below.
    Other cells are the master's, and `given_files` holds the names that they were compiled under.
    """

    outputs = Outputs()
    given_files: ClassVar[set[str]] = set()
    forgiving = False
    forgiven: BaseException | None = None
    shown_error: BaseException | None = None
    allowed: float = float("inf")
    on_statement: Callable[[], None]
    _depth = 0

    async def run_code(self, code_obj: Any, result: Any = None, *, async_: bool = False) -> bool:
        if self._depth == 0:
            if self.allowed <= 0:
                return False
            self.allowed -= 1
        if not self.forgiving:
            self.given_files.add(code_obj.co_filename)
        self._depth += 1
        try:
            failed = await super().run_code(code_obj, result, async_=async_)
        finally:
            self._depth -= 1
        if self._depth == 0 and failed and self.forgiving and result:
            if isinstance(result.error_in_exec, _ONLY_HERE):
                self.forgiven = self.forgiven or result.error_in_exec
            failed = self.forgiven is None
        if self._depth == 0 and not failed:
            self.on_statement()
        return failed

    def _showtraceback(self, etype: type, evalue: BaseException, stb: list[str]) -> None:
        self.shown_error = self.shown_error or evalue
        error = {"ename": etype.__name__, "evalue": str(evalue)[:2000], "traceback": stb}
        self.outputs.add({"output_type": "error", **error})

    def system(self, cmd: str) -> None:
        print(*self.getoutput(cmd, depth=1), sep="\n")

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> Any:
        from IPython.utils.text import LSString, SList

        command, text = self.var_expand(cmd, depth=depth + 1), _NOT_INSTALLED
        if not _INSTALLING.search(command):
            text = subprocess.getoutput(command, errors="replace")
        return SList(text.splitlines()) if split else LSString(text)

    def count_cell(self) -> None:
        """Leave a test its place in the history, where it may look for the cell above it."""
        self.push({"_i": self.user_ns["In"][-1]}, interactive=False)
        self.user_ns["In"].append("")
        self.execution_count += 1

    def draw_figures(self, wanted: bool) -> None:
        """Format results in every way that they offer, or save time and make only plain text."""
        formatter: Any = self.display_formatter
        formatter.active_types = formatter.format_types if wanted else ["text/plain"]

    def enable_gui(self, gui: str | None = None) -> None:
        """There is no screen, and so no event loop to start."""

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        return super().enable_matplotlib("inline")

    def ask_exit(self) -> None:
        """Ignore `exit()`, since the cells that follow must still run."""


def make_shell() -> Shell:
    """Return the shell, with no history on disk, no keyboard and no installer."""
    config = Config()
    config.HistoryManager.enabled = False
    config.InteractiveShell.colors = "nocolor"
    config.InteractiveShell.xmode = "Plain"
    shell = Shell.instance(config=config, displayhook_class=_Hook, display_pub_class=_Publisher)
    shell.on_statement = lambda: None
    shell.draw_figures(True)
    for name in ("pip", "conda", "mamba", "micromamba", "uv"):
        shell.register_magic_function(lambda line: print(_NOT_INSTALLED), "line", name)
    shell.set_hook("show_in_pager", _page)
    sys.stdin = _NoKeyboard()
    return shell


def _page(shell: Shell, data: str | dict[str, str], *_: Any, **__: Any) -> None:
    print(data["text/plain"] if isinstance(data, dict) else data)


class _NoKeyboard(io.StringIO):
    def readline(self, size: int | None = -1, /) -> str:  # type: ignore[override]
        raise EOFError("Nobody can type while a notebook is graded. Remove the call to input().")
