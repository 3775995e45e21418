"""Putting a proved step to the cross-check, with its claim, hypotheses and definitions as they were written."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symaoi.crosscheck import Outcome, Setting, cross_check
from symaoi.kernel import models
from symaoi.kernel.names import Value, name_of, names_in
from symaoi.kernel.term import Term, conjuncts, rewritten
from symaoi.notation.outward import outward
from symaoi.prover.posing import Posed
from symaoi.terms import Claim, Fact

_RELATIONS = {"eq": "==", "le": "<=", "lt": "<"}


class _Nameless(Exception):
    """A cited step speaks of a quantity that has no name in this one."""


def ask(posed: Posed, nonzero: Sequence[sp.Expr]) -> Outcome:
    try:
        return cross_check(posed.claim, _setting(posed, tuple(nonzero)))
    except _Nameless:
        return Outcome(0, "")


def _key(name: Term) -> Any:
    return name.function.head if name.op == "call" else outward(name)


def _setting(posed: Posed, nonzero: tuple[sp.Expr, ...]) -> Setting:
    scope, goal = posed.scope, posed.goal
    definitions = {
        _key(name): sp.Lambda(each.arguments, each.value) if name.op == "call" else each.value
        for name, each in scope.names.definitions.items()
    }
    meanings = {name: scope.meaning(name) for name in scope.names.meanings if name not in scope.names.definitions}
    quantities = {
        x: model for x, each in meanings.items() if not each.variables and (model := models.model_of(each.body))
    }
    called = {(model, name_of(models.plain_name(meanings[x].body))): x for x, model in quantities.items()}

    def plain(node: Term) -> Term:
        model = models.model_of(node)
        if model is None or model is node:
            return node
        bare = models.plain_name(node)
        if (name := called.get((model, name_of(bare)))) is None:
            raise _Nameless
        return bare if name.op == "call" else name

    def written(node: Term) -> Any:
        return outward(rewritten(node, plain, ["quantity", "rv", "call"]))

    def defined(value: Value) -> Any:
        return (
            sp.Lambda(tuple(map(outward, value.variables)), written(value.body))
            if value.variables
            else written(value.body)
        )

    definitions |= {_key(name): defined(each) for name, each in meanings.items() if name not in quantities}
    facts = []
    for fact in (
        fact for fact, each in zip(goal.facts, goal.citations) if each.theorem.premises
    ):  # Others hold anyway.
        said = fact.statement
        ranges = [
            each
            for each in conjuncts(fact.provided)
            if each.op != "independent" and not each.free.isdisjoint(fact.general)
        ]
        claim = Claim(written(said.left), _RELATIONS[said.op], written(said.right))
        facts.append(Fact(claim, tuple(map(outward, fact.general)), tuple(map(written, ranges))))
    own = {*map(scope.condition, posed.given), *goal.facts}
    adopted = [
        each for each in goal.hypotheses if each not in own and "quantity" not in each.ops and each.op != "independent"
    ]
    ties = [tie.equation for tie in scope.names.ties() if tie.usable]
    return Setting(
        given=(*posed.given, *map(outward, adopted)),
        definitions=definitions,
        facts=tuple(facts),
        quantities={_key(name): frozenset(map(outward, names_in(model))) for name, model in quantities.items()},
        moving=frozenset(x.symbol for x in names_in(*ties) if x.op == "sym"),
        nonzero=nonzero,
    )
