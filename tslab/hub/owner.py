"""Reach the gradebook as the account that owns it, so that root never writes in a class folder."""

import json
import os
import pwd
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tslab.base.errors import CommandError
from tslab.base.process import start_and_exit_faster
from tslab.hub.settings import Settings


def as_owner(settings: Settings, job: str, argument: Any) -> Any:
    """Run `links.register` or `links.admit` in another process, and return its result."""
    owner = pwd.getpwnam(settings.owner)
    try:
        ran = subprocess.run(
            [sys.executable, "-I", "-m", __name__],
            input=json.dumps([asdict(settings), job, argument]),
            capture_output=True,
            text=True,
            cwd="/",
            env={"HOME": owner.pw_dir, "PATH": os.defpath},
            user=owner.pw_uid,
            group=owner.pw_gid,
            extra_groups=os.getgrouplist(owner.pw_name, owner.pw_gid),
        )
    except PermissionError:
        raise CommandError(
            f"Other users cannot run {sys.executable}. Install tslab in a folder such as /opt, "
            "with the system's Python."
        ) from None
    if ran.returncode:
        cause = ran.stderr.strip().rpartition("\n")[2]
        raise CommandError(f"The account {settings.owner} cannot open the class: {cause}")
    reply = json.loads(ran.stdout)
    if "refusal" in reply:
        raise CommandError(reply["refusal"])
    return reply["result"]


def _answer(fields: dict[str, Any], job: str, argument: Any) -> dict[str, Any]:
    from tslab.classroom.records.folder import ClassFolder
    from tslab.classroom.records.gradebook import open_gradebook
    from tslab.hub import links

    settings = Settings(**fields)
    try:
        folder = ClassFolder.open(Path(settings.class_folder))
        # The class's own lock would keep students out for as long as grading lasts.
        with open_gradebook(folder) as gradebook, gradebook.transaction():
            result = getattr(links, job)(gradebook, settings, argument)
    except CommandError as error:
        return {"refusal": str(error)}
    return {"result": result}


if __name__ == "__main__":
    start_and_exit_faster()
    json.dump(_answer(*json.load(sys.stdin)), sys.stdout)
