"""Taking a verdict back where the text says something that the prover was not told."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation import plain
from symaoi.prover import Verdict
from symaoi.terms import Claim, E, OrderStatistic, RandomSum
from symaoi.tex.context import shapes
from symaoi.tex.context.checking import Finding, provided
from symaoi.tex.context.known import Equation, Independence, Law, Range, Remark
from symaoi.tex.context.memory import Memory
from symaoi.tex.prose.cues import Cues


def heeded(found: Finding, claim: Claim, memory: Memory, said: Cues, cited: Sequence[Equation]) -> Finding:
    if not (found.verdict or found.verdict.status == "refuted"):
        return found
    needs = list(_provisos(found, claim, memory, cited))
    reason = next(chain(_misplaced(found, memory, cited), _objections(found, claim, memory, said)), "")
    if reason or (needs and not found.verdict):
        return Finding(Verdict("undecided", claim, (), reason or f"the paper does not state that {needs[0]}"))
    return replace(found, verdict=provided(found.verdict, needs)) if needs else found


def _provisos(found: Finding, claim: Claim, memory: Memory, cited: Sequence[Equation]) -> Iterator[str]:
    """What the verdict takes for granted."""
    for each in (each for each in _equations(found) if each not in cited and _described_anew(each, memory)):
        yield f"{each} here too"
    for each in (each for each in _equations(found) if _is_being_proved(each, memory)):
        yield f"the claim on line {each.at.line} is already known"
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
    letters |= shapes.random_names(claim.lhs, claim.rhs) & memory.copied
    terms = memory.independent_terms().items()
    stated = {x for x, each in terms if each.alike or ((law := memory.law(each.general)) and not law.guess)}
    return sorted(letters - stated - memory.settled)


def _misplaced(found: Finding, memory: Memory, cited: Sequence[Equation]) -> Iterator[str]:
    """What it takes from another model than the one at hand, or from the very theorem that is being proved."""
    stated = [each for each in found.used if isinstance(each, Equation | Law) and not each.declared]
    for each in (each for each in stated if each not in cited):
        if model := _other_model(each, memory):
            yield f"{each} (line {each.at.line}) may not hold for {model}"
        if not isinstance(each, Equation) or each.proved:
            continue
        others = (x for x in _equations(found) if x is not each and not x.is_definition)
        if found.verdict and _is_being_proved(each, memory) and not any(others):
            yield f"it restates {each} (line {each.at.line}), which is what is being proved"
        for other in (x for x in cited if x.gives == each.gives != "" and x.link != each.link and x not in stated):
            yield f"it takes {each.gives} from line {each.at.line}, and the text cites line {other.at.line}"


def _is_being_proved(equation: Equation, memory: Memory) -> bool:
    here = memory.sentence.proving and equation.place.theorem == memory.now.theorem
    return here and equation.concluded and not equation.proved


def _other_model(known: Equation | Law, memory: Memory) -> str:
    """The present model, if the text has announced one since that differs. A plain name with one formula is safe."""
    if isinstance(known, Equation) and not (isinstance(known.lhs, shapes.MEANS) or memory.is_reused(known)):
        return ""
    random = {known.variable.name} if isinstance(known, Law) else shapes.random_names(known.lhs)
    roles = set(map(memory.role, random)) or {None}
    for aspect, value in memory.model.items():
        before = known.model.get(aspect)
        if before is None and isinstance(known, Law) and known.variable.parameters and aspect != "discipline":
            before = known.variable.family
        named = aspect != "discipline" and isinstance(known, Equation) and _names_a_mean(known)
        if before not in (None, value) and roles & {aspect, None} and not named:
            return value if aspect == "discipline" else f"{value} {'arrivals' if aspect == 'gap' else aspect}"
    return ""


def _names_a_mean(equation: Equation) -> bool:
    """As E[S] = 1/μ does, whatever the law."""
    plain_mean = type(equation.lhs) is E and equation.lhs.args[0].is_Symbol
    return plain_mean and len(shapes.names(equation.rhs)) == 1


def _objections(found: Finding, claim: Claim, memory: Memory, said: Cues) -> Iterator[str]:
    refuted = found.verdict.status == "refuted"
    of_a_case = any(each.lasts != "paper" or (isinstance(each, Range) and each.link) for each in found.used)
    if said.remaining and (refuted or of_a_case or found.guessed):
        yield "it is claimed for a case that the text gives only in words"
    for ruled_out in (each for each in found.guessed if _rules_out_a_case(each, claim)):
        yield f"the proof needs {plain(ruled_out, unicode=False)}, which rules out one of its cases"
    narrow = (each for each in found.guessed if isinstance(each, sp.Lt) or each.has(AppliedUndef))
    if said.general and (guess := next(narrow, None)) is not None:
        yield f"the text claims it in general, and the proof needs {plain(guess, unicode=False)}"
    for law in (each for each in found.used if isinstance(each, Law) and each.guess and each.variable.start == 1):
        if any(str(x.lhs) == law.variable.name and x.rhs == 0 for x in claim.lhs.atoms(sp.Eq)):
            yield f"the text does not say whether the values of {law.variable} start from 0 or from 1"
    if said.conditioned and any(isinstance(each, Law | Independence) for each in found.used):
        yield "the text conditions on something that the formula does not show"
    if said.equating and refuted:
        yield "the text calls some things equal, and does not name them"
    equations = _equations(found)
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
    for name in (name for name in sorted(random) if _has_random_index(name, memory)):
        yield f"the index of {name} is random"
    for remark in memory.remarks(shapes.names(whole)):
        if remark.kind == "dependent":
            if any(remark.name in ("", letter) for letter in _unstated_copies(found, claim, memory)):
                yield f"the text speaks of dependence (line {remark.at.line}), and the terms are read as independent"
        elif _bears(remark, found, whole, equations):
            yield f"the text says that {remark} (line {remark.at.line}), which the prover cannot be told"


def _rules_out_a_case(guess: Any, claim: Claim) -> bool:
    """Whether a guess on one name leaves no value of it for some row of the link's cases."""
    x = sp.Symbol("x", real=True)
    for cases in (side for side in (claim.lhs, claim.rhs) if isinstance(side, sp.Piecewise)):
        tests = [guess, *(row.cond for row in cases.args)]
        if len(names := shapes.names(*tests)) > 1:
            return bool(shapes.names(guess) & shapes.names(*tests[1:])) and not isinstance(guess, sp.Gt | sp.Ge)
        try:
            left, *rows = (shapes.with_values(each, dict.fromkeys(names, x)).doit().as_set() for each in tests)
        except (NotImplementedError, TypeError, ValueError):
            return True
        for row in rows:
            if (left & row).is_empty:
                return True
            left -= row
    return False


def _has_random_index(name: str, memory: Memory) -> bool:
    index = name.partition("_")[2]
    return index in shapes.COUNTING and memory.may_be_random(index)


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
        case "raised":
            return any(str(each.base) == name and each.exp != -1 for each in whole.atoms(sp.Pow))
        case "ranked":
            return bool(whole.has(OrderStatistic))
        case "relaxed":
            return any(isinstance(x, Range) and x.condition.has(sp.Or) and x.place < remark.place for x in found.used)
        case "base":
            return bool(whole.has(sp.log))
    return remark.kind != "anew"
