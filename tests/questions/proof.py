"""Lay out a lesson's questions for proofreading, as a page or as pictures.

python -m tests.questions.proof 4 lesson4.html --seeds 1 2 3
python -m tests.questions.proof 4 lesson4.png --only forecast
"""

import argparse
import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

from tslab.base.markdown import to_html, to_inline_html
from tslab.questions import catalogue
from tslab.questions.figures import img_tag
from tslab.questions.typeset import num

WIDTH, HEIGHT = 1500, 1500
STYLE = """<meta charset="utf-8"><style>
body {font: 15px/1.45 sans-serif} h3 {margin: 0} section {border-top: 1px solid}
section {display: grid; grid-template-columns: 1fr 1fr; gap: 2em; padding: 1em}
td, th {padding: .1em .7em} li {color: #a33} li.right {color: #063; font-weight: bold}
</style>"""


def section(question, seed):
    draw = question.draw(seed)
    replies = [(o.is_right, f"{o.text} {o.advice and '→'} {o.advice}") for o in draw.options]
    for blank in draw.blanks:
        replies.append((True, f"{blank.label} = {num(blank.answer)} ± {blank.tolerance}"))
        replies += [(False, f"{num(m.value)} → {m.advice}") for m in blank.mistakes]
    items = "".join(
        f"<li class={'right' if is_right else 'wrong'}>{to_inline_html(text)}"
        for is_right, text in replies
    )
    figure = draw.figure and f"{img_tag(draw.figure)}<p><small>{draw.figure.alt}</small>"
    return (
        f"<section><div><h3>{question.id}, seed {seed}: {question.topic} [{question.points}]</h3>"
        f"{to_html(draw.statement)}{figure or ''}<ul>{items}</ul></div>"
        f"<div>{to_html(draw.solution)}</div></section>"
    )


def photograph(html, out):
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        page = playwright.chromium.launch(executable_path=path).new_page()
        page.set_viewport_size({"width": WIDTH, "height": 100})
        page.set_content(html)
        for i, top in enumerate(range(0, page.evaluate("document.body.scrollHeight"), HEIGHT), 1):
            clip = {"x": 0, "y": top, "width": WIDTH, "height": HEIGHT}
            page.screenshot(path=out.with_stem(f"{out.stem}-{i}"), full_page=True, clip=clip)
            print(out.with_stem(f"{out.stem}-{i}"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lesson", type=int)
    parser.add_argument("out", type=Path, help="a .html or .png file")
    parser.add_argument("--seeds", nargs="+", default=[0])
    parser.add_argument("--only", default="", help="part of a question's id")
    arguments = parser.parse_args()
    chosen = [q for q in catalogue.questions(arguments.lesson) if arguments.only in q.id]
    html = "<!doctype html>" + STYLE
    html += "".join(section(question, seed) for question in chosen for seed in arguments.seeds)
    if arguments.out.suffix == ".png":
        photograph(html, arguments.out)
    else:
        arguments.out.write_text(html, encoding="utf-8")
