"""The small edits that turn one function into a near neighbour: a sign, an operator, ±1, ...

The search for a student's slip tries them, and so does the test that each check is strict.
"""

import ast
import contextlib
import copy
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Any


class Slip(Enum):
    """What an edit mends, in words that leave the mending to the student. Likeliest first."""

    POWER = "`^` is not a power in Python"
    LIST = "a Python list is used in arithmetic, as if it were a NumPy array"
    SERIES = "a Series is matched and indexed by its labels, where its positions are meant"
    RETURN = "a `return` is missing, or is in the wrong place"
    IN_PLACE = "an operator such as `+=` changes an array in place, while its old values are needed"
    OFF_BY_ONE = "a position, a count or a limit is off by one"
    SIGN = "a sign is wrong"
    FUNCTION = "it calls a function that is like the right one, but not the same"
    OPTION = "an option of a function, such as `axis` or `ddof`, is wrong or missing"
    VARIABLE = "it uses one variable where another is needed"
    SWAPPED = "two things are in each other's places"
    COMPARISON = "a comparison is not quite the right one"
    BRACKETS = "the operations are done in the wrong order. Look at the brackets"
    OPERATOR = "an arithmetic operator is the wrong one"
    FIXED = "it has a fixed number, where an argument of the function should be"
    EXTRA = "it has a term, a factor or a step that should not be there"
    ABSOLUTE = "something can be negative, and its size alone is needed"
    SQUARE = "a square or a square root is missing"
    ORDER = "a sequence is used in the wrong direction"
    PERCENT = "a percentage is used as if it were a fraction"
    MISSING = "a term, a factor or a step is missing"


@dataclass(frozen=True)
class Edit:
    """Put `new` in the place of what `parent` holds in `field`.

    It `adds` if it only inserts. `argument` names the one that it changes throughout, if any.
    """

    slip: Slip
    line: int
    parent: ast.AST
    field: str
    new: Any
    adds: bool = False
    argument: str = ""

    @contextlib.contextmanager
    def applied(self) -> Iterator[None]:
        old = getattr(self.parent, self.field)
        setattr(self.parent, self.field, self.new)
        try:
            yield
        finally:
            setattr(self.parent, self.field, old)


Replacement = tuple[Slip, ast.AST]
_OPERATORS: dict[type, list[tuple[Slip, type]]] = {
    ast.Add: [(Slip.SIGN, ast.Sub), (Slip.OPERATOR, ast.Mult)],
    ast.Sub: [(Slip.SIGN, ast.Add), (Slip.OPERATOR, ast.Div)],
    ast.Mult: [(Slip.OPERATOR, kind) for kind in (ast.Div, ast.Add, ast.MatMult)],
    ast.Div: [(Slip.OPERATOR, kind) for kind in (ast.Mult, ast.Sub, ast.FloorDiv)],
    ast.FloorDiv: [(Slip.OPERATOR, ast.Div), (Slip.OPERATOR, ast.Mod)],
    ast.Mod: [(Slip.OPERATOR, ast.FloorDiv)],
    ast.Pow: [(Slip.OPERATOR, ast.Mult)],
    ast.MatMult: [(Slip.OPERATOR, ast.Mult)],
    ast.BitXor: [(Slip.POWER, ast.Pow)],
    ast.BitAnd: [(Slip.OPERATOR, ast.BitOr)],
    ast.BitOr: [(Slip.OPERATOR, ast.BitAnd)],
}
_COMPARISONS: dict[type, list[type]] = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
}
_LOOKALIKES = (
    "min max, minimum maximum, argmin argmax, idxmin idxmax, sum mean, mean median, std var, "
    "sum cumsum, cumsum cumprod, floor ceil, sin cos, log log10, log exp, any all, cdf sf, "
    "tile repeat, convolve correlate, zeros ones, aic aicc bic, cov corrcoef, real imag, dot outer"
)
_ALIKE = [group.split() for group in _LOOKALIKES.split(", ")]
_SYMMETRIC = ("min", "max", "minimum", "maximum", "convolve", "polymul", "hypot")
_REMOVABLE = ("abs", "sqrt", "log", "exp", "cumsum", "square", "sorted", "sort", "round", "diff")
_AT_THE_START = {
    Slip.LIST: "__numpy__.array(_) if type(_) is list else _",
    Slip.SERIES: "_.to_numpy()",
    Slip.ABSOLUTE: "abs(_)",
    Slip.ORDER: "_[::-1]",
    Slip.PERCENT: "_ / 100",
}
_WRAPPERS = {
    Slip.ABSOLUTE: ["abs(_)"],
    Slip.SQUARE: ["_ ** 2", "_ ** 0.5"],
    Slip.SIGN: ["-_"],
    Slip.ORDER: ["_[::-1]", "_.T"],
    Slip.MISSING: ["2 * _", "_ / 2", "1 - _", "1 + _", "_ - 1", "_ - __numpy__.mean(_)"]
    + [f"__numpy__.{name}(_)" for name in ("cumsum", "log", "exp")],
}


def edits(function: ast.FunctionDef) -> list[Edit]:
    """Return every edit of the function, likeliest first. Some use the name `__numpy__`."""
    arguments = [argument.arg for argument in function.args.args]
    stored = [n for n in ast.walk(function) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store]
    variables = list(dict.fromkeys([*arguments, *(name.id for name in stored)]))
    found = [*_of_statements(function), *_of_arguments(function, arguments)]
    for parent, field, place, node, counts in _expressions(function):
        changes = [(False, change) for change in _changes(node, counts, variables, arguments)]
        changes += [(True, change) for change in _additions(node, arguments)]
        for adds, (slip, new) in changes:
            _locate(new, node)
            held = getattr(parent, field)
            held = new if place is None else [*held[:place], new, *held[place + 1 :]]
            found.append(Edit(slip, node.lineno, parent, field, held, adds))
    return sorted(found, key=lambda edit: (edit.adds and edit.slip is Slip.SIGN, _rank(edit)))


def _rank(edit: Edit) -> int:
    return list(Slip).index(edit.slip)


def _expressions(
    parent: ast.AST, counts: bool = False
) -> Iterator[tuple[ast.AST, str, int | None, ast.expr, bool]]:
    """Yield each value that is read, where it is held, and whether it is a position or a count."""
    for field, held in ast.iter_fields(parent):
        if field in ("decorator_list", "annotation", "returns", "msg", "exc"):
            continue
        is_count = isinstance(parent, ast.Slice) or field == "slice"
        is_count |= field == "args" and _name(parent) in ("range", "arange", "zeros", "enumerate")
        is_count |= counts and isinstance(parent, ast.Tuple)
        for place, node in enumerate(held) if isinstance(held, list) else [(None, held)]:
            if not isinstance(node, ast.AST) or _name(node) == "print":
                continue
            is_read = not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
            is_holder = field == "func" or (isinstance(parent, ast.Attribute) and _is_module(node))
            if isinstance(node, ast.expr) and is_read and not is_holder:
                yield parent, field, place, node, is_count
            yield from _expressions(node, is_count)


def _changes(
    node: ast.expr, counts: bool, variables: list[str], arguments: list[str]
) -> Iterator[Replacement]:
    """Yield what could stand in the node's place, without being longer."""
    is_whole = isinstance(node, ast.Constant) and type(node.value) is int
    if is_whole or (counts and not isinstance(node, ast.Slice | ast.Tuple | ast.Constant)):
        yield from ((Slip.OFF_BY_ONE, _fill(form, node)) for form in ("_ + 1", "_ - 1"))
    match node:
        case ast.Constant(value=bool(value)):
            yield Slip.OPTION, ast.Constant(not value)
        case ast.Constant(value=int() | float()):
            yield from ((Slip.FIXED, ast.Name(name, ast.Load())) for name in arguments)
        case ast.Name(id=name):
            others = variables if name in variables else arguments
            yield from ((Slip.VARIABLE, _with(node, id=v)) for v in others if v != name)
        case ast.UnaryOp(op=ast.USub() | ast.Not() | ast.Invert(), operand=operand):
            yield Slip.SIGN, operand
        case ast.BinOp():
            yield from _of_arithmetic(node)
        case ast.BoolOp(op=op):
            yield Slip.OPERATOR, _with(node, op=ast.Or() if type(op) is ast.And else ast.And())
        case ast.Compare(ops=[first, *rest]):
            for other in _COMPARISONS.get(type(first), []):
                yield Slip.COMPARISON, _with(node, ops=[other(), *rest])
        case ast.Call():
            yield from _of_a_call(node)
        case ast.Attribute(attr=name, value=value):
            yield from ((Slip.FUNCTION, _with(node, attr=other)) for other in _alike(name))
            yield from [(Slip.EXTRA, value)] if name == "T" else []
        case ast.Tuple(elts=items) | ast.List(elts=items):
            yield from ((Slip.SWAPPED, _with(node, elts=order)) for order in _swaps(items))
        case ast.IfExp(body=body, orelse=orelse):
            yield Slip.SWAPPED, _with(node, body=orelse, orelse=body)
        case ast.Subscript(value=value, slice=ast.Slice(step=step)):
            yield Slip.ORDER if isinstance(step, ast.UnaryOp) else Slip.EXTRA, value
        case ast.Slice(lower=lower, upper=upper):
            yield from [] if lower else [(Slip.OFF_BY_ONE, _with(node, lower=ast.Constant(1)))]
            yield from [] if upper else [(Slip.OFF_BY_ONE, _with(node, upper=ast.Constant(-1)))]
            yield from [(Slip.SWAPPED, _with(node, lower=upper, upper=lower))] if lower else []


def _of_arithmetic(node: ast.BinOp) -> Iterator[Replacement]:
    left, op, right = node.left, node.op, node.right
    for slip, other in _OPERATORS.get(type(op), []):
        if slip is Slip.POWER:  # `^` binds more loosely than `**`, so the text is read again.
            text = ast.unparse(node).replace("^", "**")
            yield slip, ast.parse(text, mode="eval").body
        else:
            yield slip, _with(node, op=other())
    if isinstance(op, ast.Mult) and isinstance(right, ast.Constant):
        yield Slip.OPERATOR, _with(node, op=ast.Pow())
    if isinstance(op, ast.Sub | ast.Div | ast.MatMult | ast.Mod):
        yield Slip.SWAPPED, _with(node, left=right, right=left)
    is_one = isinstance(op, ast.Add | ast.Sub) and getattr(right, "value", None) == 1
    yield Slip.OFF_BY_ONE if is_one else Slip.EXTRA, left
    if isinstance(op, ast.Add | ast.Mult):
        yield Slip.EXTRA, right
    if isinstance(left, ast.BinOp) and not _associate(left.op, op):
        yield Slip.BRACKETS, _with(left, right=_with(node, left=left.right))
    if isinstance(right, ast.BinOp) and not _associate(op, right.op):
        yield Slip.BRACKETS, _with(right, left=_with(node, right=right.left))


def _associate(first: ast.operator, second: ast.operator) -> bool:
    """Whether brackets make no difference to `a first b second c`."""
    same = {ast.Add: (ast.Add, ast.Sub), ast.Mult: (ast.Mult, ast.Div), ast.MatMult: (ast.MatMult,)}
    return isinstance(second, same.get(type(first), ()))


def _of_a_call(node: ast.Call) -> Iterator[Replacement]:
    name, field = _name(node), "id" if isinstance(node.func, ast.Name) else "attr"
    for other in _alike(name):
        yield Slip.FUNCTION, _with(node, func=_with(node.func, **{field: other}))
    if name not in _SYMMETRIC:
        yield from ((Slip.SWAPPED, _with(node, args=order)) for order in _swaps(node.args))
    if name in _REMOVABLE:
        is_method = isinstance(node.func, ast.Attribute) and not _is_module(node.func.value)
        for inner in [node.func.value] if is_method else node.args[:1]:  # type: ignore[attr-defined]
            yield Slip.EXTRA, inner
    for keyword in node.keywords:
        yield Slip.OPTION, _with(node, keywords=[k for k in node.keywords if k is not keyword])


def _additions(node: ast.expr, arguments: list[str]) -> Iterator[Replacement]:
    """Yield the node with something put around it."""
    if isinstance(node, ast.Call) and _name(node) in ("std", "var", "cov", "mean", "sum"):
        for name, value in [("ddof", 0), ("ddof", 1), ("axis", 0), ("axis", 1)]:
            option = ast.keyword(name, ast.Constant(value))
            yield Slip.OPTION, _with(node, keywords=[*node.keywords, option])
    if isinstance(node, ast.Name | ast.Call | ast.BinOp | ast.Subscript | ast.Attribute):
        for slip, forms in _WRAPPERS.items():
            yield from ((slip, _fill(form, node)) for form in forms)
    if isinstance(node, ast.Call | ast.BinOp | ast.Subscript):
        for form in (f"_ {sign} {name}" for name in arguments for sign in "*/+-"):
            yield Slip.MISSING, _fill(form, node)


def _of_arguments(function: ast.FunctionDef, arguments: list[str]) -> Iterator[Edit]:
    """Yield the edits that change an argument once, for all of its uses."""
    for name in arguments:
        for slip, form in _AT_THE_START.items():
            value = _fill(form, ast.Name(name, ast.Load()))
            _locate(first := ast.Assign([ast.Name(name, ast.Store())], value), function)
            yield Edit(slip, function.lineno, function, "body", [first, *function.body], True, name)


def _of_statements(function: ast.FunctionDef) -> Iterator[Edit]:
    for parent in ast.walk(function):
        body = parent.body if isinstance(parent, ast.FunctionDef | ast.For | ast.While) else []
        for place, node in enumerate(body):
            for slip, new in _statement_changes(node, is_last=node is function.body[-1]):
                for statement in new:
                    _locate(statement, node)
                line = new[-1].lineno if slip is Slip.RETURN else node.lineno
                changed = [*body[:place], *new, *body[place + 1 :]]
                yield Edit(slip, line, parent, "body", changed, adds=slip is Slip.IN_PLACE)


def _statement_changes(node: ast.stmt, is_last: bool) -> Iterator[tuple[Slip, list[ast.stmt]]]:
    match node:
        case ast.AugAssign(target=target, op=op, value=value):
            for slip, other in _OPERATORS.get(type(op), []):
                yield slip, [_with(node, op=other())]
            yield Slip.OPERATOR, [ast.Assign([target], value)]
            if isinstance(target, ast.Name):
                old = ast.Name(target.id, ast.Load())
                yield Slip.IN_PLACE, [ast.Assign([target], ast.BinOp(old, op, value))]
        case ast.For(body=[*body, ast.Return() as last]) if body:
            yield Slip.RETURN, [_with(node, body=body), last]
        case ast.Expr(value=value) if is_last and _name(value) != "print":
            yield Slip.RETURN, [ast.Return(value)]
        case ast.Assign(targets=[ast.Name()], value=value) if is_last:
            yield Slip.RETURN, [ast.Return(value)]
        case ast.Assign(targets=[target], value=value) if not isinstance(target, ast.Tuple):
            yield Slip.OPERATOR, [ast.AugAssign(target, ast.Add(), value)]  # type: ignore[arg-type]


def _name(node: ast.AST) -> str:
    """The name of the function that a call calls."""
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", None) or getattr(function, "attr", "")


def _is_module(node: ast.AST) -> bool:
    while isinstance(node, ast.Attribute):
        node = node.value
    return getattr(node, "id", "") in ("np", "pd", "anp", "math", "tslab", "stats", "scipy", "plt")


def _alike(name: str) -> list[str]:
    return [other for group in _ALIKE if name in group for other in group if other != name]


def _swaps(items: list[ast.expr]) -> Iterator[list[ast.expr]]:
    for i in range(len(items) - 1):
        if ast.dump(items[i]) != ast.dump(items[i + 1]):
            yield [*items[:i], items[i + 1], items[i], *items[i + 2 :]]


def _with(node: Any, **fields: Any) -> Any:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _fill(form: str, node: ast.expr) -> ast.expr:
    """Return the expression `form`, with the node in place of each `_`."""

    class Filling(ast.NodeTransformer):
        def visit_Name(self, name: ast.Name) -> ast.expr:
            return node if name.id == "_" else name

    return Filling().visit(ast.parse(form, mode="eval").body)


def _locate(new: ast.AST, old: ast.AST) -> None:
    if not hasattr(new, "lineno"):
        ast.copy_location(new, old)
    ast.fix_missing_locations(new)
