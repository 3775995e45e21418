"""Subscripts with a meaning by custom: the order statistics `X_{(k)}` and `X_{k:n}`, and the harmonic number `H_n`."""

import re
from typing import TYPE_CHECKING

import sympy as sp

from symaoi.notation.names import Name
from symaoi.terms import RandomVariable
from symaoi.tex.formulas import copies, sequences, spans
from symaoi.tex.formulas.vocabulary import written
from symaoi.tex.source.tokens import Token

if TYPE_CHECKING:
    from symaoi.tex.formulas.parser import Parser

_HARMONIC = re.compile(r"H_(\w)(=|\\triangleq)\\sum_\{(\w)=1\}\^(\1|\{\1\})(\\frac\{?1\}?\{?\3\}?|1/\3)")


def defines_harmonic(text: str) -> bool:
    """Whether this is the definition of the harmonic numbers."""
    return bool(_HARMONIC.fullmatch(re.sub(r"\s|\\limits", "", text)))


def read(p: "Parser", name: Name, sub: list[Token]) -> sp.Expr | None:
    if name._replace(sub="") == Name("H") and _is_harmonic(p, name):
        if not p.vocabulary.harmonic:
            p.usage.notes.append("H_n is taken as the harmonic number 1 + 1/2 + ... + 1/n")
            p.usage.doubts.append("H_n may not be the harmonic number; give H_n = \\sum_{k=1}^n 1/k if it is")
        return sp.harmonic(_whole(p, sub), evaluate=False)
    return _order_statistic(p, name, sub)


def _is_harmonic(p: "Parser", name: Name) -> bool:
    """Only for a formula on its own, and where no hypothesis says something else of H."""
    v, letters = p.vocabulary, sequences.letters(name.sub)
    if v.harmonic is None or letters is None or not letters <= sequences.COUNTERS | set(map(Name, "NMK")) | {*p.bound}:
        return False
    return v.harmonic or not (p.means or any(each.base == "H" for each in v.known))


def _whole(p: "Parser", tokens: list[Token]) -> sp.Expr:
    means, p.means = p.means, 0
    value = p.whole_number(p.value_of(tokens))
    p.means = means
    return value


def _order_statistic(p: "Parser", name: Name, sub: list[Token]) -> sp.Expr | None:
    v, letter = p.vocabulary, name._replace(sub="")
    sub = sub[1:-1] if (bracketed := bool(re.fullmatch(r"\([^()]+\)", name.sub))) else sub
    colons = [at for at, token in enumerate(sub) if token.text == ":"]
    random = any(isinstance(v.known.get(each), RandomVariable) for each in (letter, *copies.general(letter)))
    spread = p.means and not (v.ranges.spread | v.random_terms).isdisjoint([letter, *copies.general(letter)])
    if name in v.known or not (bracketed or len(colons) == 1) or not (random or spread):
        return None
    x = written(letter)
    p.usage.summed.add(letter)
    if colons:
        rank, count = _whole(p, sub[: colons[0]]), _whole(p, sub[colons[0] + 1 :])
    else:
        means, p.means = p.means, 0
        (first, count), p.means = spans.ends(p, spans.Span(Name("i"))), means
        rank = _whole(p, sub)
        if first != 1 or count is sp.oo:
            raise p.error(f"say how many copies of {x} there are, as in {x}_{{k:n}}")
    p.usage.notes.append(f"{written(name)} is taken as of rank {rank} among {count} independent copies, from the least")
    variable = v.symbol(letter)
    if letter in v.random_terms and not isinstance(variable, RandomVariable):
        variable = v.random_variable(letter)
    return copies.ranked(p, variable, rank, count)
