"""What can be learnt from a cell's code without running it."""

import ast
import re
import threading
import warnings
from collections.abc import Collection

_MAGIC = re.compile(r"^([ \t]*)[%!].*$", re.MULTILINE)
_DEFINITION = re.compile(r"^(?:(?:def|class) +(\w+)|(\w+) *=(?!=))", re.MULTILINE)
_LONGEST = 200_000
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
# Neither the warning filters nor Python 3.11's parser may be used by two threads at once.
_parsing = threading.Lock()


def parse(source: str) -> ast.Module | None:
    """Return the syntax tree of a cell, without its magics, or None if it would not compile."""
    if len(source) > _LONGEST:
        return None
    with _parsing, warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        for text in (source, _MAGIC.sub(r"\1pass", source)):
            try:
                compile(text, "<cell>", "exec", dont_inherit=True)
                return ast.parse(text)
            except (SyntaxError, ValueError, RecursionError, MemoryError):
                continue
    return None


def defined(source: str) -> set[str]:
    """Return the names that unindented lines define, even in a cell that has a syntax error."""
    return {function or variable for function, variable in _DEFINITION.findall(source)}


def definitions(source: str, names: Collection[str]) -> dict[str, str]:
    """Return the cell's last definition of each of the names, without comments or layout."""
    tree = parse(source)
    if tree is None:
        return dict.fromkeys(defined(source) & {*names}, source)
    return {name: ast.dump(s) for s in tree.body for name in bound(s) if name in names}


def additions(source: str, original: str, *, assignments: bool) -> str:
    """Return the imports and definitions, and perhaps assignments, of names that are new."""
    tree, known = parse(source), bound(parse(original))
    kinds = (ast.Import, ast.ImportFrom, *_SCOPES, *([ast.Assign] if assignments else []))
    new = []
    for statement in tree.body if tree else ():
        names = bound(statement)
        is_import = isinstance(statement, ast.Import | ast.ImportFrom)
        if isinstance(statement, kinds) and names - known and (is_import or not names & known):
            new.append(ast.get_source_segment(source, statement) or "")
    return "\n".join(new)


def bound(node: ast.AST | None) -> set[str]:
    """Return the global names that the code assigns, defines or imports."""
    if node is None or isinstance(node, ast.comprehension | ast.Lambda):
        return set()
    if isinstance(node, _SCOPES):
        return {node.name}
    if isinstance(node, ast.alias):
        return {(node.asname or node.name).partition(".")[0]}
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        return {node.id}
    return set().union(*map(bound, ast.iter_child_nodes(node)))


def used(tree: ast.AST | None) -> set[str]:
    """Return the names that the code reads."""
    nodes = ast.walk(tree) if tree else ()
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}


def is_check(tree: ast.Module | None) -> bool:
    """Whether the cell is only imports and `with check.exercise(...)`, and so leaves no state."""
    body = [s for s in tree.body if not isinstance(s, ast.Import | ast.ImportFrom)] if tree else []
    return bool(body) and all(
        isinstance(s, ast.With) and "check.exercise(" in ast.unparse(s.items[0]) for s in body
    )


def says(tree: ast.AST | None, text: str) -> bool:
    """Whether the text is a string written in the code; an f-string's gaps may hold a little."""
    for node in ast.walk(tree) if tree else ():
        if isinstance(node, ast.Constant) and node.value == text:
            return True
        if isinstance(node, ast.JoinedStr):
            parts = [str(p.value) if isinstance(p, ast.Constant) else None for p in node.values]
            pattern = "".join(".{0,24}" if p is None else re.escape(p) for p in parts)
            if sum(len(p or "") for p in parts) >= 20 and re.fullmatch(pattern, text):
                return True
    return False
