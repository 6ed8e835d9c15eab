"""Rewrite a function so that each loop, call and operation first asks a `budget.Budget`."""

import ast
import copy
from typing import Any

BUDGET = "__budget__"
_OPERATORS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
    ast.MatMult: "matmul",
    ast.LShift: "lshift",
    ast.RShift: "rshift",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
    ast.Eq: "eq",
    ast.NotEq: "ne",
}
_PLACE: dict[str, Any] = {"lineno": 1, "col_offset": 0}


def guarded(node: Any) -> Any:
    """Return a guarded copy of a tree. It needs the global name `BUDGET`."""
    if type(node) is list:
        return [guarded(item) for item in node]
    if isinstance(node, ast.Name | ast.Constant) or not getattr(node, "_fields", ()):
        return node
    fields = {name: guarded(held) for name, held in ast.iter_fields(node)}
    return _guard(type(node)(**fields, **(_PLACE if node._attributes else {})))


def _guard(node: Any) -> ast.AST:
    """Guard a new node, whose children are guarded already."""
    match node:
        case ast.Call():
            return _ask("call", node.func, *node.args, keywords=node.keywords)
        case ast.BinOp():
            return _operation(_OPERATORS[type(node.op)], node.left, node.right)
        case ast.Compare(ops=[op], comparators=[right]) if type(op) in _OPERATORS:
            return _operation(_OPERATORS[type(op)], node.left, right)
        case ast.Compare(ops=[ast.In() | ast.NotIn()], comparators=[right]):
            node.left, node.comparators = _ask("read", node.left), [_ask("read", right)]
        case ast.Compare(ops=[_, _, *_]):
            chain = zip([node.left, *node.comparators], node.ops, node.comparators, strict=False)
            pairs: list[Any] = [_guard(ast.Compare(a, [op], [b], **_PLACE)) for a, op, b in chain]
            return ast.BoolOp(ast.And(), pairs, **_PLACE)
        case ast.AugAssign(target=target):
            old = copy.copy(target)
            old.ctx = ast.Load()
            new = _operation("i" + _OPERATORS[type(node.op)], old, node.value)
            return ast.Assign([target], new, **_PLACE)
        case ast.Subscript():
            node.slice = _ask("index", node.slice)
        case ast.Slice():
            limits = [each or ast.Constant(None, **_PLACE) for _, each in ast.iter_fields(node)]
            return _ask("slice", *limits)
        case ast.Assign(targets=[ast.Name()]):
            pass
        case ast.Assign() | ast.FormattedValue() | ast.Starred(ctx=ast.Load()):
            node.value = _ask("read", node.value)
        case ast.For() | ast.While() | ast.ExceptHandler():
            node.body.insert(0, ast.Expr(_ask("step"), **_PLACE))
        case ast.comprehension():
            node.ifs.insert(0, _ask("step"))
    return node


def _operation(name: str, left: ast.expr, right: ast.expr) -> ast.Call:
    return _ask("operate", ast.Constant(f"__{name}__", **_PLACE), left, right)


def _ask(method: str, *args: ast.expr, keywords: list[ast.keyword] | None = None) -> ast.Call:
    function = ast.Attribute(ast.Name(BUDGET, ast.Load(), **_PLACE), method, ast.Load(), **_PLACE)
    return ast.Call(function, list(args), keywords or [], **_PLACE)
