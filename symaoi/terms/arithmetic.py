"""Reading plain arithmetic such as `3/10`, `0.3` or `1 - p`, without running it as Python."""

import ast
import operator
import re
from collections.abc import Iterable

import sympy as sp

from symaoi.errors import InputError

_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_SPELLINGS = {"−": "-", "·": "*", "×": "*", "^": "**", "λ": "lambda", "μ": "mu", "µ": "mu", "γ": "gamma"}


def arithmetic(text: str, known: Iterable[sp.Symbol] = ()) -> sp.Expr:
    """Numbers, names, + - * / and whole powers. A name means the symbol of that name in `known`, or a new one."""
    symbols = {symbol.name: symbol for symbol in known}
    source = text.strip().translate(str.maketrans(_SPELLINGS))  # type: ignore[arg-type]
    source = re.sub(r"(?<![\w.])0+(?=\d)", "", re.sub(r"\blambda\b", "lambda_", source))

    def value(node: ast.expr) -> sp.Expr:
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            digits = ast.get_source_segment(source, node) or ""
            if re.fullmatch(r"[\d.]+([eE][-+]?\d{1,2})?", digits):
                return sp.Rational(digits)
        elif isinstance(node, ast.Name) and node.id.lower() not in ("inf", "nan", "infinity"):
            name = "lambda" if node.id == "lambda_" else node.id
            return symbols.get(name) or sp.Symbol(name)
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
            return -value(node.operand) if isinstance(node.op, ast.USub) else value(node.operand)
        elif isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
            return _OPERATORS[type(node.op)](value(node.left), value(node.right))
        elif isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            base, power = value(node.left), value(node.right)
            if power.is_Integer and abs(power) <= 100 and len(str(base)) <= 40:
                return base**power
        raise SyntaxError

    try:
        result = value(ast.parse(source, mode="eval").body)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        raise InputError(f"cannot read {text.strip()[:60]!r}; write a number such as 0.3 or 3/10, or a name") from None
    if result.has(sp.zoo, sp.nan):
        raise InputError(f"{text.strip()} divides by 0")
    return result
