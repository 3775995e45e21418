"""The part that a name plays in a derivation's statements, as far as their form shows it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symaoi.derivation.remembering import by_identity
from symaoi.derivation.steps import Step
from symaoi.kernel import door
from symaoi.kernel.names import names_in
from symaoi.kernel.operators import MEANS
from symaoi.kernel.refusals import Refused
from symaoi.kernel.term import Term, subterms
from symaoi.terms import InputError

_APPLIED = frozenset(["call", *MEANS])


@by_identity
def _as_written(part: sp.Basic) -> Term | None:
    """An expression or a condition. What cannot be read is reported by its own step."""
    with suppress(InputError, Refused):
        return door.value(part) if isinstance(part, sp.Expr) else door.condition(part)
    return None


def _read(parts: Iterable[sp.Basic]) -> Iterator[Term]:
    return filter(None, map(_as_written, parts))


def plain_names(parts: Iterable[sp.Basic]) -> set[Term]:
    """The symbols, random variables and functions in expressions and conditions."""
    return names_in(*_read(parts))


def arguments(parts: Iterable[sp.Basic], of: Collection[Term]) -> set[Term]:
    """The symbols at which a function, a mean or a PGF is taken that holds one of the names in `of`."""
    found: set[Term] = set()
    for node in _read(parts):
        for each in (each for each in subterms(node) if each.op in _APPLIED):
            if not names_in(each).isdisjoint(of):
                found |= {x for x in names_in(each) if x.op == "sym"} - set(of)
    return found


def unlisted(steps: Sequence[Step], model: set[Term], defined: set[Term], ranged: frozenset[Term]) -> set[Term]:
    """The names that the premises on a model determine, though `model=` does not list them.

    With A = 1/(μ - λ) and Little's law λA = N, N cannot be a parameter: the premises would have no solution.
    Nor can a function in a premise on the model stay fixed, if an equation gives it in terms of the parameters.
    """
    premises = {step: plain_names([step.lhs, step.rhs]) for step in steps if step.kind == "premise"}
    equations = [step for step in premises if step.links[0].relation == "=="]
    plain = plain_names(each for step in steps for each in step.given if isinstance(each, sp.Eq))
    plain = plain.union(*(premises[step] for step in equations if model.isdisjoint(premises[step])))
    used = {x for names in premises.values() if not model.isdisjoint(names) for x in names}
    found = {x for x in used & plain if x.op == "call"} - defined
    while True:
        new = next(filter(None, _beyond(equations, model | found, defined, ranged)), None)
        if new is None:
            return found
        found |= new


def _beyond(
    equations: Sequence[Step], model: set[Term], defined: set[Term], ranged: frozenset[Term]
) -> Iterator[set[Term]]:
    """For each equation that gives a plain name, or has no quantity left to give, the names that it determines."""
    unknowns: dict[Step, list[Term]] = {}
    giver: dict[Term, Step] = {}

    def settles(step: Step, tried: set[Term]) -> bool:
        for unknown in (each for each in unknowns[step] if each not in tried):
            tried.add(unknown)
            if unknown not in giver or settles(giver[unknown], tried):
                giver[unknown] = step
                return True
        return False

    def free(names: Iterable[Term]) -> set[Term]:
        return {x for x in names if x.op == "sym" or (x.op == "rv" and not x.parameters)} - model - defined

    for step in equations:
        sides = list(_read([step.lhs, step.rhs]))
        parts = [each for side in sides for each in subterms(side, _APPLIED)]
        unknowns[step] = [x for x in parts if (x in model or x.op in _APPLIED) and not model.isdisjoint(names_in(x))]
        if unknowns[step] and not step.for_all:
            yield free(sides[:1]) - ranged
            tried: set[Term] = set()
            if not step.given and not settles(step, tried):
                rivals = list(_read(side for x in tried for side in (giver[x].lhs, giver[x].rhs)))
                symbols = {x for x in free(names_in(*sides)) if x.op == "sym"} - ranged
                yield free([*sides, *rivals]) - ranged or symbols or free(names_in(*rivals)) - ranged or free(sides)
