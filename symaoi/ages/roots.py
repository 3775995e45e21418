"""The values of the roots that a formula holds. Its step is proved for any solution in the range."""

from typing import Any

import sympy as sp
from flint import arb, ctx

from symaoi.inversion.balls import computed, fraction, is_rational
from symaoi.terms import Root

_MOST_DEGREE = 12


def exact(root: Root) -> sp.Expr | None:
    """A root in numbers, if it is a fraction or that of a quadratic."""
    body, x, start, end = root.args
    if root.free_symbols or not is_rational(body):
        return None
    if any(abs(each.exp) > _MOST_DEGREE for each in body.atoms(sp.Pow)):
        return None
    _, factors = sp.Poly(sp.numer(sp.cancel(body)), x).factor_list()
    found = [value for factor, _ in factors if factor.degree() <= 2 for value in sp.roots(factor)]
    return next((each for each in found if each.is_real and start < each < end), None)


def enclosure(root: Root) -> Any:
    """Two points at which the signs differ, brought together by halving. The working precision sets how close."""
    body, x, start, end = root.args
    start, end = fraction(start), fraction(end)

    def sign(point: Any) -> int:
        value = computed(body, {x: arb(point)}, arb)
        return 1 if value > 0 else -1 if value < 0 else 0

    seen: dict[int, Any] = {}
    for step in range(ctx.prec):  # Either end may be a root too, and then the search has to close in on it.
        for point in (start + (end - start) / 2**step, end - (end - start) / 2**step):
            seen.setdefault(sign(point), point)
        if 1 in seen and -1 in seen:
            break
    else:
        return arb(start).union(arb(end))
    above, below = seen[1], seen[-1]
    for _ in range(ctx.prec):
        if not (found := sign(middle := (above + below) / 2) or sign(middle := (2 * above + below) / 3)):
            break
        above, below = (middle, below) if found > 0 else (above, middle)
    return arb(above).union(arb(below))
