"""Entering what the prose and the displays state into the memory."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, cast

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.errors import InputError
from symaoi.notation.names import Name
from symaoi.terms import MassFunction, P, RandomVariable, hypotheses
from symaoi.tex.context import shapes
from symaoi.tex.context.equating import equations, local_ranges
from symaoi.tex.context.known import (
    Equation,
    Independence,
    IndependentTerms,
    Lasting,
    Law,
    Range,
    Remark,
    Values,
)
from symaoi.tex.context.memory import Memory
from symaoi.tex.formulas import laws, parting, statements
from symaoi.tex.formulas.conditions import clauses
from symaoi.tex.formulas.parser import Parser
from symaoi.tex.formulas.splitting import depths
from symaoi.tex.formulas.vocabulary import Usage, Vocabulary, written
from symaoi.tex.prose import naming, remarks
from symaoi.tex.prose.facts import Fact, Force
from symaoi.tex.prose.functions import Describing
from symaoi.tex.source.tokens import Token, spelled

_CONSTANTS = {"e": Name("e"), r"\pi": Name("pi")}


def vocabulary(memory: Memory, tokens: Sequence[Token]) -> Vocabulary:
    return memory.vocabulary({token.text.lstrip("\\") for token in tokens})


def take(memory: Memory, fact: Fact) -> bool:
    """Gives whether it could be read. What a theorem supposes lasts through its proof, up to the next theorem."""
    sentence = memory.sentence
    equation = any(token.text in ("=", r"\triangleq") for part in fact.parts for token in part)
    where: dict[str, Any] = {
        "at": fact.parts[0][0] if fact.parts else sentence.start,
        "place": memory.advance(),
        "lasts": "sentence"
        if fact.force is Force.LOCAL
        else "theorem"
        if sentence.inside and not equation
        else "paper",
        "guess": fact.guess,
    }
    try:
        return fact.kind != "unread" and _RULES[fact.kind](memory, fact, where) is not False
    except InputError:
        return False


def _parser(memory: Memory, tokens: list[Token]) -> Parser:
    return Parser(tokens, vocabulary(memory, tokens), Usage())


def _names(memory: Memory, tokens: list[Token]) -> list[str]:
    p = _parser(memory, tokens)
    return list(map(written, p.whole(p.names_listed)))


def _all_names(memory: Memory, fact: Fact) -> list[str]:
    return [name for part in fact.parts for name in _names(memory, part)]


def _new(memory: Memory, fact: Fact, _: dict[str, Any]) -> None:
    memory.variables.update(_CONSTANTS[part[0].text] for part in fact.parts if spelled(part) in _CONSTANTS)
    for name in _all_names(memory, fact):
        formula = memory.meaning(name)
        memory.forget(name, sharply=bool(formula and formula.place.display < memory.now.display))


def _remark(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    kind = cast(remarks.Kind, fact.role)
    where["lasts"] = "sentence" if kind in ("held", "any") else "paper" if kind in ("base", "raised") else "section"
    for name in _all_names(memory, fact) or [""]:
        memory.add(Remark(name, kind, **where))


def _described(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    """Words that were not used of a name before may give it another meaning than that of its formula."""
    words = naming.stems(fact.role)
    for name in _all_names(memory, fact):
        formula, now = memory.meaning(name), memory.now
        recent = formula and (formula.place.display, formula.place.paragraph) == (now.display, now.paragraph)
        if formula and not words <= memory.told[name] and formula.place.sentence < now.sentence:
            if fact.kind == "redescribed":
                memory.forget(name, sharply=True)
            elif formula.place.section < now.section and not formula.declared:
                formula.lasts = "section"
            elif not recent:
                memory.add(replace(Remark(name, "anew", **where), lasts="paper"))
                continue
        memory.told[name] |= words


def _dependent(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    names = {name for name in _all_names(memory, fact) if name[0].isupper()}
    memory.forget_independence(names)
    for letter in {name.partition("_")[0] for name in names} or [""]:
        memory.add(replace(Remark(letter, "dependent", **where), lasts="section"))


def _other_law(memory: Memory, fact: Fact, _: dict[str, Any]) -> None:
    """With no names, it is the service time that has another law."""
    named = _all_names(memory, fact)
    for name in named or memory.roles.get("service", ["S"]):
        memory.forget_law(name)
    if fact.kind == "arbitrary" or not named:
        memory.role_laws.pop("service", None)


def _independent(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    groups = [_names(memory, part) for part in fact.parts]
    if len(groups) > 1 and len({*chain(*groups)}) == sum(map(len, groups)):
        memory.add(Independence(groups, **where))


def _terms(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    for name in _all_names(memory, fact):
        memory.add(IndependentTerms([[shapes.general_term(name)]], alike=fact.role == "alike", **where))


def _function(memory: Memory, fact: Fact, _: dict[str, Any]) -> None:
    """The density f of S, say. A variable that the text leaves unnamed is X_f."""
    function, *owner = _all_names(memory, fact)
    if "_" not in function:
        memory.describing[function] = cast(Describing, fact.role), next(iter(owner), f"X_{function}")


def _harmonic(memory: Memory, _: Fact, __: dict[str, Any]) -> None:
    memory.harmonic = True


def _variable(memory: Memory, name: str, tokens: list[Token]) -> RandomVariable:
    p = _parser(memory, tokens)
    law = p.whole(partial(laws.named, p))
    whole = {x: sp.Symbol(x.name, integer=True) for count in law.counts for x in shapes.symbols(count)}
    parameters, counts = (
        [shapes.rebuilt(each, whole.get) if whole else each for each in part] for part in (law.parameters, law.counts)
    )
    return law._replace(parameters=parameters, counts=counts).of(name)


def _law(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    stated = laws.statement(_parser(memory, parting.parts(fact.parts[0])[0].tokens))
    names = [written(memory.declared.same.get(name, name)) for name in stated.names]
    for name in names if fact.force is not Force.LOCAL else ():
        with suppress(InputError):
            if (old := memory.law(name)) and old.variable == _variable(memory, name, stated.law):
                continue
        memory.forget_law(name)
    for name in names:
        variable = _variable(memory, name, stated.law)
        if name.partition("_")[2] not in shapes.names(*variable.parameters):  # Else each term has a law of its own.
            variable = _variable(memory, _as_general(name), stated.law)
        memory.add(Law(_less_one(variable) if fact.role == "from 0" else variable, **where))
    if stated.independent and len(names) > 1:
        memory.add(Independence([[name] for name in names], **where))
    elif stated.independent and names[0].partition("_")[2] in shapes.COUNTING:
        memory.add(IndependentTerms([[shapes.general_term(names[0])]], **where))


def _less_one(geometric: RandomVariable) -> RandomVariable:
    """The number of failures before the first success."""
    (p,), k = geometric.parameters, sp.Symbol("k'", integer=True)
    return MassFunction(geometric.name, p * (1 - p) ** k, (k, 0, sp.oo))


def _as_general(name: str) -> str:
    """X_i for X_n."""
    letter, _, index = name.partition("_")
    return f"{letter}_i" if index in shapes.COUNTING else name


def _role(memory: Memory, fact: Fact, where: dict[str, Any]) -> None:
    """The names of the service times, say, get the law that the text has given service times in this section."""
    if fact.kind == "role law":
        memory.role_laws[fact.role] = Law(_variable(memory, "X", fact.parts[0]), **where)
    else:
        named = _all_names(memory, fact)
        letters = {name.partition("_")[0] for name in named}
        run = len(named) > 1 and len(letters) == 1  # As in X_1, X_2, ….
        memory.roles[fact.role] = [f"{min(letters)}_i"] if run else list(map(_as_general, named))
    law = memory.role_laws.get(fact.role)
    if law and law.place.section == memory.now.section and law.is_in_force(memory.now):
        for name in memory.roles.get(fact.role, ()):
            if not (own := memory.law(name)) or own.guess:
                variable = law.variable._make(name, law.variable.start, law.variable.parameters)
                memory.add(replace(law, variable=variable, guess=True))


def _masses(memory: Memory, fact: Fact, where: dict[str, Any]) -> bool:
    """An arbitrary mass function a(k) is P[A = k] for some A."""
    p = _parser(memory, fact.parts[0])
    mass = p.whole(p.expression)
    indices = shapes.symbols(shapes.as_term(mass))
    if not shapes.family(mass) or len(indices) != 1 or memory.meaning(shapes.family(mass)):
        return False
    starts = [0]
    for tokens in fact.parts[1:]:
        q = _parser(memory, tokens)
        starts = [each.lts for each in q.whole(partial(clauses, q)) if isinstance(each, sp.Ge | sp.Le)]
    if starts not in ([0], [1]):
        return False
    letter = shapes.family(mass).rstrip("([1])")
    variable = RandomVariable(f"K_{letter}", start=int(starts[0]))
    memory.add(Law(variable, **where))
    memory.add(Equation(mass, P(sp.Eq(variable, *indices, evaluate=False)), **where))
    memory.used.called |= p.usage.called
    return True


def _relation(memory: Memory, fact: Fact, where: dict[str, Any]) -> bool:
    tokens = fact.parts[0]
    outer = [text for text, depth in depths(tokens) if not depth]
    if r"\ldots" in outer or not {"=", r"\triangleq"} & set(outer):
        return _ranges(memory, fact, where)
    reading = statements.read(statements.formula(tokens), vocabulary(memory, tokens))
    if not reading.chains and fact.force is not Force.LOCAL:
        memory.lost |= statements.given_by(tokens)
    conditions = [each.condition for each in local_ranges(memory, reading.chains)]
    for links in reading.chains:
        for equation in equations(memory, links, conditions, **where):
            if equation.is_value and fact.force is not Force.LOCAL and not links[0].defines:
                equation.lasts = "block" if fact.force is Force.ASSUMED else "sentence"
            elif equation.rhs.is_number and len(equation.quantities) == 1 and equation.lasts == "paper":
                equation.lasts = "block"  # As E[S] = 2 does, it belongs to an example.
            memory.add(equation)
        for link in (each for each in links if each.relation != "==" and each.lhs is not None):
            lhs = links[0].lhs if links[0].relation == "==" else link.lhs
            add_range(memory, sp.Rel(lhs, link.rhs, link.relation, evaluate=False), fact.force, where)
    note_usage(memory, reading.usage)
    return bool(reading.chains) and not reading.errors


def _ranges(memory: Memory, fact: Fact, where: dict[str, Any]) -> bool:
    tokens = fact.parts[0]
    texts = [token.text for token in tokens]
    ranged = (
        text for before, text, after in zip(["", *texts], texts, [*texts[1:], ""]) if before != "_" and after != "^"
    )
    if len(tokens) < 12 and {"(", "_"}.isdisjoint(texts[1:2]):
        memory.variables.update(_CONSTANTS[text] for text in ranged if text in _CONSTANTS and r"\pi" not in texts[2:])
    (conditions, usage), _ = statements.twice(partial(_clauses, tokens), vocabulary(memory, tokens))
    for name in usage.integers if r"\in" in texts or r"\ldots" in texts else ():
        lasts: Lasting = "paper" if name.base in shapes.COUNTING else where["lasts"]
        memory.add(replace(Values(written(name), whole=True, **where), lasts=lasts))
    for name in usage.real:
        memory.add(Values(written(name), whole=False, **where))
        if fact.every and not conditions:
            memory.add(Range(sp.Gt(sp.Symbol(written(name)), -sp.oo, evaluate=False), every=True, **where))
    for condition in hypotheses(conditions):
        add_range(memory, condition, fact.force, where, every=fact.every)
    memory.used.bare |= usage.bare
    return True


def _clauses(tokens: list[Token], words: Vocabulary, usage: Usage) -> tuple[list[Any], Usage]:
    p = Parser(tokens, words, usage)
    return p.whole(partial(clauses, p)), usage


def add_range(memory: Memory, condition: Any, force: Force, where: dict[str, Any], *, every: bool = False) -> None:
    """A relation between several names that the text only mentions may be an event or a case, so it is a guess."""
    stated = Range(condition, every=every, **where)
    capitals = all(name[0].isupper() for name in stated.names)
    plain = not condition.has(*shapes.LARGE, AppliedUndef) and (stated.bound or not capitals)
    if stated.names and (plain or isinstance(stated.term, AppliedUndef)):
        stated.guess |= force is Force.MENTIONED and not stated.bound
        memory.add(stated)


def note_usage(memory: Memory, usage: Usage) -> None:
    memory.used.bare |= usage.bare
    memory.used.called |= usage.called
    memory.used.in_means |= usage.in_means
    memory.used.integrators |= usage.integrators


_RULES: dict[str, Callable[[Memory, Fact, dict[str, Any]], bool | None]] = {
    "new": _new,
    "remark": _remark,
    "dependent": _dependent,
    "other law": _other_law,
    "arbitrary": _other_law,
    "described": _described,
    "redescribed": _described,
    "terms": _terms,
    "function": _function,
    "harmonic": _harmonic,
    "independent": _independent,
    "law": _law,
    "role": _role,
    "role law": _role,
    "masses": _masses,
    "relation": _relation,
}
