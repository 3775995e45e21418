"""Means, and the operators that are made of them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import sympy as sp

from symaoi.crosscheck import laws, numbers
from symaoi.crosscheck.densities import Spread
from symaoi.crosscheck.floats import Floats
from symaoi.crosscheck.names import CONDITIONED
from symaoi.crosscheck.numbers import ONE, ZERO, NoValue, Number, Unclear, sign
from symaoi.crosscheck.point import Scope
from symaoi.crosscheck.series import check_divergence
from symaoi.terms import ConditionalP, Cov, E, Indicator, P, RandomVariable, Stieltjes, Var, pgf

if TYPE_CHECKING:
    from symaoi.crosscheck.evaluator import Evaluator

Outcome = dict[Any, Any]
"""A scope in which a variable with a density has a `Spread` for its value."""
Body = Callable[[Outcome], Number]


class Means:
    def __init__(self, evaluator: "Evaluator") -> None:
        self.evaluator, self.chance = evaluator, evaluator.chance
        self.names, self.effort = evaluator.names, evaluator.effort
        self._known: dict[Any, Number] = {}

    def forget(self, name: Any) -> None:
        self._known = {e: mean for e, mean in self._known.items() if name not in self.names.of(e).names}

    def value(self, e: Any, scope: Scope) -> Number:
        contents = self.names.of(e)
        closed = not any(not isinstance(each, RandomVariable) for each in scope)
        closed = closed or (not self.names.setting.quantities and not scope.keys() & contents.names)
        closed = closed and not contents.random and not contents.sums
        if closed and e in self._known:
            return self._known[e]
        found = self._found(e, scope)
        if closed and not e.has(sp.Subs):  # SymPy takes some different Subs for equal.
            self._known[e] = found
        return found

    def _found(self, e: Any, scope: Scope) -> Number:
        if isinstance(e, E | P):
            return self._mean(e.args[0], scope)
        if isinstance(e, CONDITIONED):
            return self._conditioned(e, scope)
        if isinstance(e, Stieltjes):
            return self._against_law(e, scope)
        subject, point, order = e.args
        if self.names.is_random(point):
            raise Unclear
        if isinstance(e, pgf):
            return self._generating(e, scope)
        decay = sp.exp(_times(-1, point, subject), evaluate=False)
        return self._mean(_times(decay, *[-1, subject] * int(order)), scope)

    def _generating(self, e: pgf, scope: Scope) -> Number:
        subject, z, order = e.args[0], self.evaluator.value(e.args[1], scope), int(e.args[2])

        def body(outcome: Outcome) -> Number:
            if any(isinstance(x, Spread) for x in outcome.values()):
                *factors, exponent = (sp.Add(subject, -i, evaluate=False) for i in range(order + 1))
                return self._integrated(_times(*factors, sp.Pow(e.args[1], exponent, evaluate=False)), outcome)
            x = self.evaluator.value(subject, outcome)
            self.effort.spend(3 + 2 * order + (0 if isinstance(z, Fraction) and numbers.bits(z) < 40 else 10))
            factor = numbers.falling(x, order)
            return ZERO if factor == 0 else factor * numbers.power(z, x - order)

        return self._average(body, subject, scope, {}, e)

    def _conditioned(self, e: Any, scope: Scope) -> Number:
        """A quotient of two means. A variable that is given a value is held at it in both."""
        events, held = [], dict[Any, Any]()
        for given in e.args[-1]:
            if isinstance(given, sp.Expr):
                variable, x = given, self.evaluator.value(given, scope)
            elif pair := self._given_value(given):
                variable, x = pair[0], self.evaluator.value(pair[1], scope)
            else:
                events.append(Indicator(given))
                continue
            if variable in held or not isinstance(x, Fraction):
                raise Unclear
            held[variable] = x
        for each in [each for each in held if each not in self.names.of(each).random]:
            x = held.pop(each)  # It has no law of its own, so its value is an event.
            events.append(Indicator(sp.Eq(each, sp.Rational(x.numerator, x.denominator), evaluate=False)))
        chance = self._mean(_times(*events), scope, held)
        if chance == 0 and not held and not any(each.has(sp.Eq) for each in events):
            raise NoValue("its condition has probability 0")
        if sign(chance) == 0:
            raise Unclear

        def mean(*factors: Any) -> Number:
            return self._mean(_times(*events, *factors), scope, held) / chance

        first, last = e.args[0], e.args[-2]
        if isinstance(e, Var | Cov):
            centre = mean(first)
            return mean(first, last) - centre * (centre if first == last else mean(last))
        return mean(Indicator(first) if isinstance(e, ConditionalP) else first)

    def _given_value(self, event: Any) -> tuple[Any, Any] | None:
        if isinstance(event, sp.Eq):
            for variable, x in (event.args, event.args[::-1]):
                if isinstance(variable, RandomVariable) and not self.names.is_random(x):
                    return variable, x
        return None

    def _against_law(self, e: Stieltjes, scope: Scope) -> Number:
        formula, index, variable, low, high = e.args
        if self.names.is_random(formula) or variable not in self.names.of(variable).random:
            raise Unclear
        start = None if low is sp.S.NegativeInfinity else self.evaluator.value(low, scope)
        end = None if high is sp.oo else self.evaluator.value(high, scope)
        if start is not None and end is not None and sign(end - start) < 0:
            raise Unclear

        def above(x: Number, bound: Number) -> int:
            return self.evaluator.compare(e, x, bound)

        def body(outcome: Outcome) -> Number:
            x = outcome[variable]
            if isinstance(x, Spread):
                if start is not None and above(x.start, start) < 0:
                    x = replace(x, start=start)
                if end is not None and (x.end is None or above(x.end, end) > 0):
                    x = replace(x, end=end)
                inside = x.end is None or above(x.end, x.start) > 0
            else:
                inside = start is None or above(x, start) >= (0 if low is sp.S.Zero else 1)
                inside = (end is None or above(x, end) <= 0) and inside
            return self._integrated(formula, self.evaluator.bind(scope, index, x)) if inside else ZERO

        return self._average(body, variable, scope, {}, e)

    def _mean(self, formula: Any, scope: Scope, held: Scope | None = None) -> Number:
        """The mean of a value or of an event."""
        return self._average(lambda outcome: self._integrated(formula, outcome), formula, scope, held or {})

    def _average(self, body: Body, subject: Any, scope: Scope, held: Scope, *rest: Any) -> Number:
        """The mean of `body` over the variables of `subject`, as 0 where a `held` one has another value.

        `rest` is what else the body is made of.
        """
        inside, constant = self.names.of(subject), self.names.of(subject, *rest).constant
        summed = [self.names.of(each.args[0]).random for each in inside.sums]
        if sum(map(len, summed)) > len(frozenset().union(*summed)):  # Two sums may or may not share their copies.
            raise Unclear
        runs = subject.atoms(sp.Sum, sp.Product, sp.Integral) if inside.sums else ()
        if any(each.has(*run.variables) for run in runs for each in self.names.of(run).sums):
            raise Unclear  # It is another sum of copies at each step, and they share their copies.
        blocks = self.chance.blocks(inside.random.union(held))
        for variable in held:
            if self.chance.is_alone(variable):
                self._check_possible(variable, held[variable], scope)
                blocks.remove([variable])
        if held:
            scope = scope | held
        sums = sorted(inside.sums, key=sp.default_sort_key)

        def over(depth: int, outcome: Outcome) -> Number:
            if depth == len(blocks) + len(sums):
                return body(outcome)
            if depth < len(blocks):
                keys, found = blocks[depth], self.chance.masses(blocks[depth], scope)
            else:
                keys = [sums[depth - len(blocks)]]
                found = [self.chance.law_of_copies(keys[0], self._settled(outcome))]

            def inner(values: list[Any]) -> Number:
                self.effort.spend(2 * len(keys))
                drawn = dict(zip(keys, values))
                for variable in held.keys() & drawn.keys():
                    self.effort.notice(x := held[variable])
                    if not laws.takes(drawn[variable], x):
                        return ZERO
                    drawn[variable] = x
                return over(depth + 1, outcome | drawn)

            return laws.mean(inner, found, self.effort, constant)

        return over(0, scope)

    def _check_possible(self, variable: RandomVariable, x: Number, scope: Scope) -> None:
        """An arbitrary law may be asked about any value of its kind, and a known one about those that it takes."""
        law = self.chance.law(variable, scope)
        if not (laws.gives(law, x) if variable.parameters else laws.in_range(variable, x)):
            raise Unclear

    @staticmethod
    def _settled(outcome: Outcome) -> Scope:
        return {name: x for name, x in outcome.items() if not isinstance(x, Spread)}

    def _integrated(self, formula: Any, outcome: Outcome) -> Number:
        """The value in an outcome, averaged over the densities in it."""
        spreads = {name: x for name, x in outcome.items() if isinstance(x, Spread)}
        if not spreads:
            if isinstance(formula, sp.Expr):
                return self.evaluator.value(formula, outcome)
            return ONE if self.evaluator.holds(formula, outcome) else ZERO
        try:
            return Floats(self.evaluator, outcome, {name: x.axis for name, x in spreads.items()}).integral(formula)
        except Unclear:
            (name, spread), *others = spreads.items()
            if not others and spread.end is None and isinstance(formula, sp.Expr):
                self._check_tail(lambda x: self.evaluator.value(formula, outcome | {name: x}) * spread.tail(x), formula)
            raise

    def _check_tail(self, weighted: Callable[[Number], Number], formula: Any) -> None:
        """Raise `NoValue` if the integral plainly diverges at infinity."""
        self.effort.distrust(self.names.of(formula).constant, 50)

        def term(n: int) -> Number:
            with suppress(NoValue):
                return weighted(n + Fraction(3719, 10007))
            raise Unclear

        check_divergence(term, [term(10**6)], 10**6)


def _times(*factors: Any) -> sp.Expr:
    return sp.Mul(*factors, evaluate=False)
