"""Turn the course's notebooks into the sources of the book's pages."""

from nbformat import NotebookNode

from tslab.base.cells import Cell

WIDGET = "application/vnd.jupyter.widget-view+json"


def lesson_page(notebook: NotebookNode) -> NotebookNode:
    """Give an executed lesson's figures their alt text, and leave each slider's still picture."""
    for cell in notebook.cells:
        if "alt" in cell.metadata:
            cell.metadata["mystnb"] = {"image": {"alt": cell.metadata["alt"]}}
        if cell.metadata.get("jupyter", {}).get("source_hidden"):
            cell.metadata["tags"] = ["hide-input"]
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    return notebook


def problem_page(notebook: NotebookNode) -> NotebookNode:
    """Keep the statements of a released problem set, and the code that they refer to."""
    notebook.cells = [cell for cell in notebook.cells if _is_statement(Cell.of(cell))]
    return notebook


def with_buttons(notebook: NotebookNode, buttons: list[str]) -> NotebookNode:
    """Put a row of buttons, which are HTML, below the notebook's title."""
    for cell in [cell for cell in notebook.cells if cell.cell_type == "markdown"][:1]:
        cell.source = below_title(cell.source, buttons)
    return notebook


def below_title(markdown: str, buttons: list[str]) -> str:
    if not buttons:
        return markdown
    title, _, rest = markdown.partition("\n")
    return f'{title}\n\n<p class="editions">{" ".join(buttons)}</p>\n\n{rest}'


def contents(parts: dict[str, list[str]]) -> str:
    """Return the tables of contents that set the order of the pages, one for each part."""
    return "".join(
        "\n```{toctree}\n:hidden:\n" + f":caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
        for caption, pages in parts.items()
        if pages
    )


def _is_statement(cell: Cell) -> bool:
    return cell.is_locked and not cell.is_test and cell.id != "closing"
