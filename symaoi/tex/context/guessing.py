"""Ranges and whole values that a link may need, and that the paper does not state."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symaoi.notation import plain
from symaoi.terms import ConditionalP, Indicator, P, RandomSum, RandomVariable, RealVariable, pgf
from symaoi.tex.context import shapes
from symaoi.tex.context.trials import Guess, Trial
from symaoi.tex.formulas import unknowns

_BELOW_ONE = {"p", "q", "rho"}  # By custom.
_NOT_RATIONAL = (
    *(*shapes.LARGE, sp.Min, sp.Max, sp.Abs, sp.log, sp.exp, sp.Piecewise, sp.factorial, sp.binomial, sp.floor),
    *(sp.ceiling, Indicator, P, ConditionalP, RandomSum, pgf),
)


def guessed(trial: Trial) -> Trial:
    """With the usual guesses, as far as they fit what the paper states and one another."""
    whole = sp.Tuple(*trial.written_out)
    powers = any(not each.exp.is_Integer for each in whole.atoms(sp.Pow))
    conditional = any(each.conditions for each in trial.equations)
    if not (trial.link.relation != "==" or powers or conditional or trial.laws or whole.has(*_NOT_RATIONAL)):
        return trial
    closed = {
        name
        for each in trial.ranges
        if each.declared or (each.every and trial.memory.is_sure(each))
        for name in each.names
    }
    conditions = {
        each.condition: each for each in _conditions(trial, whole) if not shapes.names(each.condition) <= closed
    }
    variables = tuple(_variables(trial, whole))
    if _fits(full := replace(trial, guesses=(*variables, *conditions.values()))):
        return full
    trial = replace(trial, guesses=variables)
    for guess in conditions.values():
        trial = more if _fits(more := replace(trial, guesses=(*trial.guesses, guess))) else trial
    return trial


def fewest(trial: Trial) -> Trial:
    """With only the guesses that its proof needs, each as weak as will do."""
    if trial.guesses and (none := replace(trial, guesses=())).probe.holds:
        return none
    for guess in reversed(trial.guesses):
        others = tuple(each for each in trial.guesses if each is not guess)
        weaker: list[Guess] = []
        while guess.weaker:
            guess = guess.weaker
            weaker.insert(0, guess)
        for instead in [(), *((each,) for each in weaker)][len(trial.guesses) == 1 :]:
            if (less := replace(trial, guesses=(*others, *instead))).probe.holds:
                trial = less
                break
    return trial


def lighter(trial: Trial) -> Iterator[Trial]:
    """With no guesses; and with no whole values among them."""
    yield from [replace(trial, guesses=())] * bool(trial.guesses)
    real = [
        Guess(variable=RealVariable(x.name)) if (x := each.variable) and each.weaker else each for each in trial.guesses
    ]
    yield from [replace(trial, guesses=tuple(real))] * (tuple(real) != trial.guesses)


def said(guess: Guess) -> str:
    if (x := guess.variable) is None:
        return plain(guess.condition, unicode=False)
    name = plain(x, unicode=False)
    return f"{name} takes the whole values {x.start}, {(x.start or 0) + 1}, ..." if x.is_integer else f"{name} >= 0"


def _fits(trial: Trial) -> bool:
    """Whether some point meets the ranges."""
    plain_names = tuple(each for each in trial.equations if each.is_definition)
    conditions = [each.condition for each in trial.guesses if each.condition is not None]
    return not conditions or trial.point is not None or not replace(trial, equations=plain_names).is_contradictory()


def _variables(trial: Trial, whole: sp.Basic) -> Iterator[Guess]:
    """Not negative; and whole, if a probability is taken of a single value, in an exponent, or in a bound."""
    stated = sp.Tuple(whole, trial.link.lhs, trial.link.rhs)
    marks = [*stated.atoms(sp.Eq, pgf), *(each.exp for each in stated.atoms(sp.Pow))]
    marks += [mean for each in stated.atoms(sp.Sum) for mean in each.atoms(P, Indicator)]
    discrete = shapes.random_names(*marks) if trial.link.relation == "==" else trial.random
    tests = sp.Tuple(trial.link.lhs, trial.link.rhs).atoms(Relational)
    at_zero = {str(each.lhs) for each in tests if each.rhs == 0}  # The guess would settle these.
    declared = {str(x) for x in trial.memory.declared.known.values()}
    for name in sorted(trial.random - trial.laws.keys() - declared):
        now, values = trial.kinds[name], trial.memory.values(name)
        guess = None if now.start is not None else Guess(variable=RealVariable(name))
        if name in discrete and not now.is_integer and (values is None or values.whole):
            guess = Guess(variable=RandomVariable(name, start=0), weaker=guess)
        from_one = now.start != 1 and not trial.memory.ranges(name) and name not in at_zero
        if ((guess and guess.variable) or now).is_integer and from_one:
            guess = Guess(variable=RandomVariable(name), weaker=guess)
        yield from [guess] if guess else []


def _conditions(trial: Trial, whole: sp.Basic) -> Iterator[Guess]:
    on_names = (each for each in trial.ranges if not each.condition.has(AppliedUndef, sp.Indexed))
    sure = {(*each.names, each.bound[0]) for each in on_names if each.bound and trial.memory.is_sure(each)}
    yield from (
        Guess(each.condition)
        for each in trial.ranges
        if not trial.memory.is_sure(each) and sp.S.NegativeInfinity not in each.condition.args
    )
    defined = {each.gives for each in trial.equations}
    free = trial.names - trial.random
    for name in sorted(free - defined):
        x = sp.Symbol(name)
        if (name, "lower") not in sure and not isinstance(trial.typed(x), sp.Indexed) and not unknowns.is_unknown(x):
            counts = Guess(sp.Ge(x, 1, evaluate=False), weaker=Guess(sp.Ge(x, 0, evaluate=False)))
            yield counts if trial.typed(x).is_integer else Guess(sp.Gt(x, 0, evaluate=False))
    for condition in _needs(trial, sp.Tuple(whole, trial.link.lhs, trial.link.rhs)):
        if condition.free_symbols and shapes.names(condition) <= free and not shapes.random_names(condition):
            yield Guess(condition)


def _needs(trial: Trial, whole: sp.Basic) -> Iterator[Any]:
    """What makes its series converge, its ranges run forwards and its probabilities lie below 1."""
    for each in sorted(whole.atoms(sp.Sum, sp.Product, sp.Integral), key=shapes.label):
        x, start, end = each.args[1]
        if end is sp.oo and not isinstance(each, sp.Product) and not each.args[0].has(sp.factorial):
            yield from _decay(each.args[0], x)
        elif end is not sp.oo and start is not sp.S.NegativeInfinity:
            yield sp.Ge(end, start, evaluate=False)
    for each in sorted(whole.atoms(sp.factorial), key=shapes.label):
        yield from [sp.Ge(each.args[0], 0, evaluate=False)] * (not each.args[0].is_Symbol)
    for each in sorted(whole.atoms(sp.binomial), key=shapes.label):
        yield sp.Ge(*each.args, evaluate=False)
    small = [each.args[-2] for each in whole.atoms(pgf)]
    small += [each.base for each in whole.atoms(sp.Pow) if shapes.random_names(each.exp)]
    small += [
        each.base for limit in whole.atoms(sp.Limit) for each in limit.atoms(sp.Pow) if each.exp.has(limit.args[1])
    ]
    differences = [each for each in whole.atoms(sp.Add) if len(each.args) == 2 and 1 in each.args]
    small += [(1 - each).doit() for each in differences if not each.has(*shapes.LARGE, *shapes.MEANS)]
    if trial.link.relation != "==":
        small += [x for x in shapes.symbols(whole) if x.name in _BELOW_ONE]
        below = (each.base for each in whole.atoms(sp.Pow) if each.exp == -1 and each.base.is_Add)
        yield from (sp.Gt(each, 0, evaluate=False) for each in sorted(below, key=shapes.label))
    for each in sorted(set(small), key=shapes.label):
        if each.is_Symbol and not trial.typed(each).is_integer:
            yield sp.Lt(each, 1, evaluate=False)


def _decay(body: sp.Expr, x: sp.Symbol) -> Iterator[Any]:
    """That the powers in each term shrink as x grows."""
    if body.is_Add:
        for term in body.args:
            yield from _decay(term, x)
        return
    ratio = sp.S.One
    for base, exponent in _powers(body):
        if exponent.has(x) and not base.has(x) and not sp.Tuple(base, exponent).has(*shapes.LARGE):
            ratio *= base.doit() ** sp.expand(exponent.doit()).coeff(x)
    if isinstance(ratio := sp.powsimp(ratio), sp.exp):
        yield sp.Gt(-ratio.args[0], 0, evaluate=False)
    else:
        yield sp.Lt(ratio, 1, evaluate=False)


def _powers(value: sp.Expr, times: sp.Expr = sp.S.One) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The base and the exponent of each factor."""
    if value.is_Mul:
        for factor in value.args:
            yield from _powers(factor, times)
    elif isinstance(value, sp.exp):
        yield sp.E, value.args[0] * times
    elif value.is_Pow and value.exp.is_number:
        yield from _powers(value.base, times * value.exp)
    elif value.is_Pow:
        yield value.base, value.exp * times
