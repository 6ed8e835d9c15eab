"""From a path to bytes, and from bytes to text."""

import codecs
import os
import re
from pathlib import Path
from typing import IO, TypeAlias

from tslab.data.decoding.code_pages import Guess, guess_code_page
from tslab.data.decoding.limits import MAX_BYTES, require_at_most

Source: TypeAlias = str | os.PathLike[str] | bytes | memoryview | IO[bytes] | IO[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_bytes(source: Source) -> bytes:
    """Return the contents of a path or an open file, without ever reading past the size limit."""
    if isinstance(source, str | os.PathLike):
        with _existing_file(source).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    elif isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
    elif hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
        data = content.encode() if isinstance(content, str) else content
    else:
        raise ValueError(f"This needs the path of a file, but got a {type(source).__name__}.")
    require_at_most(len(data), MAX_BYTES, "bytes")
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str]:
    """Return the text, with no byte-order mark and every line ended by \\n, and its encoding.

    UTF-8 and UTF-16 can be recognised. A Windows code page can only be guessed.
    """
    encoding = encoding or encoding_of(data).encoding
    try:
        text = data.decode(encoding)
    except LookupError:
        raise ValueError(f"There is no encoding called {encoding!r}. Try 'cp1252'.") from None
    except UnicodeError as error:
        raise ValueError(
            f"The file is not valid {encoding} ({error}). Save it again as CSV UTF-8, "
            "or name its encoding, as in encoding='cp1252'."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if _CONTROL.search(text):
        raise ValueError("The file is neither text nor an Excel workbook. Save it as CSV.")
    return re.sub(r"\r{1,2}\n|[\r\x85\u2028]", "\n", text), encoding


def encoding_of(data: bytes) -> Guess:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return Guess(encoding, True)
    head = data[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return Guess(encoding, True)
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return guess_code_page(data)
    return Guess("utf-8", True)


def _existing_file(source: str | os.PathLike[str]) -> Path:
    if re.match(r"\w\w+://", os.fspath(source)):
        raise ValueError(f"{source} is a web address. Download the file, and pass its path.")
    path = Path(source).expanduser()
    if not path.exists():
        raise FileNotFoundError(
            f"There is no file {path.absolute()}. Check the spelling and the folder."
        )
    if path.is_dir():
        raise ValueError(f"{path} is a folder. Pass the path of one file in it.")
    return path
