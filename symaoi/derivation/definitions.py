"""Writing out the names that a derivation defines."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.derivation.steps import Step
from symaoi.terms import E, Infimum, InputError, LimSup, P, RandomVariable, pgf

if TYPE_CHECKING:
    from symaoi.derivation.language import Derivation

_BINDERS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, sp.Subs, LimSup, Infimum)


def names(parts: Iterable[sp.Basic]) -> list[Any]:
    """The symbols and arbitrary functions in some expressions."""
    found = {name for part in parts for name in (*part.free_symbols, *(f.func for f in part.atoms(AppliedUndef)))}
    return sorted(found, key=lambda name: name.name if hasattr(name, "name") else str(name))


def is_automatic(derivation: "Derivation", name: Any) -> bool:
    """Whether steps that mention the name use its definition without citing it."""
    return bool(derivation.definition(name)) and name not in derivation.model and not isinstance(name, RandomVariable)


def definitions(
    derivation: "Derivation", parts: Iterable[sp.Basic], *, deep: bool = True, every: bool = False
) -> list[Step]:
    """The automatic definitions, or `every` one, of the names in these expressions and, if `deep`, in those."""
    found: dict[Step, None] = {}
    waiting = names(parts)
    while waiting:
        name = waiting.pop(0)
        step = derivation.definition(name)
        if step and step not in found and (every or is_automatic(derivation, name)):
            found[step] = None
            waiting += names([step.rhs]) if deep else []
    return list(found)


def _bound(node: sp.Basic) -> set[sp.Symbol]:
    return {node.args[1]} if isinstance(node, sp.Limit | LimSup | Infimum) else set(node.variables)


def _written_out(value: Any, step: Step) -> Any:
    if not step.for_all:
        return value.xreplace({step.lhs: step.rhs})

    def call(*arguments: sp.Expr) -> sp.Expr:
        inner = {name for node in step.rhs.atoms(*_BINDERS) for name in _bound(node)} - set(step.for_all)
        inner |= {
            name for node in step.rhs.atoms(E, P, pgf) for name in names(arguments) if isinstance(name, RandomVariable)
        }
        if any(each.has(*inner) for each in arguments) or any(
            _bound(n) & set(step.for_all) for n in step.rhs.atoms(*_BINDERS)
        ):
            raise InputError(
                f"writing out {step.lhs.func(*arguments)} would capture a variable that its definition binds"
            )
        return step.rhs.xreplace(dict(zip(step.for_all, arguments)))

    return value.replace(step.lhs.func, call)


def expanded(derivation: "Derivation", value: Any, *, every: bool = False) -> Any:
    """`value` with the automatic definitions, or `every` one, written out."""
    while steps := definitions(derivation, [value], deep=False, every=every):
        for step in steps:
            value = _written_out(value, step)
    return value


def opened(derivation: "Derivation", value: Any) -> Any:
    """`value` with a defined name written out wherever it stands under a sum, limit or derivative in its own symbols.

    So with ρ defined as λ/μ, the derivative of ρ in λ is 1/μ.
    """

    def moves(step: Step, variables: set[sp.Symbol]) -> bool:
        used = [step, *definitions(derivation, [step.rhs], every=True)]
        return any(variables & (each.rhs.free_symbols - set(each.for_all)) for each in used)

    def visit(node: sp.Basic) -> sp.Basic:
        body, variables = node.args[0], _bound(node)
        while steps := [
            s
            for s in definitions(derivation, [body], deep=False, every=True)
            if s.lhs not in variables and moves(s, variables)
        ]:
            body = opened(derivation, _written_out(body, steps[0]))
        return node if body is node.args[0] else node.func(body, *node.args[1:])

    return value.replace(lambda node: isinstance(node, _BINDERS), visit) if value.has(*_BINDERS) else value
