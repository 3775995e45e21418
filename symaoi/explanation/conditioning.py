"""Moves on conditional means and probabilities."""

from itertools import product
from typing import Any

import sympy as sp

from symaoi.explanation import laws, means, outcomes, shapes
from symaoi.explanation.bench import Bench, Move
from symaoi.terms import (
    Claim,
    ConditionalE,
    ConditionalP,
    Cov,
    Indicator,
    P,
    RandomVariable,
    Stieltjes,
    Var,
)

_TOTAL = ("by total expectation",)


def _value(condition: Any) -> tuple[RandomVariable, sp.Expr] | None:
    """For the condition X = x: the variable and its value."""
    pairs = (condition.args, condition.args[::-1]) if isinstance(condition, sp.Eq) else ()
    return next(((x, k) for x, k in pairs if isinstance(x, RandomVariable) and not shapes.outcomes(k)), None)


def _variables(leaf: sp.Expr) -> list[sp.Expr]:
    """The conditions that are not events."""
    return [each for each in leaf.given if isinstance(each, sp.Expr)]


def irrelevant(leaf: sp.Expr, bench: Bench) -> Move | None:
    """Conditions that are independent of all the rest are dropped."""
    if not isinstance(leaf, ConditionalE | ConditionalP | Var | Cov):
        return None
    for condition in leaf.given:
        others = [each for each in leaf.given if each != condition]
        if bench.independent(shapes.outcomes(condition), shapes.outcomes(sp.Tuple(*leaf.args[:-1], *others))):
            return Move(leaf.func(*leaf.args[:-1], others), ("by independence",))
    return None


def at_the_value(leaf: sp.Expr, bench: Bench) -> Move | None:
    """Given X = x, put x for X. The condition goes if the other variables are independent of X."""
    if (body := outcomes.conditioned_body(leaf)) is None:
        return None
    for condition in leaf.given:
        rest = sp.Tuple(body, *(each for each in leaf.given if each != condition))
        if (found := _value(condition)) and found[0] in shapes.outcomes(rest) - shapes.copied(rest):
            new, *others = outcomes.at(rest, *found)
            reason = ("putting ", Claim(found[0], "==", found[1]))
            left = shapes.outcomes(sp.Tuple(new, *others))
            if left and not bench.independent({found[0]}, left):
                return Move(outcomes.mean_of(new, [condition, *others]), reason)
            return Move(outcomes.mean_of(new, others), (*reason, *[", by independence"] * bool(left)))
    return None


def by_definition(leaf: sp.Expr, bench: Bench) -> Move | None:
    """Given an event, a mean is a quotient."""
    body = outcomes.conditioned_body(leaf)
    if body is None or _variables(leaf) or any(x and not x[0].is_integer for x in map(_value, leaf.given)):
        return None
    event = sp.And(*leaf.given)
    if isinstance(leaf, ConditionalP):
        return Move(P(leaf.args[0] & event) / P(event), ("by the definition of conditional probability",))
    return Move(outcomes.mean_of(body * Indicator(event)) / P(event), ("by the definition of a conditional mean",))


def implied(leaf: sp.Expr, bench: Bench) -> Move | None:
    """Of two events that must both happen, drop one that the other implies."""
    events = leaf.args[0].args if isinstance(leaf, P) and isinstance(leaf.args[0], sp.And) else ()
    for weak, strong in product(events, events):
        alone = len(shapes.outcomes(sp.Tuple(weak, strong))) == 1
        if weak != strong and alone and bench.under(strong).holds(weak):
            return Move(P(sp.And(*(each for each in events if each != weak))), ("as ", strong, " implies ", weak))
    return None


def linearity(leaf: sp.Expr, bench: Bench) -> Move | None:
    """A conditional mean of a sum, with what the conditions fix in front."""
    if not isinstance(leaf, ConditionalE):
        return None
    fixed = {each for each in leaf.given if isinstance(each, RandomVariable)}
    new = means.spread(leaf.args[0], leaf.given, fixed)
    taken_out = fixed & shapes.outcomes(leaf.args[0])
    return Move(new, ("taking out what is known" if taken_out else "by linearity",)) if new is not None else None


def tower(leaf: sp.Expr, bench: Bench) -> Move | None:
    """E[g(X) E[Y | X]] is E[g(X) Y]."""
    body = outcomes.body_of(leaf) or outcomes.conditioned_body(leaf)
    outer = getattr(leaf, "given", ())
    for inner in sp.Mul.make_args(body) if body is not None else ():
        own = outcomes.conditioned_body(inner)
        known = set(inner.given) if own is not None and _variables(inner) == list(inner.given) else set()
        if known and shapes.outcomes(sp.Tuple(body / inner, *outer)) <= known:
            return Move(outcomes.mean_of(body / inner * own, outer), _TOTAL)
    return None


def averaged(leaf: sp.Expr, bench: Bench) -> Move | None:
    """The sum or the integral of E[Y | X = x] over the law of X is E[Y]."""
    if not isinstance(leaf, sp.Sum | sp.Integral | Stieltjes):
        return None
    inners = [each for each in leaf.atoms(ConditionalE, ConditionalP) if len(each.given) == 1]
    found = _value(inners[0].given[0]) if len(inners) == 1 and inners[0] != leaf else None
    if not found or found[1] in leaf.free_symbols or not found[1].is_Symbol:
        return None
    x, k = found
    weighted = laws.against(x, k, inners[0])
    if type(weighted) is not type(leaf) or (scale := sp.powsimp(leaf.args[0] / weighted.args[0])).has(inners[0]):
        return None
    return Move(outcomes.mean_of((scale * outcomes.conditioned_body(inners[0])).xreplace({k: x})), _TOTAL)


def on_what_is_cited(leaf: sp.Expr, bench: Bench) -> Move | None:
    """A mean by total expectation, where an equation gives it under some condition."""
    if (body := outcomes.body_of(leaf)) is None:
        return None
    cited = [(k.claim.lhs, k.general) for k in bench.known if k.claim.relation == "=="]
    for inner, general in cited:
        own = outcomes.conditioned_body(inner)
        if own is None or len(inner.given) != 1 or not {*sp.Mul.make_args(own)} <= {*sp.Mul.make_args(body)}:
            continue
        (condition,), rest = inner.given, body / own
        if isinstance(condition, sp.Expr):
            if shapes.outcomes(rest) <= {condition}:
                return Move(outcomes.mean_of(rest * inner), ("conditioning on ", condition))
        elif (found := _value(condition)) and found[1] in general:
            if shapes.outcomes(rest) <= {found[0]}:
                new = laws.against(*found, outcomes.at(rest, *found) * inner)
                return Move(new, ("conditioning on ", found[0]))
        elif rest == 1:
            cases = [each for each, _ in cited if type(each) is type(inner) and each.args[0] == inner.args[0]]
            cases += [inner.func(inner.args[0], ~condition)] * (len(cases) == 1)
            return Move(sp.Add(*(each * P(sp.And(*each.given)) for each in cases)), _TOTAL)
        elif rest == Indicator(condition):
            return Move(inner * P(condition), ("by the definition of a conditional mean",))
    return None
