"""Grade one submission.

One run gives the scores and the outputs, unless the master has hidden tests that are written out.
Those run in the kernel, so a second kernel, which never sees them, supplies what is shown.
"""

import json
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tslab.base.cells import Notebook, as_text
from tslab.classroom.autograder import concerns, inline_tests, lab_data, verdicts, writing
from tslab.classroom.autograder.launching import CannotStart, confinement
from tslab.classroom.autograder.master import Master, Part, read_master
from tslab.classroom.autograder.messages import CellScore, Grading, Job, Outcome
from tslab.classroom.autograder.reading import Ungradable, read
from tslab.classroom.autograder.recognition import closest, signature
from tslab.classroom.autograder.repair import Repaired, RepairedCell, repair
from tslab.classroom.autograder.running import Runner, Runs
from tslab.classroom.autograder.session import MB, KernelSetting, Run

NOTHING_TO_CHECK = "There is nothing to check here. Only a problem set has checks, not a lesson."


def grade(job: Job) -> Grading:
    """Return the submission's scores, or a flag. Raises ValueError only for a faulty master."""
    return grade_unless(threading.Event(), job)


def grade_submission(job: bytes) -> bytes:
    """Do as `grade` does, from `Job.to_bytes` to `Grading.to_bytes`."""
    return grade(Job.from_bytes(job)).to_bytes()


def grade_unless(cancel: threading.Event, job: Job) -> Grading:
    """Do as `grade` does, but raise `Cancelled` soon after the event is set."""
    setting = KernelSetting(job.limits, job.files, job.private, cancel=cancel)
    return replace(_result(job, setting), confinement=confinement())


def check_notebook(
    path: Path,
    released: bytes | None = None,
    *,
    assignment: str = "",
    others: Mapping[str, Sequence[str]] | None = None,
) -> Grading:
    """Repair a student's notebook as the grader will, and run the visible tests in its folder.

    Without the `released` notebook, the tests are those that the notebook itself holds.
    """
    submission = Path(path).read_bytes()
    if released is None:
        try:
            released = _as_its_own_master(read(submission))
            if not any(part.is_test for part in read_master(released).parts):
                return Grading(flag=NOTHING_TO_CHECK)
        except (Ungradable, ValueError) as problem:
            return Grading(flag=str(problem))
    job = Job(released, submission, assignment, others or {})
    return _result(job, KernelSetting(job.limits, folder=Path(path).absolute().parent))


def _as_its_own_master(notebook: Notebook) -> bytes:
    """Keep the first of each of nbgrader's cells, so that the rest are repaired as additions."""
    first = {cell.grade_id: cell for cell in reversed(notebook.cells)}
    cells = [
        {"cell_type": cell.type, "source": cell.source, "id": cell.id, "metadata": cell.metadata}
        for cell in notebook.cells
        if not cell.grade_id or first[cell.grade_id] is cell
    ]
    return json.dumps({"cells": cells, "metadata": notebook.metadata}).encode()


def _result(job: Job, setting: KernelSetting) -> Grading:
    master = read_master(job.master)
    setting = replace(setting, limits=master.raise_limits(job.limits))
    try:
        if len(job.submission) > setting.limits.notebook_mb * MB:
            raise Ungradable(
                f"The file is larger than {setting.limits.notebook_mb} MB. "
                "Clear its outputs, and hand it in again."
            )
        notebook = read(job.submission)
        _require_this_assignment(notebook, job)
        repaired = repair(master, notebook.cells)
        repaired.notes[:0] = notebook.notes
        return _run(job, master, repaired, Runner(master, setting))
    except Ungradable as problem:
        return Grading(flag=str(problem))
    except (CannotStart, OSError) as problem:
        return Grading(flag=f"The grader failed, not the submission. {problem}", retry=True)


def _require_this_assignment(notebook: Notebook, job: Job) -> None:
    others = {name: signs for name, signs in job.others.items() if name != job.assignment}
    found = closest(notebook.cells, {job.assignment: signature(job.master), **others})
    this = job.assignment or "this assignment"
    if found is None:
        raise Ungradable(f"The notebook is not {this}: too few of its cells are from there.")
    if found != job.assignment:
        raise Ungradable(f"The notebook is {found}, not {this}.")


def _run(job: Job, master: Master, repaired: Repaired, runner: Runner) -> Grading:
    steps = [step for step in repaired.steps if step.runs]
    if any(part.has_hidden_tests for part in master.parts):
        scoring, showing = _run_twice(steps, runner)
    else:
        scoring = showing = runner.run(steps, hidden=False)

    scores = _scores(repaired, scoring, showing)
    if runner.examiner.lab_ids:
        scores = lab_data.review(job, runner.examiner.lab_ids, scores, repaired.concerns)
    if not any(score.points for score in scores) and (fault := _faulty_set_up(steps, showing)):
        return Grading(flag=fault, retry=True)
    outputs, cut = writing.outputs_of(showing, runner.stopped, runner.limits)
    concerns.report(repaired, scores, showing, scoring, runner.stopped)
    if cut:
        repaired.notes.append(f"Output beyond {runner.limits.output_kb} kB in a cell was cut.")
    own = [(scoring if s.part and s.part.is_test else scoring | showing)[s] for s in steps]
    return Grading(
        marks=tuple(scores),
        notes=tuple(repaired.notes),
        concerns=tuple(repaired.concerns),
        unanswered=tuple(repaired.unanswered),
        notebook=writing.write(master, repaired.steps, outputs, scores),
        seconds=sum(run.seconds for run in own),
    )


def _run_twice(steps: list[RepairedCell], runner: Runner) -> tuple[Runs, Runs]:
    """What is judged outside is quoted in the feedback, so it too must not meet a hidden test."""
    outside = [step for step in steps if step.part and step.part.is_judged_outside]
    scoring = runner.run([step for step in steps if step not in outside], hidden=True)
    showing = runner.run(steps, hidden=False)
    unreached = Run(stopped="was not reached in time", timed_out=True)
    return scoring | {step: showing.get(step, unreached) for step in outside}, showing


def _scores(repaired: Repaired, scoring: Runs, showing: Runs) -> list[CellScore]:
    code = "\n".join(step.cell.source for step in repaired.steps if step.is_students)
    scores, answer = [], None
    for step in repaired.steps:
        part = step.part
        if part and part.is_answer and step.runs:
            answer = step
        if part and part.is_test:
            run = scoring.get(step, Run({"error": None}))
            if run.stopped:
                score = verdicts.score_stopped(part, run, "The test")
            elif run.verdict:
                score = verdicts.score_verdict(part, run.verdict)
            else:
                score = inline_tests.score(part, run, showing.get(step), code)
            if answer and score.error == "NameError":
                score = _blame(score, part, scoring[answer], showing.get(answer))
            scores.append(score)
        elif part and part.is_graded:
            blank = part.grade_id in repaired.unanswered
            points, outcome = (0.0, Outcome.BLANK) if blank else (None, Outcome.WRITTEN)
            scores.append(CellScore(part.grade_id, points, part.points, outcome))
    return scores


def _blame(score: CellScore, test: Part, answer: Run, shown: Run | None) -> CellScore:
    """Explain a missing function by what befell the cell that should have defined it."""
    if answer.stopped:
        return verdicts.score_stopped(test, answer, "The cell that holds your answer")
    if not shown or not (error := _error_in(shown)):
        return score
    score = replace(score, error=error.partition(":")[0])
    if error == "NotImplementedError":
        return replace(score, outcome=Outcome.NOT_ATTEMPTED, diagnosis="✗ Not attempted yet.")
    words = f"✗ The cell that holds your answer raised {error}"
    return replace(score, outcome=Outcome.CRASHED, diagnosis=words)


def _error_in(run: Run) -> str:
    return ": ".join(filter(None, (as_text(run.error.get(key))[:300] for key in ("name", "text"))))


def _faulty_set_up(steps: list[RepairedCell], runs: Runs) -> str | None:
    """Describe the failure of a master's cell that ran before any of the student's code."""
    for step in steps:
        if step.is_students or (step.part and step.part.is_test) or step not in runs:
            break
        error = runs[step].stopped or _error_in(runs[step])
        if error and "raises-exception" not in step.cell.metadata.get("tags", ()):
            return f"The assignment's set-up failed before any of the student's code ran: {error}"
    return None
