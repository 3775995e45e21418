"""One formula from the command line, with what is given."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.terms import RandomVariable, hypotheses
from symaoi.tex import displays, source, statements
from symaoi.tex.declarations import GLOBAL, NAMING, Context, declaration
from symaoi.tex.statements import Reading
from symaoi.tex.tokens import Token, tokenize
from symaoi.tex.vocabulary import Usage, Vocabulary


def read(text: str, given: Sequence[str] = (), vocabulary: Vocabulary | None = None) -> tuple[Reading, tuple[Any, ...]]:
    """The formula, which must be read whole, and the hypotheses."""
    raw = list(tokenize(text))
    if any(token.text[0] == "%" for token in raw):
        raise InputError("a % starts a comment, which would drop the rest of the formula")
    tokens = source.expand(raw)
    paper = displays.find(tokens)
    framed = len(paper.displays) == 1 and paper.displays[0].start is next(t for t in tokens if t.text != " ")
    closers = [t for t in tokens if t.text in ("$", r"\]") or t.text.startswith(r"\end ")]
    if not (framed and closers and closers[-1] is next(t for t in reversed(tokens) if t.text != " ")):
        bare = [t for t in tokens if t.text not in ("$", r"\(", r"\)")]
        paper = displays.find([Token(r"\begin align*"), *bare, Token(r"\end align*")])
    if len(paper.displays) != 1:
        raise InputError("give one formula, with nothing around its environment")
    lines = [declaration(each, Token(""), default="given") for each in given]
    if unfit := [d.keyword for d in lines if d.keyword not in GLOBAL or d.keyword == "model" or d.targets]:
        raise InputError(f"`{unfit[0]}` applies to a paper, not to one formula")
    context = Context(vocabulary=vocabulary or Vocabulary(transforms=True))
    context.name_all(lines)

    def both(words: Vocabulary, usage: Usage) -> tuple[Reading, list[Any]]:
        stated = [each for d in lines if d.keyword not in NAMING for each in context.conditions(d, words, usage)]
        usage.outside.clear()  # A hypothesis such as S \\le 5 may speak of a random variable.
        return statements.parse(paper.displays[0], words, usage), stated

    (reading, stated), inferred = statements.twice(both, context.vocabulary)
    if error := paper.displays[0].error or next(iter(reading.errors), None):
        raise error
    if len(reading.values) != (not reading.chains) or any(chain[0].lhs is None for chain in reading.chains):
        raise InputError("give a claim with both its sides, or one expression")
    reading.inferred = inferred
    return reading, hypotheses([*stated, *reading.conditions])


def inferences(symbols: Sequence[sp.Symbol]) -> list[str]:
    """What was taken from the way that the symbols are used."""
    return [
        f"{each} is taken as {'a random variable on 1, 2, ...' if isinstance(each, RandomVariable) else 'an integer'}"
        for each in symbols
    ]
