"""What can be learnt from a cell's code without running it."""

import ast
import functools
import re
import threading
import warnings
from collections.abc import Collection, Iterable

_MAGIC = re.compile(r"^([ \t]*)[%!].*$", re.MULTILINE)
_DEFINITION = re.compile(r"^(?:(?:def|class) +(\w+)|(\w+) *=(?!=))", re.MULTILINE)
_LONGEST = 200_000
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
# Neither the warning filters nor Python 3.11's parser may be used by two threads at once.
_parsing = threading.Lock()


@functools.lru_cache(maxsize=256)
def parse(source: str) -> ast.Module | None:
    """Return the syntax tree of a cell, without its magics, or None if it would not compile."""
    if len(source) > _LONGEST:
        return None
    with _parsing, warnings.catch_warnings(action="ignore", category=SyntaxWarning):
        for text in (source, _MAGIC.sub(r"\1pass", source)):
            try:
                compile(text, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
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
    return {n.id for n in _nodes(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}


@functools.lru_cache(maxsize=256)
def used_in_functions(tree: ast.AST | None) -> set[str]:
    """Return the names that the code's functions read, whenever they are called."""
    kinds = (*_SCOPES, ast.Lambda)
    return set[str]().union(*(used(node) for node in _nodes(tree) if isinstance(node, kinds)))


@functools.lru_cache(maxsize=256)
def imported(tree: ast.AST | None) -> set[str]:
    """Return the top-level names of the modules that the code imports."""
    names = [n.module or "" for n in _nodes(tree) if isinstance(n, ast.ImportFrom)]
    names += [alias.name for n in _nodes(tree) if isinstance(n, ast.Import) for alias in n.names]
    return {name.partition(".")[0] for name in names}


def says(source: str, text: str) -> bool:
    """Whether the text is a string written in the code; an f-string's gaps may hold a little."""
    for node in _nodes(parse(source)):
        if isinstance(node, ast.Constant) and node.value == text:
            return True
        if isinstance(node, ast.JoinedStr):
            parts = [str(p.value) if isinstance(p, ast.Constant) else None for p in node.values]
            pattern = "".join(".{0,24}" if p is None else re.escape(p) for p in parts)
            if sum(len(p or "") for p in parts) >= 20 and re.fullmatch(pattern, text):
                return True
    return False


def _nodes(tree: ast.AST | None) -> Iterable[ast.AST]:
    return ast.walk(tree) if tree else ()
