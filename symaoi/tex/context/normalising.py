"""The equation that "the probabilities add up to one" stands for."""

import sympy as sp

from symaoi.terms import Claim
from symaoi.tex.context import shapes
from symaoi.tex.context.known import Equation
from symaoi.tex.context.memory import Memory
from symaoi.tex.formulas.own_laws import ends
from symaoi.tex.source.tokens import Token


def total(memory: Memory, claim: Claim, at: Token) -> Equation | None:
    """For a link that gives the first term of a sequence, in whose terms a formula gives the rest.

    The sum runs from that term to the end of the formula's range.
    """
    first, general = shapes.as_term(claim.lhs), memory.meaning(shapes.family(claim.lhs))
    if not general or len(general.general) != 1 or claim.relation != "==":
        return None
    start = first.args[-1]
    if not start.is_Integer or shapes.label(first) not in map(shapes.label, shapes.quantities(general.rhs)):
        return None
    (letter,) = general.general
    stated = [each for each in general.conditions if letter in shapes.names(each)]
    index = {name: sp.Symbol(name, integer=True) for name in {letter, *shapes.names(*stated)}}
    bounds = [shapes.with_values(each, index) for each in stated]
    starts, stops = ends(index[letter], bounds)
    if len(stops) > 1 or (bounds and not (starts or stops)):
        return None
    term = shapes.with_values(shapes.as_term(general.lhs), index)
    return Equation(sp.Sum(term, (index[letter], start, *(stops or [sp.oo]))), sp.S.One, at=at, place=memory.now)
