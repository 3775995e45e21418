"""The equations that a chain of links states, with the ranges that they hold under."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.terms import hypotheses
from symaoi.tex.context import shapes
from symaoi.tex.context.known import (
    VARIABLES,
    Equation,
    Range,
)
from symaoi.tex.context.memory import Memory
from symaoi.tex.formulas.statements import PrintedLink
from symaoi.tex.prose import cues


def local_ranges(memory: Memory, chains: Sequence[Sequence[PrintedLink]]) -> list[Range]:
    """Those that this sentence sets for the names in these links."""
    sides = [side for link in chain(*chains) for side in (link.lhs, link.rhs) if side is not None]
    found = (each for name in sorted(shapes.names(*sides)) for each in memory.ranges(name))
    return list(dict.fromkeys(each for each in found if each.lasts == "sentence" and memory.is_sure(each)))


def equations(
    memory: Memory, links: Sequence[PrintedLink], conditions: Sequence[Any], **fields: Any
) -> Iterator[Equation]:
    """What a run of equal signs states: a value for its first side, and for each further one that has none yet."""
    run = list(_leading_equalities(links))
    sides = [side for side in (*(link.lhs for link in run[:1]), *(link.rhs for link in run)) if side is not None]
    fixed = {each.gives for each in memory.settings()}
    sought = cues.seeks_a_point(memory.sentence.text)

    def made(lhs: sp.Expr, rhs: sp.Expr) -> Equation:
        names = shapes.names(lhs, rhs, shapes.as_term(lhs))
        own = [each for each in hypotheses([*conditions, *run[0].given]) if shapes.names(each) & names]
        at_one = _particular(lhs, rhs, own, sought)
        return Equation(lhs, rhs, tuple(own), fixed=fixed | at_one | _parameters(memory, lhs), **fields)

    if len(sides) < 2 or sp.oo in sides:
        return
    if run[-1].defines and shapes.is_name(sides[-1]) and (len(sides) > 2 or not shapes.is_name(sides[0])):
        yield made(sides.pop(), sides[-1])
    for side in sides[1:]:
        fresh = shapes.is_quantity(side) and not side.is_Symbol and not memory.meaning(shapes.label(side))
        value = sides[-1] if side is not sides[-1] else sides[0]
        if fresh and not memory.meaning(shapes.family(side)) and not (side is sides[-1] and shapes.is_quantity(value)):
            yield made(side, value)
            if side is sides[-1] and len(sides) == 2:
                return
    if len(sides) > 1:
        first = (made(sides[0], side) for side in reversed(sides[1:]))
        yield (stated := next((each for each in first if each.gives), None) or made(sides[0], sides[-1]))
        if stated.is_recurrence and not shapes.is_quantity(stated.rhs):
            yield made(stated.rhs, stated.lhs)  # This way round it gives no one term, and so holds for every index.


def _leading_equalities(links: Sequence[PrintedLink]) -> Iterator[PrintedLink]:
    for before, link in zip([None, *links], links):
        if link.relation != "==" or (before and before.rhs is not link.lhs):
            return
        yield link


def _particular(head: sp.Expr, value: sp.Expr, conditions: Sequence[Any], sought: bool) -> set[str]:
    """The arguments that stand for one point, as β does in h(β) = 0, and any in an equation that is to be solved."""
    arguments = shapes.names(head) if isinstance(head, AppliedUndef) else set()
    return arguments if sought else arguments - shapes.names(value, *conditions) - VARIABLES


def _parameters(memory: Memory, head: sp.Expr) -> set[str]:
    """After a formula for p(n), one for p(c) gives one value, since c is in that formula too."""
    general = memory.meaning(shapes.family(head))
    return general.names - general.general if general else set()
