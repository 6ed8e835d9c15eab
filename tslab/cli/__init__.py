"""The `tslab` command. Each subcommand is a module here with a `run(arguments)` function."""

import importlib
import os
import sys
from collections.abc import Sequence

from tslab.base.errors import CommandError
from tslab.base.process import start_and_exit_faster
from tslab.cli.arguments import parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. 1 means that a check failed, and 2 that the command could not go on."""
    arguments = parser().parse_args(argv)
    if argv is None:
        start_and_exit_faster()
    if hasattr(sys.stdout, "reconfigure"):
        # Windows would write to a file or a pipe in a code page that lacks ✓ and many names.
        is_chosen = sys.stdout.isatty() or "PYTHONIOENCODING" in os.environ
        sys.stdout.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")
    try:
        return importlib.import_module(f"tslab.cli.{arguments.command}").run(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except CommandError as error:
        message = str(error)
    except OSError as error:
        file = error.filename2 or error.filename  # A move names where it was going second.
        message = f"{file}: {error.strerror}." if file else str(error)
        if file and isinstance(error, PermissionError):
            message += " If it is open in Excel or another program, close it and try again."
            message += " Otherwise, check its permissions."
    except KeyboardInterrupt:
        print("\ntslab: stopped. Run the same command again to finish.", file=sys.stderr)
        return 130
    print(f"tslab: {message}", file=sys.stderr)
    return 2
