"""Settings that make nbgrader's commands and Formgrader's buttons safe on a class folder."""

from pathlib import Path
from typing import Any

import nbformat
from nbconvert.exporters import Exporter
from nbconvert.preprocessors import Preprocessor
from nbformat import NotebookNode
from traitlets import Bool, Unicode
from traitlets.config import Config

from tslab.base import markdown
from tslab.classroom.pages import feedback
from tslab.classroom.records import assignments
from tslab.classroom.records.folder import ClassFolder
from tslab.classroom.records.gradebook import open_gradebook
from tslab.classroom.records.reconciling import Records
from tslab.classroom.releases import nbgrader_course, student_copy

Resources = dict[str, Any]


def configure(config: Config, config_file: str) -> None:
    """Called by a class's `nbgrader_config.py`. The folder can be moved or renamed."""
    folder = ClassFolder.open(Path(config_file).parent)
    config.CourseDirectory.root = str(folder.root)
    config.CourseDirectory.course_id = folder.course_id
    config.CourseDirectory.ignore = [
        *(".ipynb_checkpoints", "*.pyc", "__pycache__", "feedback"),
        *("*attempts*.py*", "other_files", ".receipt.json", ".number", nbgrader_course.COPY_FILE),
    ]
    config.Exchange.root = str(folder.exchange.parent)
    config.Execute.timeout = 180
    config.Release.class_folder = config.FeedbackPage.class_folder = str(folder.root)
    config.GenerateAssignment.preprocessors = [f"{__name__}.Release"]
    config.GenerateFeedback.preprocessors = []
    config.GenerateFeedback.exporter_class = f"{__name__}.FeedbackPage"
    config.HTMLExporter.preprocessors = [f"{__name__}.Disarm"]
    config.HTMLExporter.extra_template_paths = [str(Path(feedback.__file__).with_name("templates"))]
    config.HTMLExporter.template_file = "formgrade.html.j2"
    config.FormgradeExtension.debug = False


class Release(Preprocessor):
    """Makes Generate do what `tslab release` does."""

    enabled = Bool(True)
    class_folder = Unicode().tag(config=True)

    def preprocess(self, nb: NotebookNode, resources: Resources) -> tuple[NotebookNode, Resources]:
        folder = ClassFolder.open(Path(self.class_folder))
        master = folder.master(resources["nbgrader"]["assignment"])
        if resources["nbgrader"]["notebook"] != master.notebook_name:
            return nb, resources  # one of the assignment's files
        with folder.locked(), open_gradebook(folder) as gradebook:
            for warning in assignments.record_cells(folder, gradebook, master):
                self.log.warning(warning)
        return student_copy.student_notebook(master), resources


class FeedbackPage(Exporter):
    """Makes Generate Feedback write tslab's page. nbgrader's own shows the hidden tests."""

    class_folder = Unicode().tag(config=True)

    def from_filename(self, filename: str, resources: Any = None, **_: Any) -> tuple[Any, Any]:
        folder = ClassFolder.open(Path(self.class_folder))
        name, student = resources["nbgrader"]["assignment"], resources["nbgrader"]["student"]
        with open_gradebook(folder) as gradebook:
            records = Records(folder, gradebook, name)
            page = feedback.page(records, records.standing(student))
        return page.decode(), resources | {"output_extension": ".html"}


class Disarm(Preprocessor):
    """Keeps a submission's HTML and scripts from running in the instructor's Formgrader."""

    def preprocess_cell(
        self, cell: NotebookNode, resources: Resources, index: int
    ) -> tuple[NotebookNode, Resources]:
        cell.metadata = nbformat.from_dict(
            {k: v for k, v in cell.metadata.items() if k == "nbgrader"}
        )
        cell.id = f"cell-{index}"
        if cell.cell_type != "code":
            # One line of HTML passes through Formgrader's own Markdown unchanged.
            shown = markdown.to_html(cell.source, attachments=cell.pop("attachments", None))
            cell.cell_type, cell.source = (
                "markdown",
                "<div>" + shown.replace("\n", "&#10;") + "</div>",
            )
        for output in cell.get("outputs", []):
            if "data" in output:
                output.metadata = NotebookNode()
                output.data = NotebookNode(
                    (kind, data)
                    for kind, data in output.data.items()
                    if kind == "text/plain" or markdown.is_picture(kind, data)
                )
        return cell, resources
