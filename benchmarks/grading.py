"""Time `tslab grade` beside stock `nbgrader autograde`, on the same submissions of a problem set.

Each submission is a different seeded mixture of the master's answers, the right and wrong ones in
its exercises.py, and untouched stubs, with one added cell that draws a figure. Each command is
timed whole, on a new class. Run it from the checkout, on a quiet machine:

    python -m benchmarks.grading ps03 --scale 300
"""

import argparse
import json
import os
import random
import resource
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from nbgrader.api import Gradebook

from tests.problem_sets import ROOT, SOURCE, as_a_cell, course
from tslab.classroom import autograder

PROGRAMS = Path(sys.executable).parent
FIGURE = "import matplotlib.pyplot as plt\n\nplt.plot([0, {}, 1]);"


@dataclass(frozen=True)
class Timing:
    """Wall-clock and CPU seconds, and the peak memory of the command and its descendants."""

    seconds: float
    cpu: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:7.1f} s {self.cpu:7.1f} CPU s {self.megabytes:6.0f} MB"


def run(*command: str | Path, folder: Path) -> Timing:
    """Run one of this environment's programs. Reading its memory slows it, so do that seldom."""
    path = os.pathsep.join([str(PROGRAMS), os.environ["PATH"]])
    before, started, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen(
            [PROGRAMS / command[0], *command[1:]],
            cwd=folder,
            stdout=log,
            stderr=log,
            env=os.environ | {"PATH": path},
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
            with suppress(psutil.TimeoutExpired):
                process.wait(3)
        seconds = time.perf_counter() - started
        if process.returncode:
            log.seek(0)
            raise SystemExit(f"{command[0]} failed:\n{log.read().decode()[-3000:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Timing(seconds, cpu, peak / 2**20)


def write_submissions(name: str, released: Path, count: int, folder: Path) -> None:
    """Write `folder/STUDENT/NAME/NAME.ipynb`. About two answers in three are right."""
    problem_set = course(name)
    solutions = {cell.id: cell.source for cell in problem_set.master.cells}
    rng = random.Random(0)
    for number in range(count):
        notebook = json.loads(released.read_bytes())
        for cell in notebook["cells"]:
            if not cell["metadata"].get("nbgrader", {}).get("solution"):
                continue
            right, wrong = [solutions[cell["id"]]], [cell["source"]]
            if exercise := problem_set.master.exercises.get(f"{cell['id']}_check"):
                right += [as_a_cell(f, exercise.name) for f in exercise.right_answers]
                wrong += [as_a_cell(f, exercise.name) for _, f in exercise.mistakes]
            cell["source"] = rng.choice(right if rng.random() < 2 / 3 else wrong)
        added = {"cell_type": "code", "id": "added", "metadata": {}, "execution_count": None}
        notebook["cells"].append(added | {"outputs": [], "source": FIGURE.format(number)})
        path = folder / f"student{number:03}" / name / f"{name}.ipynb"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(notebook))


def scores_in(folder: Path, name: str) -> dict[tuple[str, str], float | None]:
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as gradebook:
        return {
            (work.student.id, grade.name): grade.auto_score
            for work in gradebook.notebook_submissions(name, name)
            for grade in work.grades
        }


def with_tslab(name: str, submissions: Path, folder: Path) -> Timing:
    options = ["--class", folder, "--source", SOURCE]
    return run("tslab", "grade", name, submissions, *options, folder=folder.parent)


def floor(name: str, submissions: Path, graded: Path, cores: int) -> float:
    """The time that one run of every cell takes, over the number of cores."""
    master = (graded / "source" / name / f"{name}.ipynb").read_bytes()
    paths = submissions.glob("*/*/*.ipynb")
    jobs = ((path, autograder.Job(master, path.read_bytes())) for path in paths)
    return sum(result.seconds for _, result in autograder.grade_all(jobs)) / cores


def compare(name: str, count: int, scale: int | None, work: Path) -> None:
    cores, stock = len(os.sched_getaffinity(0)), work / "stock"
    print(f"{name}, {cores} cores, load {os.getloadavg()[0]:.1f}. {autograder.confinement()}")
    released, submissions = ROOT / f"course/assignments/{name}/{name}.ipynb", stock / "submitted"
    write_submissions(name, released, count, submissions)

    ours = with_tslab(name, submissions, work / "ours")
    print(f"tslab grade,        {count:4} submissions: {ours}", flush=True)
    # The class's copy of the master is an ordinary one, whose hidden tests are the class's inputs.
    shutil.copytree(work / "ours" / "source", stock / "source")
    run("nbgrader", "generate_assignment", name, folder=stock)
    theirs = run("nbgrader", "autograde", name, folder=stock)
    print(f"nbgrader autograde, {count:4} submissions: {theirs}")
    print(f"Speed-up: {theirs.seconds / ours.seconds:.1f}")
    print(f"Floor: {floor(name, submissions, work / 'ours', cores):.1f} s")
    a, b = scores_in(work / "ours", name), scores_in(stock, name)
    differing = sorted(key for key in a.keys() | b.keys() if a.get(key, -1) != b.get(key, -1))
    print(f"Scores that differ: {len(differing)} of {len(b)}", *differing, flush=True)
    if scale:
        write_submissions(name, released, scale, work / "many")
        large = with_tslab(name, work / "many", work / "large")
        print(f"tslab grade,        {scale:4} submissions: {large}")
        least = floor(name, work / "many", work / "large", cores)
        print(f"Floor: {least:.1f} s. Time over the floor: {large.seconds / least:.2f}")
    if differing:
        raise SystemExit(1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("assignment", nargs="?", default="ps03")
    parser.add_argument("--count", type=int, default=30, help="submissions for both graders")
    parser.add_argument("--scale", type=int, help="also give this many to tslab alone")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        compare(arguments.assignment, arguments.count, arguments.scale, Path(folder))
