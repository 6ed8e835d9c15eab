"""Show a cell's output as HTML that only displays."""

import base64
import html
import re
from typing import Any

from tslab.classroom.pages import safe_html

_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_LONGEST_OUTPUT = 5000


def show(output: dict[str, Any]) -> str:
    """Return its picture if it has one, else its prose, else its plain text."""
    data = joined(output.get("data", {}))
    for kind, content in data.items():
        if safe_html.is_picture(kind, content):
            return f'<img alt="Plot" src="data:{kind};base64,{content}">'
    if drawing := data.get("image/svg+xml"):
        # Inside <img>, a browser runs none of an SVG's scripts and fetches nothing for it.
        content = base64.b64encode(drawing.encode(errors="replace")).decode()
        return f'<img alt="Plot" src="data:image/svg+xml;base64,{content}">'
    if prose := data.get("text/markdown") or data.get("text/latex"):
        return safe_html.markdown(prose)
    if output.get("output_type") == "error":
        text = f"{output.get('ename')}: {output.get('evalue')}"
    else:
        text = "".join(output.get("text", "")) or data.get("text/plain", "")
    cut = "\n[cut here]" if len(text) > _LONGEST_OUTPUT else ""
    shown = html.escape(_COLOUR_CODE.sub("", text[:_LONGEST_OUTPUT]))
    return f'<pre class="output">{shown}{cut}</pre>'


def joined(bundle: dict[str, Any]) -> dict[str, str]:
    """A notebook may store any text as a list of lines."""
    return {
        kind: data if isinstance(data, str) else "".join(map(str, data))
        for kind, data in bundle.items()
        if isinstance(data, str | list)
    }
