"""Equations that a paper takes for granted. A proof from them is conditional, and no refutation rests on them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.terms import Claim, Indicator, P, RandomVariable
from symaoi.tex.context import shapes
from symaoi.tex.context.blaming import Setting
from symaoi.tex.context.checking import Checker, Finding, provided
from symaoi.tex.context.known import Equation, Known, Law
from symaoi.tex.context.memory import Memory
from symaoi.tex.formulas.own_laws import ends
from symaoi.tex.prose.cues import Cues
from symaoi.tex.source.tokens import Token

_SIGNED = (sp.Abs, sp.Min, sp.Max, sp.Piecewise, Indicator)  # With these, the guess of a sign could be the whole claim.


def proved(checker: Checker, claim: Claim, printed: tuple[Any, ...], setting: Setting, at: Token) -> Finding | None:
    """What is supplied shows in the proviso alone."""
    for more, words in _supplies(checker.memory, claim, setting.cues, at):
        equations = [each for each in more if isinstance(each, Equation)]
        if found := checker.supplied(claim, printed, [*setting.cited, *equations]):
            own = [each.variable.name for each in more if isinstance(each, Law)]
            assumptions = tuple(each for each in found.verdict.assumptions if not any(name in each for name in own))
            verdict = provided(replace(found.verdict, assumptions=assumptions), [words])
            return replace(found, verdict=verdict, used=[each for each in found.used if each not in more])
    return None


def _supplies(memory: Memory, claim: Claim, said: Cues, at: Token) -> Iterator[tuple[list[Known], str]]:
    """Each set of equations and laws, with the words for it."""
    if claim.relation != "==":
        return
    if said.normalising and (total := _total(memory, claim, at)):
        yield [total], str(total)
    if (terms := _summed(memory, claim)) and not sp.Tuple(claim.lhs, claim.rhs).has(*_SIGNED):
        letters = " and ".join(family.rstrip("([1])") for family in terms)
        stated = [each for term in terms.values() for each in _as_masses(memory, term, at)]
        yield stated, f"the terms of {letters} are not negative and have all the moments that occur"


def _summed(memory: Memory, claim: Claim) -> dict[str, sp.Basic]:
    """A term of each arbitrary sequence, if both sides have it in a series."""
    left, right = (
        {shapes.family(x): x for each in side.atoms(sp.Sum) if each.has(sp.oo) for x in _terms(each)}
        for side in (claim.lhs, claim.rhs)
    )
    given = {name for name in left if (formula := memory.meaning(name)) and formula.place.section == memory.now.section}
    return {family: left[family] for family in sorted(left.keys() & right.keys() - given)}


def _terms(series: sp.Sum) -> list[sp.Basic]:
    found = (x for x in series.atoms(sp.Indexed, AppliedUndef) if shapes.family(x).endswith(("[1]", "(1)")))
    return sorted((x for x in found if x.has(*series.variables) and not shapes.random_names(x)), key=str)


def _as_masses(memory: Memory, term: sp.Basic, at: Token) -> list[Known]:
    """Such terms are a multiple of the masses of some law, and the kernel knows the series of those."""
    letter, n = shapes.family(term).rstrip("([1])"), sp.Symbol("n", integer=True)
    variable = RandomVariable(f"Kappa_{letter}", start=0)
    memory.add(law := Law(variable, at=at, place=memory.now))
    head = term.base[n] if isinstance(term, sp.Indexed) else term.func(n)
    value = sp.exp(sp.Symbol(f"varkappa_{letter}")) * P(sp.Eq(variable, n, evaluate=False))
    return [law, Equation(head, value, (sp.Ge(n, 0, evaluate=False),), at=at, place=memory.now)]


def _total(memory: Memory, claim: Claim, at: Token) -> Equation | None:
    """That the probabilities add up to one, for a link that gives the first of them, in terms of which the rest are.

    The sum runs from that term to the end of the formula's range.
    """
    first, general = shapes.as_term(claim.lhs), memory.meaning(shapes.family(claim.lhs))
    if not general or len(general.general) != 1:
        return None
    start = first.args[-1]
    if not start.is_Integer or shapes.label(first) not in map(shapes.label, shapes.quantities(general.rhs)):
        return None
    (letter,) = general.general
    stated = [each for each in general.conditions if letter in shapes.names(each)]
    index = {name: sp.Symbol(name, integer=True) for name in {letter, *shapes.names(*stated)}}
    bounds = [shapes.with_values(each, index) for each in stated]
    starts, stops = ends(index[letter], bounds)
    lower = shapes.label(first.xreplace({start: start - 1}))
    if (
        len(stops) > 1
        or (bounds and not (starts or stops))
        or (memory.is_bounded and not stops)
        or lower in memory.mentioned
    ):
        return None
    term = shapes.with_values(shapes.as_term(general.lhs), index)
    return Equation(sp.Sum(term, (index[letter], start, *(stops or [sp.oo]))), sp.S.One, at=at, place=memory.now)
