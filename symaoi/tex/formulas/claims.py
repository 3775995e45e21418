"""One formula from the command line, with what is given."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.errors import InputError
from symaoi.notation.names import Name
from symaoi.terms import RandomVariable, hypotheses
from symaoi.tex.formulas import families, inferences, laws, randomness, ranks, splitting, statements
from symaoi.tex.formulas.cursor import RELATIONS, Cursor
from symaoi.tex.formulas.declarations import GLOBAL, NAMING, Context, Declaration, declaration
from symaoi.tex.formulas.statements import Reading
from symaoi.tex.formulas.vocabulary import Usage, Vocabulary, written
from symaoi.tex.source import displays, expanding
from symaoi.tex.source.tokens import Token, tokenize


def read(text: str, given: Sequence[str] = (), vocabulary: Vocabulary | None = None) -> tuple[Reading, tuple[Any, ...]]:
    """The formula, which must be read whole, and the hypotheses."""
    raw = list(tokenize(text))
    if any(token.text[0] == "%" for token in raw):
        raise InputError("a % starts a comment, which would drop the rest of the formula")
    tokens = expanding.expand(raw)
    paper = displays.find(tokens)
    framed = len(paper.displays) == 1 and paper.displays[0].start is next(t for t in tokens if t.text != " ")
    closers = [t for t in tokens if t.text in ("$", r"\]") or t.text.startswith(r"\end ")]
    if not (framed and closers and closers[-1] is next(t for t in reversed(tokens) if t.text != " ")):
        depths = accumulate((t.text == "{") - (t.text == "}") for t in tokens)
        bare = [t for t, depth in zip(tokens, depths) if depth or t.text not in ("$", r"\(", r"\)")]
        paper = displays.find([Token(r"\begin align*"), *bare, Token(r"\end align*")])
    if len(paper.displays) != 1:
        raise InputError("give one formula, with nothing around its environment")
    lines = [declaration(each, Token(""), default="given") for each in given]
    if unfit := [d.keyword for d in lines if d.keyword not in GLOBAL or d.keyword == "model" or d.targets]:
        raise InputError(f"`{unfit[0]}` applies to a paper, not to one formula")
    lines, harmonic = _harmonic(lines)
    blank = Context(vocabulary=vocabulary or Vocabulary(transforms=True, harmonic=harmonic))
    context = randomness.settled(blank, lines, paper.displays)

    def both(words: Vocabulary, usage: Usage) -> tuple[Reading, list[Any]]:
        declared = [_stated(context, d, words, usage) for d in lines if d.keyword not in NAMING]
        usage.outside.clear()  # A hypothesis such as S \\le 5 may speak of a random variable.
        reading = statements.parse(paper.displays[0], words, usage)
        sides, known = reading.sides, len(usage.doubts)
        beside = [each for chain in reading.chains for k in chain for each in k.given]
        stated = families.general(declared, families.left_free([*sides, *beside]), words, usage)
        doubt = next(iter(usage.doubts[known:]), "") or families.doubt(usage, usage, [*sides, *stated])
        reading.chains = [statements.doubted(chain, doubt) for chain in reading.chains]
        reading.notes = list(dict.fromkeys(usage.notes))
        return reading, stated

    (reading, stated), inferred = statements.twice(both, context.vocabulary)
    if late := reading.usage.running - Vocabulary.of(inferred).known.keys() - context.vocabulary.known.keys():
        context.vocabulary.counters.update(late)  # Only the last reading took x(t + 1) for a term of a recurrence.
        (reading, stated), inferred = statements.twice(both, context.vocabulary)
    built = {each.lhs.name for each in stated if _builds_variable(each) and each.lhs in inferred}
    lines = [replace(d, keyword="define") if _gives(context, d, built) else d for d in lines]
    definitions = dict(each for d in lines if d.keyword == "define" for each in _definitions(context, d))
    equations = [each for each in stated if isinstance(each, sp.Eq) and each.lhs.is_Symbol]
    defined = [each for each in equations if each.lhs.name in map(written, definitions)]
    if any(each.lhs.is_integer or each.rhs.has(RandomVariable) for each in defined):
        # As a hypothesis, `define W = X - 1` would put W's own range on X. So the names are written out.
        context.vocabulary.abbreviations.update(definitions)
        (reading, stated), inferred = statements.twice(both, context.vocabulary)
    if error := paper.displays[0].error or next(iter(reading.errors), None):
        raise error
    if len(reading.values) != (not reading.chains) or any(chain[0].lhs is None for chain in reading.chains):
        raise InputError("give a claim with both its sides, or one expression")
    sides = reading.sides
    free = {x for side in sides for x in side.free_symbols}
    reading.inferred = inferred
    words = replace(context.vocabulary, known=Vocabulary.of(inferred).known | context.vocabulary.known)
    stated += laws.conditions(words, free if len(sides) <= 2 else ())
    beside = [each for chain in reading.chains for k in chain for each in k.given]
    inferred = [x for x in inferred if x in free or Name(x.name) not in reading.usage.running]
    reading.taken = inferences.made(context.vocabulary, inferred, reading.notes, [*sides, *stated, *beside])
    return reading, hypotheses([*stated, *(reading.value_given if reading.values else ())])


def _harmonic(lines: list[Declaration]) -> tuple[list[Declaration], bool | None]:
    """The lines but for a definition of the harmonic numbers, and what they say of H_n."""
    others = [d for d in lines if not ranks.defines_harmonic(d.text.replace(":=", "="))]
    return others, len(others) < len(lines) or (None if any(re.search(r"\bH(\b|_)", d.text) for d in lines) else False)


def _builds_variable(condition: Any) -> bool:
    """Whether it is like `Y = X + S`, where the right side need not have the values 1, 2, … that Y is taken to have."""
    if not (isinstance(condition, sp.Eq) and type(condition.lhs) is RandomVariable):
        return False
    value = condition.rhs
    return value.has(RandomVariable) and not value.has(condition.lhs) and not value.is_integer


def _gives(context: Context, d: Declaration, names: set[str]) -> bool:
    """Whether the hypothesis is one equation, which gives one of these names."""
    tokens = context.parser(d).tokens
    relations = sum(
        text in (*RELATIONS, r"\in", r"\sim", r"\perp") and not depth for text, depth in splitting.depths(tokens)
    )
    return d.keyword == "given" and relations == 1 and bool(statements.given_by(tokens) & names)


def _definitions(context: Context, d: Declaration) -> Iterator[tuple[Name, list[Token]]]:
    """Each plain name that a `define` gives a value, with the tokens of that."""
    tokens = context.parser(d).tokens
    commas = [at for at, (text, depth) in enumerate(splitting.depths(tokens)) if text in (",", ";") and not depth]
    for start, end in pairwise([-1, *commas, len(tokens)]):
        cursor = Cursor(tokens[start + 1 : end])
        name = cursor.name()
        if cursor.take("=", r"\triangleq"):
            yield context.vocabulary.same.get(name, name), list(cursor.tokens[cursor.at :])
        elif cursor.peek() != "(":
            raise InputError("`define` takes name = value")


def _stated(context: Context, d: Declaration, words: Vocabulary, usage: Usage) -> families.Stated:
    """The hypotheses of a declaration. The definition of a name that is written out adds none."""
    stated = context.stated(d, words, usage)
    if d.keyword != "define":
        return stated
    for each in stated.conditions:
        if not isinstance(each, sp.Eq):
            raise InputError("`define` takes name = value")
        if isinstance(each.lhs, AppliedUndef | sp.Indexed):
            stated.every |= {x.name for x in each.lhs.args if x.is_Symbol}
    return replace(stated, conditions=[each for each in stated.conditions if each.lhs != each.rhs])
