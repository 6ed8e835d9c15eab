"""HTML pages that need no network and run no script: feedback, and the class report."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from tslab.classroom.pages import cells

_templates = Environment(
    loader=PackageLoader(__name__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["points"] = lambda score: "–" if score is None else f"{round(score, 2):g}"
_templates.globals.update(
    show=cells.show, prose=cells.prose, inline=cells.inline, as_typed=cells.as_typed
)


def render(template: str, **values: object) -> bytes:
    return _templates.get_template(template).render(**values).encode(errors="replace")
