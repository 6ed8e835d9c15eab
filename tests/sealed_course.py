"""A tiny made-up problem set with a ban, a judgement, a rubric and a tally."""

import json

from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tests.tiny_course import cell, sealed_cell, write_master

ADVICE = "That is the sum. Divide it by the number of values."
EXERCISES = f'''
import numpy as np

from tslab.check.authoring import Exercise, Judgement

average = Exercise("average", without=["mean"], why="The sum is shared out.")


@average.inputs
def _(rng):
    yield "three values", (rng.uniform(1, 9, 3).round(6),)
    yield "five values", (rng.uniform(1, 9, 5).round(3),)
    yield "negative values", (-rng.uniform(1, 9, 4).round(3),)


@average.mistake("{ADVICE}")
def _(x):
    return np.sum(x)


colour = Judgement("colour", shown=["sky"], choices=["blue", "green", "red", "grey"], why="Look.")
colour.item("sky", also=["grey"])
colour.item("grass", mistakes={{"Grass is not the sky.": "blue"}})
colour.item("blood")
colour.item("ash")
'''
COLOURS = {"sky": "blue", "grass": "green", "blood": "red", "ash": "grey"}
RIGHT = {
    "average": "def average(x):\n    return x.sum() / len(x)",
    "colour": f"def colour(name):\n    return {COLOURS}[name]",
}
MODEL = "Because every value counts."


def master():
    """Worth 2 + 2 automatic points, and 1 for the written answer."""
    cells = [cell(new_code_cell, "setup", "import numpy as np")]
    for name, source in RIGHT.items():
        head, body = source.split("\n")
        solution = f"{head}\n    ### BEGIN SOLUTION\n{body}\n    ### END SOLUTION"
        cells += [cell(new_code_cell, name, solution, solution=True), sealed_cell(name, 2)]
    cells += [
        cell(new_markdown_cell, "why_task", "Why?\n\n**Rubric.** One point for: a reason."),
        cell(new_markdown_cell, "why", MODEL, points=1, solution=True),
        cell(new_code_cell, "tally", "from tslab import check\n\ncheck.tally()"),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def write(source, notebook=None, exercises=EXERCISES):
    """Write the set `sums` into a folder of masters, and return that folder."""
    write_master(source, notebook or master(), "sums", exercises)
    return source


def answered(released, added="", **answers):
    """The bytes of the released notebook, right but for these cells, and with one added."""
    notebook = json.loads(released)
    for each in notebook["cells"]:
        each["source"] = (RIGHT | answers).get(each["id"], each["source"])
    if added:
        notebook["cells"].insert(2, new_code_cell(added))
    return json.dumps(notebook).encode()
