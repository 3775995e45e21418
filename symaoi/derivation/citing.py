"""Which steps a step uses, and what each of them says there."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.derivation.language import Derivation
from symaoi.derivation.results import Result
from symaoi.derivation.steps import Instance, Step
from symaoi.terms import Claim, Fact, Independent, InputError, RandomVariable


def _names(parts: Iterable[sp.Basic]) -> list[Any]:
    """The symbols and arbitrary functions in some expressions."""
    found = {
        name for part in parts for name in (*part.free_symbols, *(f.func for f in part.atoms(AppliedUndef)))
    }
    return sorted(found, key=str)


def _sides(step: Step) -> list[sp.Expr]:
    return [step.lhs, *(link.rhs for link in step.links if link.rhs is not None)]


def definitions(derivation: Derivation, parts: Iterable[sp.Basic], *, deep: bool = True) -> list[Step]:
    """The definitions that apply by themselves to these expressions, each before those that it mentions."""
    found: dict[Step, None] = {}
    waiting = _names(parts)
    while waiting:
        name = waiting.pop(0)
        step = derivation.definition(name)
        if (
            step
            and step not in found
            and name not in derivation.model
            and not isinstance(name, RandomVariable)
        ):
            found[step] = None
            waiting += _names([step.rhs]) if deep else []
    return list(found)


def expanded(derivation: Derivation, value: Any) -> Any:
    """`value` with the derivation's defined names written out."""
    while steps := definitions(derivation, [value], deep=False):
        for step in steps:
            value = (
                value.replace(step.lhs.func, sp.Lambda(step.for_all, step.rhs))
                if step.for_all
                else value.subs(step.lhs, step.rhs)
            )
    return value


def cited(step: Step, link: int | None = None) -> list[Instance]:
    """What one link uses, or the whole step: the steps that it names, then the definitions of its symbols."""
    found = []
    for each in step.links if link is None else [step.links[link]]:
        for named in (*step.using, *each.using):
            try:
                used = step.derivation[named] if isinstance(named, str) else named
            except InputError:
                raise replace(step, line=each.line).error(f"it uses the unknown step {named!r}") from None
            found.append(used if isinstance(used, Instance) else Instance(used))
    if isinstance(step.correction, str) and not _exists(step.derivation, step.correction):
        raise step.error(f"its correction is the unknown step {step.correction!r}")
    if step.kind in ("definition", "premise"):
        parts: list[sp.Basic] = [*_sides(step)[step.kind == "definition" :]]
    else:
        parts = [*_sides(step), *step.derivation.given, *step.given]
        parts += [
            part
            for each in found
            for part in (*_sides(each.step), *each.step.given, *(new for _, new in each.values))
        ]
    named = definitions(step.derivation, parts, deep=step.kind != "definition")
    return list(dict.fromkeys([*found, *map(Instance, named)]))


def _exists(derivation: Derivation, id: str) -> bool:
    return any(step.id == id for each in derivation.lineage for step in each.steps)


class _Meaning(NamedTuple):
    """Which system a model's quantity belongs to: that of these premises, with these values put in."""

    premises: frozenset[Derivation]
    values: frozenset[tuple[sp.Symbol, sp.Expr]]

    def joined(self, other: "_Meaning") -> "_Meaning | None":
        both = self.premises | other.premises
        one_line = not both or any(both <= set(each.lineage) for each in both)
        fits = self.values == other.values and (one_line or both in (self.premises, other.premises))
        return _Meaning(both, self.values) if fits else None


class Library:
    """The steps that have run, as facts for later ones."""

    def __init__(self) -> None:
        self._results: dict[Step, Result] = {}
        self._facts: dict[Step, Fact] = {}
        self._meanings: dict[Step, dict[Any, _Meaning]] = {}
        self._systems: dict[Step, frozenset[Derivation]] = {}

    def add(self, result: Result, uses: list[Instance]) -> None:
        step, claim = result.step, result.claim
        conditions = [*result.verdict.given]
        conditions += [
            sp.Ne(each, 0, evaluate=False) for verdict in result.verdicts for each in verdict.denominators
        ]
        general = step.for_all
        if step.kind not in ("premise", "definition"):
            # A proof holds for every value of a symbol that none of its facts, and no random hypothesis, ties down.
            fixed = set(
                _names([*step.derivation.given, *(each for each in conditions if each.has(RandomVariable))])
            )
            for fact in (self.fact(each, step) for each in uses):
                parts = [fact.claim.lhs, fact.claim.rhs, *fact.conditions, *(new for _, new in fact.values)]
                fixed |= set(_names(parts)) - set(fact.general)
            laws = [part for side in (claim.lhs, claim.rhs) for part in side.atoms(RandomVariable)]
            general = tuple(
                sorted(claim.free_symbols - fixed - set(_names(laws)) - set(step.derivation.model), key=str)
            )
        self._results[step] = result
        self._facts[step] = Fact(claim, general, tuple(conditions), f"step {result.id}")
        self._meanings[step] = self._meanings_in(result, uses)

    def fact(self, instance: Instance, user: Step) -> Fact:
        """The step as `user` may take it. One from another derivation comes with its definitions written out."""
        step, fact = instance.step, self._facts[instance.step]
        home = step.derivation
        if home in user.derivation.lineage and not instance.values:
            return fact
        self._check_values(instance, user)
        lhs = fact.claim.lhs if step.kind == "definition" else expanded(home, fact.claim.lhs)
        claim = Claim(lhs, fact.claim.relation, expanded(home, fact.claim.rhs))
        conditions = [expanded(home, each) for each in fact.conditions]
        for i, each in enumerate(fact.conditions):
            if isinstance(each, Independent) and each in home.given:  # The rest is inside its own model.
                groups = [
                    kept for group in each.groups if (kept := [x for x in group if x in claim.free_symbols])
                ]
                conditions[i] = Independent(*groups) if len(groups) > 1 else sp.true
        return replace(fact, claim=claim, conditions=tuple(conditions), values=instance.values)

    def _check_values(self, instance: Instance, user: Step) -> None:
        step, result = instance.step, self._results[instance.step]
        for symbol, _ in instance.values:
            if definitions(step.derivation, [symbol]):
                raise user.error(
                    f"{symbol} is defined in {step.derivation.name}; give a value to what it is made of"
                )
            for root in (result, *result.roots):
                names = _names([expanded(root.step.derivation, side) for side in _sides(root.step)])
                about_parameters = not any(
                    side.has(*root.step.derivation.model) for side in _sides(root.step)
                )
                if (
                    root.status == "assumed"
                    and about_parameters
                    and symbol in set(names) - set(root.step.for_all)
                ):
                    raise user.error(
                        f"{step.id} rests on the premise {root.id} about {symbol}, so that cannot be replaced"
                    )

    def _meanings_in(self, result: Result, uses: list[Instance]) -> dict[Any, _Meaning]:
        """Refuse a step that takes one quantity from two systems, such as the ages of two different queues."""
        step, found = result.step, {}  # type: ignore[var-annotated]
        uses = [] if step.kind in ("premise", "definition") else uses  # These only cite.
        for used in uses:
            renamed = dict(used.values)
            model = self._meanings[used.step]
            values = {
                pair
                for pair in used.values
                if pair[0] not in model and pair[0] not in self._facts[used.step].general
            }
            for name, meaning in model.items():
                name, meaning = renamed.get(name, name), meaning._replace(values=meaning.values | values)
                found[name] = found[name].joined(meaning) if name in found else meaning
                if found[name] is None:
                    raise step.error(
                        f"{name} stands for a quantity of two different systems; rename one with .where({{{name}: …}})"
                    )
        premises = frozenset([step.derivation] if step.kind == "premise" else [])
        premises = self._systems[step] = premises.union(*(self._systems[each.step] for each in uses))
        values = frozenset(pair for each in found.values() for pair in each.values)
        names = _names([result.claim.lhs, result.claim.rhs])
        return {
            name: _Meaning(premises, found[name].values if name in found else values)
            for name in names
            if name in found or name in step.derivation.model
        }
