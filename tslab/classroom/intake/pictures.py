"""Bring into a notebook the pictures that its written answers only point to."""

import base64
import json
import re
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from tslab.base.cells import read_notebook

_KINDS = {b"\x89PNG": "image/png", b"\xff\xd8\xff": "image/jpeg", b"GIF8": "image/gif"}
_PICTURE = re.compile(
    r"""<img\b[^<>]{0,500}?\bsrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))[^<>]{0,500}>"""
    r"""|!\[[^\[\]]{0,500}\]\(\s*<?([^()<>"]+(?:\(\d+\)[^()<>"]*)?)>?(?:"[^"]{0,500}")?\)""",
    re.IGNORECASE,
)


def embed(notebook: bytes, released: bytes, beside: Mapping[str, bytes]) -> tuple[bytes, list[str]]:
    """Turn each `<img>` and each picture's file into an attachment, which every page can show.

    Also return a concern about the pictures that could not be found.
    """
    if not re.search(rb"(?i)<img|!\[", notebook):
        return notebook, []
    given = "".join(cell.source for cell in read_notebook(released).cells)
    lost: list[str] = []
    try:
        content = json.loads(notebook)
        prose = [cell for cell in content["cells"] if cell["cell_type"] == "markdown"]
        changed = [cell for cell in prose if _embed_in(cell, given, beside, lost)]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return notebook, []  # the grader says what is wrong with it
    concerns = [f"A picture in the text cannot be shown: {', '.join(lost[:5])}."] if lost else []
    return json.dumps(content).encode() if changed else notebook, concerns


def _embed_in(
    cell: dict[str, Any], given: str, beside: Mapping[str, bytes], lost: list[str]
) -> bool:
    attachments = cell.get("attachments") or {}
    by_bare_name = {PurePosixPath(path).name: content for path, content in beside.items()}

    def attach(match: re.Match[str]) -> str:
        address = unquote(next(filter(None, match.groups()), "")).strip()
        name = address.removeprefix("attachment:")
        if match[0] in given or (
            name in attachments and match[0].startswith("!") and name != address
        ):
            return match[0]
        if name not in attachments:
            path = PurePosixPath(name.replace("\\", "/"))
            data = beside.get(str(path)) or by_bare_name.get(path.name) or _inline(address)
            kind = next((kind for start, kind in _KINDS.items() if data.startswith(start)), None)
            if kind is None:
                lost.append(address[:60])
                return match[0]
            name = f"picture-{len(attachments) + 1}-of-the-answer"
            attachments[name] = {kind: base64.b64encode(data).decode()}
        return f"\n\n![](attachment:{name.replace(' ', '%20')})\n\n"

    source = "".join(cell["source"])
    if (embedded := _PICTURE.sub(attach, source)) == source:
        return False
    cell["source"], cell["attachments"] = embedded, attachments
    return True


def _inline(address: str) -> bytes:
    match = re.fullmatch(r"data:image/\w+;base64,([\w+/=\s]+)", address)
    try:
        return base64.b64decode(match[1]) if match else b""
    except ValueError:
        return b""
