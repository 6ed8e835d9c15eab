"""A Jupyter server extension that makes nbgrader's Validate button do what `tslab check` does.

nbgrader's own stops at a copied cell, holds up the whole server while it runs, and shows each
test's code above its diagnosis.
"""

import asyncio
import html
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import APIHandler
from jupyter_server.serverapp import ServerApp
from jupyter_server.utils import url_path_join
from tornado import web

from tslab.base.errors import CommandError
from tslab.classroom.autograder import Outcome
from tslab.classroom.autograder.grading import NOTHING_TO_CHECK
from tslab.classroom.checking import Checker
from tslab.workspace import progress


def verdict(notebook: Path) -> dict[str, Any]:
    """The result in the form that nbgrader's dialog shows."""
    try:
        result = Checker(notebook).check(notebook)
    except (CommandError, OSError, ValueError) as error:
        return {"success": False, "value": str(error)}
    if result.flag == NOTHING_TO_CHECK:
        return {"success": False, "value": result.flag}
    failures = [(notebook.name, f"This cannot be graded. {result.flag}")] if result.flag else []
    for score in result.marks:
        if score.outcome is Outcome.BLANK:
            failures.append((score.grade_id, "This written answer is still blank."))
        elif score.outcome not in (Outcome.PASSED, Outcome.WRITTEN):
            failures.append((score.grade_id, score.diagnosis))
    failed = [
        {"source": name, "error": html.escape(why), "raw_error": why} for name, why in failures
    ]
    return {"success": True, "value": {"failed": failed} if failed else {}}


class Validate(APIHandler):
    @web.authenticated
    async def post(self) -> None:
        root = Path(self.settings["server_root_dir"]).expanduser().resolve()
        path = self.get_argument("path", None) or (self.get_json_body() or {}).get("path", "")
        notebook = (root / path).resolve()
        if not notebook.is_relative_to(root):
            raise web.HTTPError(403, "That notebook is outside the workspace.")
        await self.finish(await asyncio.to_thread(verdict, notebook))


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    route = url_path_join(server.base_url, "assignments/validate")
    server.web_app.add_handlers(".*$", [(route, Validate)])
    server.contents_manager.register_post_save_hook(_update_progress)


def _update_progress(os_path: str, **_: Any) -> None:
    """Only a saved notebook tells whether its written question is answered."""
    if Path(os_path).parent.parent.name == "assignments":
        progress.record(Path(os_path), {})
