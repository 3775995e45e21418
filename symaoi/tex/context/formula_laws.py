"""The law of a variable whose density, masses, distribution function or tail the paper gives by a formula.

It is proposed here and no more: the kernel checks that its weight is not negative and that it comes to 1.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.terms import Density, MassFunction, P, RandomVariable
from symaoi.tex.context import shapes
from symaoi.tex.context.known import Equation, Law
from symaoi.tex.context.memory import Memory
from symaoi.tex.formulas.own_laws import ends
from symaoi.tex.prose.functions import Describing

_EVENTS: dict[str, Describing] = {"==": "mass", "<=": "below", "<": "below", ">": "above", ">=": "above"}
_LETTERS: dict[str, Describing] = {"f": "density", "p": "mass", "F": "below"}
_JUMPING = (sp.floor, sp.ceiling, sp.Piecewise, sp.Min, sp.Max, sp.Abs, *shapes.LARGE, *shapes.MEANS)


@dataclass(eq=False)
class FormulaLaw(Law):
    source: Equation


def law(memory: Memory, name: str) -> FormulaLaw | None:
    """From the newest such formula."""
    for equation, kind, x in sorted(_formulas(memory, name), key=lambda each: each[0].place, reverse=True)[:1]:
        with suppress(InputError):
            if not equation.hedged and (variable := _variable(memory, name, equation, kind, x)):
                unsure = kind in ("below", "above") and not equation.conditions
                return FormulaLaw(
                    variable,
                    equation,
                    at=equation.at,
                    place=equation.place,
                    link=equation.link,
                    guess=unsure,
                    model=equation.model,
                )
    return None


def _formulas(memory: Memory, name: str) -> Iterator[tuple[Equation, Describing, sp.Symbol]]:
    for each in memory.means({name}):
        event = each.lhs.args[0]
        if type(each.lhs) is P and getattr(event, "rel_op", "") in _EVENTS and isinstance(event.lhs, RandomVariable):
            yield from [(each, _EVENTS[event.rel_op], event.rhs)] * (str(event.rhs) in each.general)
    functions = {f"{letter}_{name}": kind for letter, kind in _LETTERS.items()}
    functions |= {function: kind for function, (kind, owner) in memory.describing.items() if owner == name}
    for function, kind in functions.items():
        if found := memory.meaning(f"{function}(1)"):
            yield found, kind, found.lhs.args[0]


def _variable(memory: Memory, name: str, equation: Equation, kind: Describing, x: sp.Symbol) -> RandomVariable | None:
    counted = any((values := memory.values(each)) and values.whole for each in (name, x.name))
    whole = kind == "mass" or bool(x.is_integer) or counted or x.name in shapes.COUNTING
    own = sp.Symbol(x.name, integer=True) if whole else sp.Symbol(x.name)

    def with_own(value: Any) -> Any:
        return shapes.with_values(value, {x.name: own})

    starts, stops = ends(own, [with_own(each) for each in equation.conditions if x.name in shapes.names(each)])
    formula = with_own(equation.rhs)
    if len(starts) > 1 or len(stops) > 1 or (whole and not starts) or shapes.random_names(formula):
        return None
    over = (own, *(starts or [sp.S.Zero]), *(stops or [sp.oo]))
    if kind in ("density", "mass"):
        return (MassFunction if whole else Density)(name, formula, over)
    if whole or formula.has(*_JUMPING) or any(own in each.exp.free_symbols for each in formula.atoms(sp.Pow)):
        return None  # As (1 - p)^t does, it may describe whole values.
    below = formula.doit() if kind == "below" else 1 - formula.doit()
    return Density(name, sp.factor(below.diff(own)), over) if sp.expand(below.subs(own, over[1])) == 0 else None
