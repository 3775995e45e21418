"""What is known of each kind of atom, beyond its being a real number."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from mpmath import iv, libmp

from symaoi.kernel.refusals import Refused, check
from symaoi.kernel.term import ONE, Term, eq, le, lifted, lt, make, ne, negation, some, term

if TYPE_CHECKING:
    from symaoi.kernel.context import Context


def _if(*conditions: Term) -> Term:
    """The last condition holds where all the others do."""
    return some([*map(negation, conditions[:-1]), conditions[-1]])


def about(c: "Context", a: Term) -> Iterator[Term]:
    op, args = a.op, a.args
    if op in ("pi", "exp", "log", "pow") and a.ops <= _NUMERIC:
        low, high = enclosure(a, 100)
        yield from (le(low, a), le(a, high))
    if op == "rv":
        yield le(a.data[1], a)
        if a.data[2] == "finite":
            yield some(eq(a, value) for value in args[::2])
    elif op == "floor":
        size = c.normal(args[0]).denominator.term
        size = size if c.holds(lt(0, size)) else ONE
        yield from (le(a * size, args[0] * size), lt(args[0] * size, (a + 1) * size))
        yield from (some([lt(args[0], n), le(n, a)]) for n in (0, 1))
        yield from (some([le(n, args[0]), le(a, n - 1)]) for n in (0, 1))
    elif op == "factorial":
        yield from (le(1, a), le(args[0], a), _if(le(args[0], 1), eq(a, 1)))
    elif op == "exp":
        x = args[0]
        yield from (lt(0, a), le(x + 1, a), le(a * (ONE - x), 1), _if(ne(x, 0), lt(x + 1, a)))
        yield _if(ne(x, 0), lt(a * (ONE - x), 1))
    elif op == "log":
        x = args[0]
        yield from (le(a, x - 1), le(x - 1, a * x), _if(ne(x, 1), lt(a, x - 1)))
    elif op == "pow":
        yield from _power(a, *args)
        for bound in (each for each in c.hypotheses if each.op in ("le", "lt") and args[1] in each.args):
            for e in (each for each in bound.args if each.op == "num" and abs(each.data) > 1 and not args[0].free):
                yield _if(lt(0, args[0]), le(0, (a - args[0] ** e) * (args[0] - 1) * (args[1] - e)))
                yield _if(eq(args[1], e), eq(a, args[0] ** e))
    elif op == "pgf":
        yield from _generating(a, args[0].data[1], args[1], a.data)
    elif op == "E":
        yield from _bounds(c.plain, a, args[0], [(le, 1, True), (lt, 0, True), (le, 0, True)])
        yield from _bounds(c.plain, a, args[0], [(le, 0, False), (lt, 1, False), (le, 1, False)])
    elif op == "sum":
        _, body, inner = c.plain.open(a)
        yield from _bounds(inner, a, body, [(le, 0, True), (le, 0, False)])
    if op in ("exp", "pow"):  # A root, raised to its degree.
        degree = max((k.denominator for k, _ in c.normal(args[-1]).monomials()), default=1)
        if 1 < degree <= 12:
            yield eq(a**degree, a.with_args([*args[:-1], args[-1] * degree]))


def _power(a: Term, b: Term, e: Term) -> list[Term]:
    """The normal form makes such an atom only where b ≠ 0."""
    if b is term(-1):
        return [some([eq(a, 1), eq(a, -1)]), _if(eq(e, 0), eq(a, 1))]
    plus = lt(0, b)
    return [
        ne(a, 0),
        _if(plus, lt(0, a)),
        _if(eq(e, 0), eq(a, 1)),
        _if(plus, eq(b, 1), eq(a, 1)),
        _if(plus, ne(b, 1), ne(e, 0), lt(0, (a - 1) * (b - 1) * e)),
        _if(plus, le(1, e), le(0, (a - b) * (b - 1))),
        _if(plus, le(e, 1), le((a - b) * (b - 1), 0)),
        _if(plus, ne(b, 1), ne(e, 1), ne(a, b)),
        _if(le(-1, b), le(b, 1), le(0, e), le(a * a, 1)),
    ]


def _generating(a: Term, start: int, z: Term, order: int) -> list[Term]:
    """The normal form makes such an atom only where |z| ≤ 1."""
    known = [_if(le(0, z), le(0, a))] + [_if(lt(0, z), lt(0, a))] * (order <= start)
    if order == 0:
        known += [le(-1, a), le(a, 1), _if(eq(z, 1), eq(a, 1))] + [_if(le(0, z), le(a, z))] * start
    return known


def _bounds(c: "Context", a: Term, body: Term, candidates: list) -> Iterator[Term]:
    """The first bound that holds of `body` at every point, said of `a`."""
    for relation, number, below in candidates:
        if c.holds(lifted(relation(number, body) if below else relation(body, number))):
            yield relation(number, a) if below else relation(a, number)
            return


_NUMERIC = frozenset(["num", "pi", "add", "mul", "pow", "exp", "log"])


def enclosure(node: Term, bits: int) -> tuple[Fraction, Fraction]:
    """Bounds on a term with no symbols, rounded outward."""

    def value(node: Term) -> iv.mpf:
        if node.op == "num":
            return iv.mpf(node.data.numerator) / node.data.denominator
        if node.op == "pow" and node.args[1].op == "num" and node.args[1].data.denominator == 1:
            return value(node.args[0]) ** int(node.args[1].data)
        if node.op == "pow":
            return value(make("exp", node.args[1] * make("log", node.args[0])))
        parts = [value(arg) for arg in node.args]
        if node.op in ("add", "mul"):
            return (iv.fsum if node.op == "add" else iv.fprod)(parts)
        check(node.op != "exp" or abs(parts[0]).b < 10**5, "{} is too large", node)
        check(node.op != "log" or parts[0].a > 0, "{} may be undefined", node)
        return +iv.pi if node.op == "pi" else getattr(iv, node.op)(parts[0])

    check(node.ops <= _NUMERIC, "{} is not a number", node)
    saved, iv.prec = iv.prec, bits
    try:
        ends = value(node)._mpi_
    finally:
        iv.prec = saved
    if any(end in (libmp.finf, libmp.fninf, libmp.fnan) for end in ends):
        raise Refused("{} has no finite enclosure", node)
    check(all(abs(exponent) < 10**7 for _, _, exponent, _ in ends), "{} is too large or too small", node)
    low, high = (Fraction(*map(int, libmp.to_rational(end))) for end in ends)
    return low, high
