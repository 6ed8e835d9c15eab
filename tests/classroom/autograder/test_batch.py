import contextlib
import socket
import subprocess
import sys
import time

import psutil
import pytest

from tests.classroom.autograder.samples import MASTER, answered, dump
from tslab.classroom.autograder import Grading, Job, batch, grade_all, grade_submission, launching

RIGHT = Job(MASTER, dump(answered()))
WRONG = Job(MASTER, dump(answered(halve="return 0")))


def test_grading_is_a_function_from_bytes_to_bytes():
    result = Grading.from_bytes(grade_submission(WRONG.to_bytes()))
    assert result.score == 3 and result.confinement
    assert Grading.from_bytes(result.to_bytes()) == result and result.notebook.startswith(b"{")
    job = Job(b"\xff", b"", files={"data/a.csv": b"1,2"}, private=("here",))
    assert Job.from_bytes(job.to_bytes()) == job


def test_a_bad_submission_does_not_stop_the_batch():
    jobs = {"a": RIGHT, "b": Job(MASTER, b"{"), "c": WRONG}
    scores = {key: result.score for key, result in grade_all(jobs.items(), workers=2)}
    assert scores == {"a": 7, "b": None, "c": 3}


def test_the_graders_own_failure_is_tried_again_and_then_flagged(monkeypatch):
    calls = []

    def fail(setup):
        calls.append(setup)
        raise launching.CannotStart("No room.")

    monkeypatch.setattr(launching, "fork" if launching.FORKS else "spawn", fail)
    [(_, result)] = grade_all([(1, RIGHT)])
    assert (len(calls), result.score, result.retry) == (2, None, True)
    assert "No room" in result.flag


def test_a_faulty_master_stops_the_batch():
    with pytest.raises(ValueError, match="master"):
        list(grade_all([(1, Job(b"{", b"{"))]))


def test_jobs_are_pulled_lazily_and_closing_stops_those_that_run():
    pulled = []

    def jobs():
        hanging = Job(MASTER, dump(answered(double="import time\ntime.sleep(600)")))
        for number in range(1000):
            pulled.append(number)
            yield number, RIGHT if number == 1 else hanging

    results = grade_all(jobs(), workers=2)
    assert next(results)[0] == 1
    results.close()
    assert len(pulled) == 3
    if launching.FORKS:
        assert not psutil.Process(launching._parent().process.pid).children()


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, protocol="tcp"
    ) as scheduler:
        yield scheduler.scheduler_address


@contextlib.contextmanager
def worker(address, folder):
    """A worker process with a folder of its own, and no nanny to revive it."""
    folder.mkdir()
    options = "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1 --local-directory ."
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *options.split()]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.skipif(not launching.FORKS, reason="looks for a forked kernel")
def test_a_cluster_finishes_though_a_worker_dies_part_way(cluster, tmp_path):
    slow = "import time\ntime.sleep(0.2)\nreturn int(open('two.txt').read()) * x"
    jobs = [
        (
            n,
            Job(
                MASTER,
                dump(answered(double=slow, halve=f"return x / {n}")),
                files={"two.txt": b"2"},
            ),
        )
        for n in range(1, 9)
    ]
    scores = {}
    with worker(cluster, tmp_path / "a") as doomed, worker(cluster, tmp_path / "b"):
        for key, result in grade_all(jobs, scheduler=cluster, workers=8):
            if not scores:
                deadline = time.monotonic() + 120
                while len(psutil.Process(doomed.pid).children(recursive=True)) < 2:
                    assert time.monotonic() < deadline, "The worker never began a submission."
                    time.sleep(0.01)
                doomed.kill()
            assert key not in scores
            scores[key] = result.score
    assert scores == {n: 7 if n == 2 else 3 for n in range(1, 9)}


def test_a_cluster_without_workers_is_an_error(cluster, monkeypatch):
    monkeypatch.setattr(batch, "WAIT_FOR_WORKERS_SECONDS", 0)
    with pytest.raises(ConnectionError, match="no workers"):
        list(grade_all([(1, RIGHT)], scheduler=cluster))


def test_a_scheduler_that_does_not_answer_is_an_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(batch, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved, pytest.raises(ConnectionError, match="No Dask scheduler"):
        reserved.bind(("127.0.0.1", 0))
        list(grade_all([(1, RIGHT)], scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}"))
