"""The kernel's terms as SymPy expressions again, for people to read."""

from functools import lru_cache
from typing import Any

import sympy as sp

from symaoi import terms
from symaoi.kernel.models import model_of, plain_name
from symaoi.kernel.operators import BINDERS, RELATIONS, TRANSFORMS
from symaoi.kernel.term import ONE, ZERO, Term, body_at, eq
from symaoi.terms.laws import FAMILIES

_FUNCTIONS = {"exp": sp.exp, "log": sp.log, "factorial": sp.factorial, "binomial": sp.binomial}
_FUNCTIONS |= {
    "gamma": sp.gamma,
    "copies": lambda x, n, *k: terms.OrderStatistic(x, k[0], n) if k else terms.RandomSum(x, n),
}
_RELATIONS = {"le": sp.Le, "lt": sp.Lt, "eq": sp.Eq, "ne": sp.Ne}


@lru_cache(maxsize=10_000)
def outward(node: Term) -> Any:
    if node.op == "quantity" and node.unknown.name is None:
        return sp.Symbol("model")
    if node.op in ("quantity", "rv", "call") and model_of(node):
        return outward(plain_name(node))
    op = node.op
    if op == "num":
        return sp.Rational(node.number.numerator, node.number.denominator)
    if op in ("sym", "bound"):
        return node.symbol if op == "sym" else sp.Symbol(node.bound.name)
    if op in BINDERS:
        return _binder(node)
    if op == "if":
        return _choice(node)
    if op == "given":
        return _conditional(node)
    if op == "exists":
        return outward(eq(node.source, node.source))
    if op in ("forall", "jump"):
        return outward(node.statement if op == "forall" else node.body)
    args = [outward(arg) for arg in node.args]
    if op == "rv":
        name, least, family, whole = node.law
        others = {"any": terms.RandomVariable if whole else terms.RealVariable, "finite": terms.Finite}
        return (others | FAMILIES)[family]._make(name, least, tuple(args))
    if op == "add":
        return sp.Add(*args)
    if op == "mul":
        return _product(args)
    if op == "pow":
        return _power(*args)
    if op in _FUNCTIONS:
        return _FUNCTIONS[op](*args)
    if op == "floor":
        return -sp.ceiling(-args[0]) if args[0].could_extract_minus_sign() else sp.floor(args[0])
    if op in RELATIONS:
        turned = op[0] == "l" and args[0].is_number
        relation = _RELATIONS[op](*args, evaluate=False)
        return relation.reversed if turned else relation
    if op in ("and", "or"):
        return (sp.And if op == "and" else sp.Or)(*args)
    if op == "E":
        return terms.P(args[0].args[0]) if isinstance(args[0], terms.Indicator) else terms.E(args[0])
    if op in TRANSFORMS:
        return (terms.pgf if op == "pgf" else terms.laplace)(args[0], args[1], node.order)
    if op == "call":
        return _call(*node.function, args)
    if op == "other":
        return node.foreign if isinstance(node.foreign, sp.Basic) else node.foreign(*args)
    if op == "group":
        return sp.Tuple(*args) if len(args) > 1 else args[0]
    return sp.Basic.__new__(terms.Independent, *args) if op == "independent" else {"pi": sp.pi, "oo": sp.oo}[op]


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """A number whose digits would fill a book is given roughly, and a tower is left as it is."""
    if base.is_number and exponent.is_number and base not in (1, -1):
        if exponent.has(sp.Float) or any(abs(each.p) > 10**100 for each in exponent.atoms(sp.Rational)):
            return sp.Pow(base, exponent, evaluate=False)
        if base.is_Rational and exponent.is_Rational and abs(exponent) > 1000:
            return sp.Pow(base, exponent, evaluate=False).evalf(20)
    return sp.Pow(base, exponent, evaluate=not ((base.is_number or base.is_Symbol) and base.is_zero))


def _product(args: list[sp.Expr]) -> sp.Expr:
    """SymPy would multiply a number into a lone bracket."""
    result = sp.Mul(*args)
    numbers = sp.Mul(*(arg for arg in args if arg.is_Rational))
    rest = sp.Mul(*(arg for arg in args if not arg.is_Rational))
    return sp.Mul(numbers, rest, evaluate=False) if rest.is_Add and numbers not in (0, 1, -1) else result


def _choice(node: Term) -> sp.Expr:
    test, a, b = node.test, node.yes, node.no
    if test.op == "le" and {a, b} == set(test.args):
        return (sp.Min if a is test.left else sp.Max)(outward(a), outward(b), evaluate=False)
    if b is ZERO:
        indicator = terms.Indicator(outward(test))
        return indicator if a is ONE else outward(a) * indicator
    other = outward(b)
    rest = other.args if isinstance(other, sp.Piecewise) else [(other, True)]
    return sp.Piecewise((outward(a), outward(test)), *rest, evaluate=False)


def _conditional(node: Term) -> sp.Expr:
    pairs = zip(node.of.members, node.points)
    given = [outward(x) if x is point else sp.Eq(outward(x), outward(point), evaluate=False) for x, point in pairs]
    body = outward(node.body)
    return terms.P(body.args[0], given) if isinstance(body, terms.Indicator) else terms.E(body, given)


def _call(head: Any, orders: tuple[int, ...], args: list[sp.Expr]) -> sp.Expr:
    if not args:
        return sp.Symbol(str(head))
    if not any(orders):
        return head(*args) if isinstance(head, type) else head[tuple(args)]
    if all(arg.is_Symbol for arg in args) and len(set(args)) == len(args):
        return sp.Derivative(head(*args), *((arg, n) for arg, n in zip(args, orders) if n))
    points = [sp.Dummy("z") for _ in args]
    return sp.Subs(sp.Derivative(head(*points), *((x, n) for x, n in zip(points, orders) if n)), points, args)


def _on_range(op: str, body: Any, x: sp.Symbol, over: Any) -> Any:
    if op == "all":
        return terms.ForAll(body, x, over)
    if body.could_extract_minus_sign():
        return -terms.Maximum(-body, x, over) if op == "min" else terms.ArgMax(-body, x, over)
    return (terms.Minimum if op == "min" else terms.ArgMin)(body, x, over)


def _binder(node: Term) -> sp.Expr:
    _, name, integer = node.variable.bound
    taken = {each.symbol.name for each in node.body.free if each.op == "sym"}
    while name in taken:
        name += "'"
    x = sp.Symbol(name, integer=True) if integer else sp.Symbol(name)
    inside = body_at(node, Term("sym", (), x))
    if inside.op == "on":
        return _on_range(node.op, outward(inside.body), x, outward(inside.test))
    body, rest = outward(inside), [outward(arg) for arg in node.args[2:]]
    if node.op == "root":
        return terms.Root(body, x, *rest)
    if node.op in ("sum", "product", "integral"):
        made = sp.Expr.__new__(getattr(sp, node.op.title()), body, sp.Tuple(x, *rest))
        made.is_commutative = True
        return made
    if node.op == "limit":
        return sp.Limit(body, x, rest[0], "+" if node.side > 0 else "-")
    if node.op == "opaque":
        return node.foreign(body, x, *rest)
    body = sp.Derivative(body, x) if node.op == "slope" else body
    return body if rest[0] == x else sp.Subs(body, x, rest[0])
