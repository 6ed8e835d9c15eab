"""Test a master's tests: its own answers must pass them, and its untouched stub should not."""

from collections.abc import Mapping
from contextlib import closing

from tslab.base.errors import CommandError
from tslab.base.files import digest
from tslab.classroom import autograder
from tslab.classroom.autograder import Outcome
from tslab.classroom.releases.jobs import grader_digest, job_for
from tslab.classroom.releases.masters import MasterFolder
from tslab.classroom.releases.sealing import sealed
from tslab.classroom.releases.student_copy import student_files

_NOT_A_FAILURE = (Outcome.PASSED, Outcome.WRITTEN, Outcome.BLANK)


def key_of(master: MasterFolder) -> str:
    """A trial holds for as long as this stays the same."""
    solved = [digest(content) for content in master.answer_files.values()]
    return digest(" ".join([master.fingerprint, grader_digest(), *solved]).encode())


def jobs_for(master: MasterFolder) -> dict[str, autograder.Job]:
    master = sealed(master)
    stub = student_files(master)[f"{master.notebook_name}.ipynb"]
    private = [str(master.source)]
    return {
        "answers": job_for(master, master.content, master.answer_files, {}, private),
        "stub": job_for(master, stub, {}, {}, private),
    }


def judge(master: MasterFolder, results: Mapping[str, autograder.Grading]) -> list[str]:
    """Refuse a master that would fail a right answer, and return warnings about the rest."""
    name, answers, warnings = master.name, results["answers"], []
    held = ", ".join(master.held)
    hint = held and f" If it needs a file that is held back ({held}), list that under release."
    if answers.flag:
        raise CommandError(f"The master of {name} cannot be graded. {_line(answers.flag)}")
    for mark in answers.marks:
        if mark.outcome is Outcome.NOT_ATTEMPTED:
            warnings.append(f"{name}: the master has no answer for {mark.grade_id} to be tried on.")
        elif mark.outcome is Outcome.PARTIAL:
            warnings.append(f"{name}: the master's answer earns only part of {mark.grade_id}.")
        elif mark.outcome not in _NOT_A_FAILURE:
            raise CommandError(
                f"The master of {name} fails its own test {mark.grade_id}, as every student "
                f"would. Mend the test or the solution. {_line(mark.diagnosis)}{hint}"
            )
    if free := [mark.grade_id for mark in results["stub"].marks if mark.points]:
        warnings.append(f"{name}: an untouched notebook earns points from {', '.join(free)}.")
    return warnings


def run(masters: list[MasterFolder]) -> dict[str, list[str]]:
    """Try these masters on this machine, and return the warnings about each."""
    jobs = (((m.name, kind), job) for m in masters for kind, job in jobs_for(m).items())
    results: dict[str, dict[str, autograder.Grading]] = {master.name: {} for master in masters}
    try:
        with closing(autograder.grade_all(jobs)) as finished:
            for (name, kind), result in finished:
                results[name][kind] = result
    except ValueError as error:
        raise CommandError(_line(str(error))) from None
    return {master.name: judge(master, results[master.name]) for master in masters}


def _line(text: str) -> str:
    return " ".join(text.split())
