"""Finding the definitions that an expression needs. The kernel's `Scope` is what writes them out for a proof."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.derivation.remembering import by_identity
from symaoi.derivation.steps import Step
from symaoi.terms import RandomVariable

if TYPE_CHECKING:
    from symaoi.derivation.language import Derivation


def names(parts: Iterable[sp.Basic]) -> list[Any]:
    """The symbols and arbitrary functions in some expressions."""
    found = {name for part in parts for name in _names(part)}
    return sorted(found, key=lambda name: name.name if hasattr(name, "name") else str(name))


@by_identity
def _names(part: sp.Basic) -> tuple[Any, ...]:
    return *part.free_symbols, *(f.func for f in part.atoms(AppliedUndef))


def is_path(derivation: "Derivation", step: Step) -> bool:
    """Whether the step defines a quantity of the model by a sample path. That is used only where it is cited."""
    return (
        step.lhs in derivation.model
        and step.rhs.has(AppliedUndef, sp.Indexed)
        and any(
            not derivation.definition(name) or name in derivation.model
            for name in names([step.rhs])
            if not isinstance(name, sp.Symbol)
        )
    )


def definitions(
    derivation: "Derivation", parts: Iterable[sp.Basic], *, deep: bool = True, paths: bool = False
) -> list[Step]:
    """The definitions of the names in these expressions and, if `deep`, in those; `paths` among them or not."""
    found: dict[Step, None] = {}
    waiting = names(parts)
    while waiting:
        step = derivation.definition(waiting.pop(0))
        if step and step not in found and (paths or not is_path(derivation, step)):
            found[step] = None
            waiting += [name for name in names([step.rhs]) if name not in step.for_all] if deep else []
    return list(found)


def expanded(derivation: "Derivation", value: Any) -> Any:
    """A formula with no binder, with its defined symbols and functions written out. No verdict rests on this."""
    while steps := [
        step
        for step in definitions(derivation, [value], deep=False)
        if step.lhs not in derivation.model and not isinstance(step.lhs, RandomVariable)
    ]:
        before = value
        for step in steps:
            if step.for_all:
                value = value.replace(step.lhs.func, sp.Lambda(step.for_all, step.rhs))
            else:
                value = value.subs(step.lhs, step.rhs)
        if value == before:
            break
    return value
