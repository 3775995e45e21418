"""Hypotheses, laws and assumptions in the words of a paper."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from symaoi.derivation import definitions
from symaoi.notation import Math, ranges
from symaoi.prover.wording import Sentence, described, hypotheses, joined
from symaoi.terms import (
    Claim,
    Described,
    E,
    Finite,
    Geometric,
    Independent,
    P,
    RandomVariable,
    RealVariable,
    Transform,
    laplace,
    pgf,
)

_PEOPLE = {"Abel", "Bayes", "Bernoulli", "Erlang", "Jensen", "Laplace", "Lindley", "Little", "Markov", "Poisson"}
_PEOPLE |= {"Khinchine", "Palm", "Pollaczek", "Stieltjes", "Wald"}
_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "nonzero")


def listed(items: Sequence[Any], separator: str = ", ", last: str = " and ") -> Sentence:
    """As in "a, b and c". An item may be a sentence itself."""
    return joined([joined(items[:-1], separator), items[-1]], last) if len(items) > 1 else joined(items)


def _initial(text: str, letter: str) -> str:
    """With another first letter. A `Math` keeps its formulas."""
    return type(text)(letter + text[1:])


def capitalised(sentence: Sequence[Any]) -> Sentence:
    first = sentence[0] if sentence else None
    if isinstance(first, str) and re.match("[a-z]", first):
        return [_initial(first, first[0].upper()), *sentence[1:]]
    return list(sentence)


def in_passing(title: str) -> str:
    """A title as it stands inside a sentence. Symbols, abbreviations and people keep their capitals."""
    word = re.match(r"(A(?= [a-z]{3})(?<!^A is)|[A-Z][a-z]+)(?=[ ,:]|$)", title)
    return _initial(title, title[0].lower()) if word and word[0] not in {*_PEOPLE, "Theorem", "Section"} else title


def stopped(text: str) -> str:
    """With a full stop, unless it is empty or has one."""
    return text if not text or text.rstrip().endswith((".", "?", "!")) else text + "."


def clauses(given: Sequence[Any]) -> Sentence:
    """As in "0 < p < 1, and X and S are independent"."""
    bounds = [each for each in hypotheses([g for g in given if not isinstance(g, Independent)]) if each != "; "]
    free = [[*listed(each.args), " are independent"] for each in given if isinstance(each, Independent)]
    run_on = bounds and len(free) > 1 and ", " in free[0]  # As in "p > 0, X, S and T are independent".
    separators = ("; ", "; and ") if run_on else (", ", ", and ")
    return listed([*([listed(bounds)] if bounds else []), *free], *separators)


def under(given: Sequence[Any]) -> Sentence:
    """As in "for 0 < z < 1" or "if X > T"; nothing where there is no condition."""
    bounds = all(getattr(each, "rel_op", "==") != "==" and not each.has(RandomVariable) for each in given)
    return ["for " if bounds else "if ", *clauses(given)] if given else []


def root(definition: Claim, verb: str) -> tuple[Sentence, Claim] | None:
    """For a name that is defined as a root: the words that lead up to its equation, and that equation."""
    if not (named := ranges.named_root(definition)):
        return None
    name, own = named
    return [name, f" {verb} the root in ", sp.Tuple(*own.args[2:]), " of"], ranges.equation(own)


def law(variable: RandomVariable) -> Sentence:
    """What follows "X is", for a variable whose law is known."""
    if isinstance(variable, Geometric):
        return ["geometric on ", _support(1), " with parameter ", variable.p]
    if isinstance(variable, Described):
        return described(variable)
    assert isinstance(variable, Finite)
    if len(variable.masses) == 1:
        return ["always ", variable.masses[0][0]]
    masses = [Claim(P(sp.Eq(variable, value, evaluate=False)), "==", mass) for value, mass in variable.masses]
    return ["such that ", *listed(masses)]


def _arbitrary(x: RandomVariable) -> str:
    """What a variable of no known law is called. The # is the place of a plural's s."""
    if x.start is None:
        return "real random variable#"
    return "random variable# on " + (r"$[0, \infty)$" if isinstance(x, RealVariable) else str(_support(x.start)))


def _support(start: int) -> str:
    return Math(rf"$\{{{start}, {start + 1}, \ldots\}}$")


def names_in(formulas: Iterable[Any]) -> list[Any]:
    """The symbols, random variables and arbitrary functions, by name."""
    sides = [side for each in formulas for side in ((each.lhs, each.rhs) if isinstance(each, Claim) else (each,))]
    found = (name for name in definitions.names(sides) if isinstance(name, sp.Symbol | UndefinedFunction))
    return sorted(found, key=_name_order)


@lru_cache(maxsize=1000, typed=True)
def _name_order(name: Any) -> tuple[str, str, str]:
    return name.name, sp.srepr(name), str(name.args) * isinstance(name, sp.Symbol)


def declarations(names: Sequence[Any]) -> list[Sentence]:
    """What each name says of itself, as clauses that follow "let": its law, its sign, or that it is whole."""
    known = [[x, " be ", *law(x)] for x in names if isinstance(x, Described | Finite)]
    kinds: dict[tuple[str, str], list[Any]] = {}
    for x in names:
        if isinstance(x, RandomVariable) and not x.parameters:
            kinds.setdefault(("", _arbitrary(x)), []).append(x)
        elif not isinstance(x, RandomVariable):
            facts = x.assumptions0 if isinstance(x, sp.Symbol) else x.default_assumptions
            sign = next((each for each in _SIGNS if facts.get(each)), "")
            whole = next((f"{each} " for each in ("even", "odd") if facts.get(each)), "") + "integer#"
            if sign or facts.get("integer"):
                kinds.setdefault((sign, whole if facts.get("integer") else ""), []).append(x)
    for (sign, noun), members in kinds.items():
        words = f"{sign} {noun}".strip().replace("#", "s" * (len(members) > 1))
        article = "" if len(members) > 1 or not noun else "an " if words[0] in "eio" else "a "
        known.append([*listed(members), Math(f" be {article}{words}")])
    return known


def transforms_in(claims: Iterable[Claim]) -> list[Transform]:
    """Those of a single variable come first, as they show the notation best."""
    found = {each for claim in claims for side in (claim.lhs, claim.rhs) for each in side.atoms(Transform)}
    return sorted(found, key=lambda each: (not each.args[0].is_Symbol, str(each.args[0]), type(each).__name__))


def written_as(transform: Transform) -> tuple[type, bool]:
    """What the transforms have in common that one sentence explains."""
    return type(transform), isinstance(transform, laplace) and not transform.args[0].is_Symbol


def notation(transform: Transform) -> Sentence:
    """The sentence that brings in the notation for transforms of this kind."""
    x, z, s = transform.args[0], sp.Symbol("z"), sp.Symbol("s")
    if isinstance(transform, pgf):
        name, meaning = "generating function (PGF)", Claim(pgf(x, z), "==", E(z**x))
    else:
        name, meaning = "Laplace–Stieltjes transform", Claim(laplace(x, s), "==", E(sp.exp(-s * x)))
    return [f"The {name} of a {'formula' if written_as(transform)[1] else 'variable'} is written as in ", meaning, "."]


def replaced(values: Sequence[tuple[Any, Any]]) -> Sentence:
    """The values of a `where`, as in "λ for γ"."""

    def one(old: Any, new: Any) -> Sentence:
        if isinstance(new, Described | Finite):
            return [old, " ", *law(new)] if new.name == old.name else [new, " (", *law(new), ") for ", old]
        return [new, " for ", old]

    return listed([one(old, new) for old, new in values])


def granted(assumptions: Iterable[str], names: Sequence[Any]) -> Sentence:
    """What the proofs take for granted, as a sentence. Of a variable's moments it names only the highest."""
    variables = {x.name: x for x in names if isinstance(x, RandomVariable)}
    powers: dict[sp.Expr, int] = {}
    others: list[Any] = []
    for text in dict.fromkeys(assumptions):
        found = re.fullmatch(r"E\[(.*)\] is finite", text)
        factors = [re.fullmatch(r"(.*?)(?:\^(\d+))?", each) for each in found[1].split(" ")] if found else []
        read = [(variables[each[1]], int(each[2] or 1)) for each in factors if each and each[1] in variables]
        if not read or len(read) < len(factors):
            others.append(text)
        elif not all(x.parameters for x, _ in read):  # A law that is known has all its moments.
            base, power = read[0] if len(read) == 1 else (sp.Mul(*(x**n for x, n in read)), 1)
            powers[base] = max(power, powers.get(base, 0))
    moments = [E(base**power) for base, power in sorted(powers.items(), key=lambda item: str(item[0]))]
    finite = [[*listed(moments), " are finite" if len(moments) > 1 else " is finite"]] if moments else []
    return ["We assume that ", *listed([*finite, *others], ", that ", ", and that "), "."] if finite or others else []
