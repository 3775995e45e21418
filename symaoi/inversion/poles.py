"""Inverting a Laplace transform that is a ratio of polynomials, as the sum of its residues."""

from collections.abc import Iterator
from functools import cached_property
from math import factorial
from typing import Any

import sympy as sp
from flint import acb, acb_poly, acb_series, ctx, fmpq_poly

from symaoi.inversion.balls import polynomials, rational, sharp
from symaoi.inversion.slots import terms_kept

_MOST_POLES = 12  # of a closed form, counted with their orders


def closed_form(transform: sp.Expr, s: sp.Symbol, time: sp.Expr) -> sp.Expr | None:
    """The inverse, if each pole is rational in the other symbols.

    >>> s, t = sp.symbols("s t")
    >>> closed_form(1 / (s + 2) ** 2, s, t)
    t*exp(-2*t)
    """
    above, below = sp.fraction(sp.cancel(transform))
    scale, factors = sp.Poly(below, s).factor_list()
    if any(each.degree() > 1 for each, _ in factors) or sum(order for _, order in factors) > _MOST_POLES:
        return None
    orders = {sp.cancel(-each.nth(0) / each.nth(1)): order for each, order in factors}
    above /= scale * sp.Mul(*(each.nth(1) ** order for each, order in factors))
    terms = []
    for pole, order in orders.items():
        gaps = {pole - other: n for other, n in orders.items() if other != pole}
        weights = _near(above, s, pole, gaps, order)[::-1]
        powers = [sp.factor(weight / factorial(k)) * time**k for k, weight in enumerate(weights)]
        exponent = sp.cancel(pole * time) if pole.free_symbols & time.free_symbols else pole * time
        terms.append(sp.Add(*powers) * sp.exp(exponent))
    return sp.Add(*terms)


def _near(above: sp.Expr, s: sp.Symbol, pole: sp.Expr, gaps: dict[sp.Expr, int], count: int) -> list[sp.Expr]:
    """The first coefficients of above/∏ (gap + u)^n in powers of u = s - pole, by the binomial series."""
    found = [sp.factor(above.diff(s, k).subs(s, pole)) / factorial(k) for k in range(count)]
    for gap, n in gaps.items():
        series = [sp.binomial(-n, k) * gap ** (-n - k) for k in range(count)]
        found = [sp.factor(sp.Add(*(found[j] * series[k - j] for j in range(k + 1)))) for k in range(count)]
    return found


class Poles:
    """For numbers only. The poles are isolated in balls, so the result is a ball too."""

    def __init__(self, transform: sp.Expr, s: sp.Symbol) -> None:
        (self.above, self.below), self.s = polynomials(transform, s), s
        self._parts: dict[int, list[tuple[Any, Any]]] = {}

    @cached_property
    def simplest(self) -> sp.Expr | None:
        """The transform in lowest terms, if it has few enough poles for a closed form."""
        if self.below.degree() > _MOST_POLES:
            return None
        above, below = (
            sp.Add(*(rational(each) * self.s**k for k, each in enumerate(polynomial.coeffs())))
            for polynomial in (self.above, self.below)
        )
        return above / below

    def enclosure(self, time: Any) -> Any:
        def total() -> Any:
            if ctx.prec not in self._parts:
                self._parts[ctx.prec] = [self._part(*each) for each in self._roots()]
            return sum((weight(acb(time)) * (pole * time).exp() for pole, weight in self._parts[ctx.prec]), acb(0)).real

        return sharp(total, max([160, *self._parts]))

    @cached_property
    def _factors(self) -> list[tuple[Any, int]]:
        return list(self.below.factor()[1])

    def _roots(self) -> Iterator[tuple[Any, int]]:
        """Each with its order. Those of an Erlang law ring a point, from which they are far easier to tell apart."""
        for factor, order in self._factors:
            degree = factor.degree()
            centre = -factor[degree - 1] / (degree * factor[degree])
            yield from ((root + centre, order) for root, _ in factor(fmpq_poly([centre, 1])).complex_roots())

    def _part(self, pole: Any, order: int) -> tuple[Any, Any]:
        """A pole, and the polynomial in the time that multiplies its exponential."""
        above, below = (_taylor(each, pole, 2 * order) for each in (self.above, self.below))
        if below[order].contains(0):
            return pole, acb_poly([acb("nan")])
        with terms_kept(order):
            series = acb_series(above[:order]) / acb_series(below[order:])
            return pole, acb_poly([series[order - 1 - k] / factorial(k) for k in range(order)])


def _taylor(polynomial: Any, point: Any, count: int) -> list[Any]:
    found, derivative = [], acb_poly(polynomial)
    for k in range(count):
        found.append(derivative(point) / factorial(k))
        derivative = derivative.derivative()
    return found
