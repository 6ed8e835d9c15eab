"""The folder that one kernel may write in."""

import contextlib
import os
import shutil
import subprocess
from collections.abc import Mapping
from pathlib import Path

_MOST_FILES, _BLOCK = 20_000, 4096


def fill(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the assignment's files into the folder."""
    for name, content in files.items():
        path = (folder / name).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise ValueError(f"The assignment's file {name!r} lies outside the notebook's folder.")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def size(folder: Path) -> float:
    """Return the bytes that the folder holds, or infinity if its files cannot be counted."""
    total, count, waiting = 0, 0, [str(folder)]
    while waiting:
        try:
            with os.scandir(waiting.pop()) as entries:
                for entry in entries:
                    if (count := count + 1) > _MOST_FILES:
                        return float("inf")
                    with contextlib.suppress(FileNotFoundError):
                        total += max(entry.stat(follow_symlinks=False).st_size, _BLOCK)
                    if entry.is_dir(follow_symlinks=False):
                        waiting.append(entry.path)
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError:
            return float("inf")
    return total


def remove(folder: Path) -> None:
    """Remove the folder, even if it is nested very deeply or has been made unreadable."""
    with contextlib.suppress(RecursionError):
        shutil.rmtree(folder, ignore_errors=True)
    if os.name == "posix" and folder.exists():
        for command in (["chmod", "-R", "u+rwx"], ["rm", "-rf"]):
            subprocess.run([*command, "--", folder], capture_output=True)
