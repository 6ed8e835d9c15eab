"""What is expected is what TeX's rules, and JupyterLab's MathJax, make of each source."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup

from tslab.base.markdown import to_html
from tslab.base.maths import for_mathjax, mathml

ROOT = Path(__file__).parents[2]
SHAPES = {
    "msub": "{}_({})",
    "munder": "{}_({})",
    "msup": "{}^({})",
    "mover": "{}^({})",
    "msubsup": "{}_({})^({})",
    "mfrac": "({})/({})",
    "mroot": "root({}, {})",
}


def read_aloud(element):
    """A formula's structure on one line. A row of a table is in square brackets."""
    tag, parts = element.tag, list(map(read_aloud, element))
    if tag in SHAPES:
        return SHAPES[tag].format(*parts)
    if tag == "mtr":
        return f"[{' & '.join(parts)}]"
    if tag == "mspace":
        return " " if element.get("width") == "2em" else ""
    if tag == "mrow" and "gradient" in element.get("style", ""):
        return f"struck({''.join(parts)})"
    return (element.text or "").replace("\xa0", " ") + "".join(parts)


@pytest.mark.parametrize(
    "formula, drawn",
    [
        (r"\begin{gather} a = b \\ c = d^2 \end{gather}", "[a=b][c=d^(2)]"),
        (r"a = b \\ c = d \\", "[a=b][c=d]"),
        (r"\begin{eqnarray*} a &=& b \nonumber \\ &<& c \end{eqnarray*}", "[a & = & b][ & < & c]"),
        (r"\begin{aligned} a &= b \\[2pt] &= c \end{aligned}", "[a & =b][ & =c]"),
        (r"\begin{align} {c} &= 1 \\ d &= 2 \label{d} \end{align}", "[c & =1][d & =2]"),
        (r"\begin{multline} a \\ + b \end{multline}", "[a][+b]"),
        (r"\tag{1} y = 2x", "y=2x (1)"),
        (r"\begin{align} a \tag*{A} &= b \\ c &= d \end{align}", "[a & =b A][c & =d]"),
        (r"\begin{pmatrix} 1 \\ 2 \tag{3} \end{pmatrix}^T", "([1][2])^(T) (3)"),
        (r"\frac{\cancel{2} a}{\bcancel 2}", "(struck(2)a)/(struck(2))"),
        (r"x_\mathrm{max} + x^12 + \frac1n", "x_(max)+x^(1)2+(1)/(n)"),
        (r"\mathbf{AB}^2 \mathbb R \boldsymbol\beta", "𝐀𝐁^(2)ℝ𝜷"),
        (r"\begin{cases} 1 & \text{if $h_{1}$ is 5\%} \end{cases}", "{[1 & if h_(1) is 5%]"),
        (r"\begin{matrix} a \over b & c \end{matrix}", "[(a)/(b) & c]"),
        (r"a \not= b \not\sim c \sim \sqrt[n+1]x", "a≠b≁c∼root(x, n+1)"),
        (r"\bigl[ \left< 2 in \right> \Big\}", "[⟨2in⟩}"),
        ("a % a remark\n + b", "a+b"),
    ],
)
def test_a_formula_keeps_its_structure(formula, drawn):
    assert read_aloud(ElementTree.fromstring(mathml(formula, True))) == drawn


@pytest.mark.parametrize(
    "formula",
    [
        *(r"\frac{1}{", r"\frac{a}", "a}b", "x^", "a^b^c", "x_a^b_c", "a & b", r"\left( a"),
        *(r"\left{ a \right}", r"x^\left(a\right)", r"x_\rm a"),
        *(r"\sigmaa^2", r"\begin{foo} a \end{foo}", r"\begin{align} a \end{gather}", r"{a \\ b}"),
        *(r"\cancelto{0}{x}", r"\widetilde{AB}", r"\def\x{\x\x}\x", r"\text{<b>\alpha}", "{" * 999),
    ],
)
def test_what_cannot_be_drawn_is_shown_as_its_source(formula):
    page = BeautifulSoup(to_html(f"$${formula}$$"), "html.parser")
    assert page.math is None and page.code.text == formula


@pytest.mark.parametrize(
    "text, shown",
    [
        (r"It costs \$5, or \$10.", "It costs $5, or $10."),
        (r"$\$5$ and $a*b*c$", r"«\$5» and «a*b*c»"),
        ("$5 today.\n\n$10 tomorrow.", "$5 today.\n$10 tomorrow."),
        ("$a$$b$ and $$\n- c\n$$", "«a»«b» and ««- c»»"),
        (r"\\(a_1\\) and \\[b_1\\]", "«a_1» and ««b_1»»"),
        ("\\begin{align}\na\\\\\n\nb\\end{align}", "««\\begin{align}\na\\\\\n\nb\\end{align}»»"),
        (r"$a \text{ if $b$}$", r"«a \text{ if $b$}»"),
        ("`$a` and $b$ and ``$`$``", "$a and «b» and $`$"),
        ("~~~\n$a\n~~~\n$b$\n\n    df$x + df$y", "$a\n\n«b»\ndf$x + df$y"),
        ("| a |\n|---|\n| $|x|$ |", "a «|x|»"),
        ("\ue0000\ue001 $a$", "0\ue001 «a»"),
    ],
)
def test_formulas_are_found_where_jupyterlab_finds_them(text, shown):
    page = to_html(text, lambda formula, is_block: f"««{formula}»»" if is_block else f"«{formula}»")
    assert BeautifulSoup(page, "html.parser").text.split() == shown.split()


def test_every_formula_of_the_course_is_drawn():
    formulas = set()
    for path in [*ROOT.glob("course/lessons/*.ipynb"), *ROOT.glob("source_notebooks/*/*.ipynb")]:
        for cell in json.loads(path.read_bytes())["cells"]:
            if cell["cell_type"] == "markdown":
                to_html("".join(cell["source"]), lambda *formula: formulas.add(formula) or "")
    assert len(formulas) > 1000
    assert [each for each in formulas if not mathml(*each).startswith("<math")] == []


def test_pasted_pictures_strokes_and_line_breaks():
    attachments = {"a b.png": {"image/png": ["AA", "=="]}}
    page = to_html("~~no~~\n![a](attachment:a%20b.png)", attachments=attachments)
    assert "<del>no</del>" in page and "data:image/png;base64,AA==" in page and "<br" not in page
    assert "one<br />\ntwo" in to_html("one\ntwo", keep_lines=True)


def test_mathjax_is_given_no_escaped_brace_and_keeps_its_line_breaks():
    assert for_mathjax(r"\{a<b\\{c}", False) == r"\(\lbrace a&lt;b\\{c}\)"
