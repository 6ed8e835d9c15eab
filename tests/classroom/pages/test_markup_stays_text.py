import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbconvert.filters import markdown2html

from tslab.base.markdown import to_html
from tslab.classroom.formgrader import Disarm

ACTIVE = [
    "<script>alert(1)</script>",
    "a <img src=x onerror=alert(1)> b",
    "<div>\n\n<iframe src=x></iframe>",
    "[a](javascript:alert(1)) ![b](http://127.0.0.1/b.png) <http://127.0.0.1/>",
    r"$\text{<script>alert(1)</script>}$ $\href{javascript:alert(1)}{x}$ $\style{color:red}{x}$",
    r"$$\text{&lt;img src=x&gt;}$$ \begin{x}<script>\end{x} $\frac{<script>$",
    r'$\style{color:red}{x}$ $\color{red;background:url(x)} x$ $\class{"><img>}{x}$',
    '```"><script>\n</pre><script>\n```',
    "![a](attachment:a.png)",
]
ATTACHED = {"a.png": {"image/png": '"><script>', "image/svg+xml": "<svg onload=alert(1)>"}}


@pytest.mark.parametrize("source", ACTIVE)
def test_markup_stays_text_in_feedback_and_formgrader(source):
    cell = nbformat.v4.new_markdown_cell(source, attachments=ATTACHED)
    in_formgrader = markdown2html(Disarm().preprocess_cell(cell, {}, 0)[0].source)
    for page in (to_html(source, attachments=ATTACHED), in_formgrader):
        tags = BeautifulSoup(page, "html.parser").find_all()
        assert tags and not {tag.name for tag in tags} & {"script", "img", "iframe", "a", "svg"}
        assert not {name for tag in tags for name in tag.attrs} & {"href", "src", "onerror"}
        assert not [tag for tag in tags if re.search(r"red|url\(", tag.get("style", ""))]


def test_formgrader_shows_only_text_and_pictures_of_an_output():
    data = {"text/html": "<script>", "application/javascript": "1", "image/png": "AA==\n"}
    output = nbformat.v4.new_output("display_data", data | {"text/plain": "x"})
    cell, _ = Disarm().preprocess_cell(nbformat.v4.new_code_cell(outputs=[output]), {}, 0)
    assert set(cell.outputs[0].data) == {"text/plain", "image/png"}
