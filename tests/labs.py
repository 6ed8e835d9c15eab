"""A lab as a student has it, with the model answers typed in."""

import functools
import hashlib
import json

import matplotlib
import matplotlib.pyplot as plt

from tests.problem_sets import Course
from tslab.check import calling, cells, draws, values
from tslab.check.authoring.building import run_cell

matplotlib.use("agg")


class Lab(Course):
    @functools.cached_property
    def steps(self):
        return [key.removesuffix("_check") for key in self.released if key.endswith("_check")]

    def answers(self, who):
        model = {c.id: c.source for c in self.master.cells if c.is_answer}
        return model | {"student_id": f"student_id = {who!r}"}

    def run(self, who, until=None, **answers):
        """Run the notebook, with these cells replaced, and return each check's failure or None."""
        sources, variables, failures = self.answers(who) | answers, {"__name__": "__main__"}, {}
        for key, cell in self.released.items():
            if cell.type != "code" or key == "tally":
                continue
            with calling.unseen(), calling.captured():
                if key.endswith("_check"):
                    verdict = cells.examine([self.suite(key)], variables)
                    failures[key.removesuffix("_check")] = next(iter(verdict.failures), None)
                else:
                    run_cell(sources.get(key, cell.source), variables)
            plt.close("all")
            if key == f"{until}_check":
                break
        return failures

    def said(self, step, change, who="ann"):
        """What a step's check says when this code follows the model answer: "" for a tick."""
        answer = f"{self.answers(who)[step]}\n{change}"
        return str(self.run(who, until=step, **{step: answer})[step] or "")

    def failures_after(self, changes, who="ann"):
        """What the failing checks say when code follows the model answers of these steps."""
        answers = {step: f"{self.answers(who)[step]}\n{code}" for step, code in changes.items()}
        return {step: str(said) for step, said in self.run(who, **answers).items() if said}

    def data(self, who):
        return draws.draw(self.suite(f"{self.steps[0]}_check"), who)[0]

    def digest(self, who):
        encoded = json.dumps(values.encode(self.data(who), trusted=True))
        return hashlib.sha256(encoded.encode()).hexdigest()[:12]

    def handed_in(self, who, **answers):
        """The bytes of the released notebook, with the model answers for this id."""
        sources = self.answers(who) | answers
        stored = json.loads(self.path.read_bytes())["cells"]
        typed = [c | {"source": sources.get(c["id"], c["source"])} for c in stored]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        whole = {"cells": typed, "metadata": {"kernelspec": kernel}}
        return json.dumps(whole | {"nbformat": 4, "nbformat_minor": 5}).encode()


lab = functools.cache(Lab)
