"""A week on a real hub. It makes Unix accounts, so it runs only if TSLAB_HUB is set."""

import csv
import io
import json
import os
import pwd
import re
import subprocess
import time
from pathlib import Path

import psutil
import pytest
import requests

from tests import tiny_course
from tests.hub import mock_lms, real_hub
from tests.hub.real_hub import Visitor

pytestmark = pytest.mark.skipif(
    "TSLAB_HUB" not in os.environ, reason="TSLAB_HUB does not name a folder from .ci/install-hub"
)
NOTEBOOK = "api/contents/assignments/quiz/quiz.ipynb"


@pytest.fixture(scope="module")
def site():
    assert os.geteuid() == 0, "This test makes Unix accounts. Run it as root."
    with real_hub.site(Path(os.environ["TSLAB_HUB"])) as site:
        tiny_course.make_checkout(site.home)
        roster = site.home / "roster.csv"
        roster.write_text(
            "id,email\nann,ann@example.org\nb.0b,bob@example.org\ncy,cy@example.org\n"
        )
        site.folder.mkdir()
        subprocess.run(["chown", "-R", f"{site.teacher}:", site.home, site.folder], check=True)
        site.home.chmod(0o700)
        site.tslab("roster", roster, user=site.teacher)
        keys = re.search(r"Keys +(\S+)", site.configure())[1]
        site.lms.get_registration().set_tool_key_set_url(keys)
        site.start()
        yield site


@pytest.fixture(scope="module")
def people(site):
    visitors = [Visitor(site, "tess", "Instructor"), Visitor(site, "ann"), Visitor(site, "bob")]
    return [each.wait_for_lab() for each in visitors]


def instructor(site, tess, words):
    printed = tess.shell(f"tslab {words} --class {site.folder} && echo DONE")
    assert printed.endswith("DONE\n"), printed
    return printed


@pytest.fixture(scope="module")
def graded(site, people):
    """What `tslab grade` printed, once the quiz was released, fetched, answered and submitted."""
    tess, ann, bob = people
    instructor(site, tess, "release quiz")
    for student, work in {ann: [tiny_course.RIGHT, "Because."], bob: [tiny_course.SQUARES]}.items():
        student.press("fetch")
        fetched = json.dumps(student.call("GET", NOTEBOOK)["content"])
        assert "check.answer(" in fetched and "HIDDEN TESTS" not in fetched
        answered = json.loads(tiny_course.answered(fetched, *work))
        student.call("PUT", NOTEBOOK, json={"type": "notebook", "content": answered})
        student.press("submit")
    return instructor(site, tess, "grade quiz")


def test_marks_reach_the_students_and_the_lms(site, people, graded):
    tess, ann, bob = people
    assert "from the account of" not in graded
    instructor(site, tess, "mark quiz --sheet-out marks.csv")
    rows = list(csv.DictReader(io.StringIO((site.home / "marks.csv").read_text("utf-8-sig"))))
    with (site.home / "marks.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerow(rows[0] | {"mark": "4", "comment": "Well argued"})
    instructor(site, tess, "mark quiz --sheet-in marks.csv")

    assert "Released 2 to Assignment List" in instructor(site, tess, "feedback quiz")
    for student in (ann, bob):
        student.press("fetch_feedback")
        page = student.shell("cat assignments/quiz/feedback/*/quiz.html")
        assert ("Well argued" in page) == (student is ann)
        assert (tiny_course.ADVICE in page) == (student is bob)

    assert "ann: empty -> 9" in instructor(site, tess, "send quiz")
    assert site.lms.results == {}
    instructor(site, tess, "send quiz --yes")
    assert site.lms.results == {"quiz": {"user-ann": 9, "user-bob": 3}}


def test_those_who_are_refused_get_no_account(site, people):
    past = int(time.time()) - 400
    refused = {
        "expired": (400, Visitor(site, "cy", iat=past, exp=past + 300)),
        "Signature verification failed": (400, Visitor(site, "cy", key=mock_lms.new_key())),
        "Audience": (401, Visitor(site, "cy", aud="another-tool")),
        "another course": (403, Visitor(site, "cy", course="c2")),
        "&lt;b&gt;%s@example.org is not on the roster": (403, Visitor(site, "<b>%s")),
    }
    for why, (status, visitor) in refused.items():
        assert visitor.arrival.status_code == status and why in visitor.arrival.text, why
        assert "/hub/login" in visitor.session.get(f"{site.url}/hub/home").url
    assert {each.pw_name for each in site.accounts()} == {each.account for each in people}


def test_the_login_form_lets_nobody_in(site, people):
    session = requests.Session()
    assert "Open the hub from your course" in session.get(f"{site.url}/hub/login").text
    form = {"_xsrf": session.cookies["_xsrf"], "username": "ann", "email": "ann@example.org"}
    reply = session.post(f"{site.url}/hub/login", form | {"sub": "user-ann"})
    assert reply.status_code == 403 and "Open the hub from your course" in reply.text
    assert "Sign in to your LMS" not in reply.text  # The form was never taken for a token.


def test_a_student_cannot_read_others_files_or_the_masters(site, people, graded):
    tess, ann, bob = people
    for other in (tess, bob):
        assert ann.session.get(f"{other.url}lab").status_code in (403, 404)
        assert requests.get(f"{other.url}api/contents", headers=ann.headers).status_code == 403

    def work_of(student):
        return Path(pwd.getpwnam(student.account).pw_dir) / "workspace/assignments/quiz/quiz.ipynb"

    assert "return 2 * x" in ann.shell(f"cat {work_of(ann)}")
    closed = [work_of(bob), site.home / "source_notebooks/quiz/quiz.ipynb", site.root / "hub"]
    inside = ["source/quiz/quiz.ipynb", "gradebook.db", "submitted/b.0b", "autograded/b.0b"]
    inside += [f"exchange/{site.name}/inbound", f"exchange/{site.name}/feedback"]
    for path in [*closed, *(site.folder / name for name in inside)]:
        assert path.exists()
        assert "Permission denied" in ann.shell(f"cat {path}"), path
    assert not list(site.bin.parent.rglob("source_notebooks"))


def test_everything_listens_on_loopback(site, people):
    sockets = []
    for process in (site.process, *site.process.children()):
        sockets += [c.laddr for c in process.net_connections() if c.status == psutil.CONN_LISTEN]
    assert {each.ip for each in sockets} == {"127.0.0.1"}
    assert {each.port for each in sockets} >= {site.port, site.port + 1, site.port + 2}


def test_root_has_left_nothing_in_the_class(site, people):
    assert [path for path in site.folder.rglob("*") if path.lstat().st_uid == 0] == []


def test_writing_the_configuration_again_keeps_added_settings(site):
    config = site.root / "hub/jupyterhub_config.py"
    config.write_text(
        config.read_text("utf-8") + "c.JupyterHub.active_server_limit = 50\n", "utf-8"
    )
    site.configure()
    assert "active_server_limit" in config.read_text("utf-8")


def test_an_unsafe_machine_is_refused(site):
    assert "is another user's" in site.configure(site.home / "hub", code=2)
    assert "in use for something else" in site.configure(site.root, code=2)
    for path, mode, why in [(site.home, 0o755, "chmod 700"), (site.folder, 0o700, "cannot reach")]:
        before = path.stat().st_mode
        path.chmod(mode)
        try:
            assert why in site.configure("other", code=2)
        finally:
            path.chmod(before)
    assert not (site.root / "other").exists()
