"""Taking a verdict back where the text says something that the prover was not told."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from symaoi.prover import Verdict
from symaoi.terms import Claim, OrderStatistic, RandomSum
from symaoi.tex.context import shapes
from symaoi.tex.context.checking import Finding, provided
from symaoi.tex.context.known import Equation, Independence, Law, Range, Remark
from symaoi.tex.context.memory import Memory
from symaoi.tex.prose.cues import Cues


def heeded(found: Finding, claim: Claim, memory: Memory, said: Cues, cited: Sequence[Equation]) -> Finding:
    if not (found.verdict or found.verdict.status == "refuted"):
        return found
    needs = list(_provisos(found, claim, memory, cited))
    reason = next(_objections(found, claim, memory, said), "")
    if reason or (needs and not found.verdict):
        return Finding(Verdict("undecided", claim, (), reason or f"the paper does not state that {needs[0]}"))
    return replace(found, verdict=provided(found.verdict, needs)) if needs else found


def _provisos(found: Finding, claim: Claim, memory: Memory, cited: Sequence[Equation]) -> Iterator[str]:
    """What the verdict takes for granted."""
    for each in (each for each in _equations(found) if each not in cited and _described_anew(each, memory)):
        yield f"{each} here too"
    for name in _constant_parts(found, claim):
        yield from [f"{name} is not random"] * (name[0].isupper() and not memory.ranges(name))
    for letter in _unstated_copies(found, claim, memory):
        yield f"the {letter}_i are independent and have one law"


def _constant_parts(found: Finding, claim: Claim) -> list[str]:
    """The names in the formula for a random variable that the link has outside its means, as T in E[Y] = E[X] + T."""
    random = shapes.random_names(claim.lhs, claim.rhs)
    parts = {name for each in _equations(found) if each.gives in random for name in each.names}
    return sorted(parts & shapes.names(claim.lhs, claim.rhs) - random)


def _equations(found: Finding) -> list[Equation]:
    return [each for each in found.used if isinstance(each, Equation)]


def _described_anew(equation: Equation, memory: Memory) -> Remark | None:
    remarks = memory.remarks({equation.gives}) if equation.is_definition and not equation.declared else ()
    return next((each for each in remarks if each.kind == "anew" and each.place > equation.place), None)


def _unstated_copies(found: Finding, claim: Claim, memory: Memory) -> list[str]:
    """The letters whose terms are read as independent copies, though the text does not call them that."""
    whole = sp.Tuple(claim.lhs, claim.rhs, *(each.rhs for each in _equations(found)))
    letters = shapes.random_names(*(each.args[0] for each in whole.atoms(RandomSum, OrderStatistic)))
    stated = {x for x, each in memory.independent_terms().items() if each.alike or memory.law(each.general)}
    return sorted(letters - stated - memory.settled)


def _objections(found: Finding, claim: Claim, memory: Memory, said: Cues) -> Iterator[str]:
    refuted = found.verdict.status == "refuted"
    of_a_case = any(each.lasts != "paper" or (isinstance(each, Range) and each.link) for each in found.used)
    if said.remaining and (refuted or of_a_case or found.guessed):
        yield "it is claimed for a case that the text gives only in words"
    if said.conditioned and any(isinstance(each, Law | Independence) for each in found.used):
        yield "the text conditions on something that the formula does not show"
    if said.equating and refuted:
        yield "the text calls some things equal, and does not name them"
    equations = _equations(found)
    for each in equations:
        if (anew := _described_anew(each, memory)) and anew.place.section > each.place.section and not said.cited:
            yield f"{each.gives} may have a new meaning since line {anew.at.line}, in place of {each}"
    whole = sp.Tuple(claim.lhs, claim.rhs, *(each.rhs for each in equations))
    random = shapes.random_names(whole)
    for name in sorted(_constants_in_means(whole)):
        if (formula := memory.meaning(name)) and formula.names & random:
            yield f"{name} is read as a constant, but its formula is random (line {formula.at.line})"
    parts = _constant_parts(found, claim)
    for name in (name for name in parts if memory.may_be_random(name)):
        yield f"{name} stands outside a mean, and may be random"
    for each in (each for each in equations if each.gives in random):
        if parts and all(name in parts or name[0].islower() for name in shapes.names(each.rhs)):
            yield f"nothing in {each} is read as random"
    for remark in memory.remarks(shapes.names(whole)):
        if remark.kind == "dependent":
            if any(remark.name in ("", letter) for letter in _unstated_copies(found, claim, memory)):
                yield f"the text speaks of dependence (line {remark.at.line}), and the terms are read as independent"
        elif _bears(remark, found, whole, equations):
            yield f"the text says that {remark} (line {remark.at.line}), which the prover cannot be told"


def _constants_in_means(whole: sp.Basic) -> set[str]:
    return shapes.names(*whole.atoms(*shapes.MEANS)) - shapes.random_names(whole)


def _bears(remark: Remark, found: Finding, whole: sp.Basic, equations: list[Equation]) -> bool:
    """Whether the verdict might be another one if the prover knew of it."""
    name, ordered = remark.name, found.verdict.claim.relation != "=="
    in_means = name in _constants_in_means(whole)
    match remark.kind:
        case "narrowed":
            return found.verdict.status == "refuted" or name in shapes.names(*found.guessed)
        case "complex":
            return ordered or whole.has(sp.Abs, sp.log) or any(each.exp == sp.S.Half for each in whole.atoms(sp.Pow))
        case "random":
            return in_means
        case "moving":
            return in_means or (whole.has(*shapes.CALCULUS) and name not in shapes.bound_names(whole))
        case "held":
            return whole.has(*shapes.CALCULUS) and (not name or any(each.gives == name for each in equations))
        case "real":
            typed = shapes.symbols(sp.Tuple(found.verdict.claim.lhs, found.verdict.claim.rhs))
            return any(x.name == name and x.is_integer for x in typed)
        case "any":
            return any(
                each.gives == name or (not each.gives and each.quantities == {sp.Symbol(name)}) for each in equations
            )
        case "base":
            return bool(whole.has(sp.log))
    return remark.kind != "anew"
