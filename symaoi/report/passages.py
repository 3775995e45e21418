"""How one step follows, as displays with the words between them. Each front sets these in its own way."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp

from symaoi.derivation import Result
from symaoi.derivation.citing import named
from symaoi.derivation.steps import Instance, overall
from symaoi.explanation.chains import Chain, Reference, unrepeated
from symaoi.prover.wording import NO_CHAIN, Sentence
from symaoi.report import phrases
from symaoi.terms import Claim, RandomVariable


@dataclass(frozen=True)
class Lemma:
    """What a lemma states, with the hypotheses that bear on it. Equal lemmas are worked once."""

    claim: Claim
    given: frozenset[Any]


@dataclass(frozen=True)
class Number:
    """In a sentence, the number of an equation."""

    of: Result | Lemma


@dataclass(frozen=True)
class Display:
    """Lines, each starting where the one before ends. `lead` stands before them, and `reasons` go one with each."""

    lead: Sentence
    claims: Sequence[Claim]
    reasons: Sequence[Sentence] = ()
    numbered: Result | Lemma | None = None
    proviso: Sequence[Any] = ()


# How a front names a step that a reason cites.
Cite = Callable[[Result], Sentence]


def ends(chain: Chain) -> Claim:
    """What a chain states of its two ends."""
    return Claim(chain.start, overall(line.relation for line in chain.lines), chain.end)


def lemmas(result: Result) -> dict[Lemma, Chain]:
    return {_lemma(result, chain): chain for chain in result.explanation.lemmas if chain.lines}


def _lemma(result: Result, chain: Chain) -> Lemma:
    claim, around = ends(chain), (*result.step.derivation.given, *result.step.given)
    return Lemma(claim, frozenset([*chain.given, *(g for g in around if _symbols(g) & _symbols(claim))]))


@lru_cache(maxsize=5000)
def _symbols(formula: Any) -> frozenset[Any]:
    return frozenset(formula.free_symbols)


def working(result: Result, cite: Cite, done: Collection[Lemma] = ()) -> list[Display]:
    """The lemmas that are not `done`, then the step. The last display bears its number, and goes from side to side.

    A lead holds no more than a display's own conditions, or a word that joins it to the one before.
    """
    explanation = result.explanation

    def display(chain: Chain, *words: Any, numbered: Lemma | None = None) -> Display:
        reasons = [_resolved(line.reason, result, cite) for line in chain.lines]
        return Display([*words, *phrases.under(chain.given)], list(chain.claims()), reasons, numbered)

    found = [display(chain, numbered=lemma) for lemma, chain in lemmas(result).items() if lemma not in done]
    chains = [chain for chain in explanation.chains if chain.lines]
    found += map(display, chains)
    moves = [chain for chain in explanation.certificate if chain.lines]
    for i, chain in enumerate(moves):
        found.append(display(chain, *([] if i else [NO_CHAIN, *[", "] * bool(chain.given)])))
    whole = len(chains) == 1 and not moves and not chains[0].given and _same_ends(ends(chains[0]), result.claim)
    if whole:
        return [*found[:-1], replace(found[-1], numbered=result)]
    cases = len(chains) > 1 and all(chain.given for chain in chains)
    return [*found, Display(["so in every case" if cases else "hence"] if found else [], [result.claim], (), result)]


def _same_ends(a: Claim, b: Claim) -> bool:
    return (a.lhs, a.relation, a.rhs) == (b.lhs, b.relation, b.rhs)


def _resolved(reason: Sequence[Any], result: Result, cite: Cite) -> Sentence:
    def one(part: Any) -> Sentence:
        if not isinstance(part, Reference):
            return [part]
        if isinstance(part.source, Chain):
            return [Number(_lemma(result, part.source))]
        step = part.source.step if isinstance(part.source, Instance) else None
        used = next((each for each in (*result.uses, *result.roots) if each.step is step), None)
        return cite(used) if used else [part.name]

    return unrepeated([piece for part in reason for piece in one(part)])


def spelled_out(result: Result) -> Sentence:
    """How to cite a step that has no number where it is cited."""
    if result.status == "defined":
        return ["the definition of ", result.claim.lhs]
    return [result.claim]


def instances(result: Result) -> list[tuple[Result, tuple[tuple[Any, Any], ...]]]:
    """The steps that this one names, each with the values that it puts into them."""
    results = {each.step: each for each in result.uses}
    return [(results[each.step], each.values) for each in named(result.step)]


def is_renaming(values: Sequence[tuple[Any, Any]]) -> bool:
    """Whether they only put one letter for another."""
    return all(isinstance(new, sp.Symbol) and not isinstance(new, RandomVariable) for _, new in values)


def restated(result: Result) -> tuple[Result, tuple[tuple[Any, Any], ...]] | None:
    """The step that this one only says again, and the letters that it changes."""
    if result.status != "proved" or len(result.verdicts) > 1:
        return None
    for used, values in instances(result):
        lhs, rhs = (side.xreplace(dict(values)) for side in (used.claim.lhs, used.claim.rhs))
        if is_renaming(values) and Claim(lhs, used.claim.relation, rhs) == result.claim:
            return used, values
    return None


def substitutions(result: Result, cite: Cite, said: Collection[tuple[Any, Any]] = ()) -> Sentence:
    """As in "We use (3) and (5) with λ for γ. ". The values that are `said` already are left out."""
    groups: dict[tuple[tuple[Any, Any], ...], list[Sentence]] = {}
    for used, values in instances(result):
        if new := tuple(each for each in values if each not in said):
            groups.setdefault(new, []).append(cite(used))
    uses = [[*phrases.listed(steps), " with ", *phrases.replaced(values)] for values, steps in groups.items()]
    return ["We use ", *phrases.listed(uses, "; ", "; and "), ". "] if uses else []
