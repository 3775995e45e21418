"""Functions that a sentence calls a density, a distribution function or a mass function."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Literal

from symaoi.tex.prose.patterns import ARE, Found, Marked, is_object
from symaoi.tex.prose.sentences import FORMULA
from symaoi.tex.source.tokens import Token, spelled

Describing = Literal["density", "mass", "below", "above"]  # What a function gives of a law.

_FUNCTIONS: dict[Describing, str] = {
    "density": r"(?:probability )?density(?: function)?|p\.?d\.?f\.?",
    "below": r"(?:(?:cumulative|probability) )?distribution(?: function|(?= of|[,.]))|c\.?d\.?f\.?",
}
_NOT_PLAIN = re.compile(
    r"\b(complementary|joint|conditional|empirical|residual|equilibrium|tail|inverse|cut off|trunc\w+)\b", re.I
)
_PMF = r"(?:(?:probability )?mass function|pmf|p\.m\.f\.?|(?:arbitrary|general|probability) distribution)"
_MASSES = [
    rf"#(\d+)(?:, #\d+,)? (?:(?:{ARE}|denotes?) )?(?:an?|the) (?:\w+ )?{_PMF}",
    rf"\b{_PMF},? #(\d+)",
]
_TERM = re.compile(
    r"(?:\\\{)?(?P<term>\\?[a-z]+(?:_(?P<below>[i-n])|\((?P<at>[i-n])\)))(?:\\\}(?:_\{(?P<range>.+)\})?)?"
)


def stated(marked: Marked) -> Iterator[Found]:
    if not _NOT_PLAIN.search(marked.text):
        yield from _masses(marked)
        yield from _of_a_variable(marked)


def _masses(marked: Marked) -> Iterator[Found]:
    """The general term of an arbitrary mass function, with the range of its index."""
    for found in chain(*(re.finditer(each, marked.text) for each in _MASSES)):
        tokens = marked[found[1]]
        if term := _TERM.fullmatch(spelled(tokens).replace(" ", "")):
            index = term["below"] or term["at"]
            own = [marked.filled(re.sub(r"(\\[a-z]+)", r"\1 ", term["range"]), tokens)] if term["range"] else []
            beside = (marked[each] for each in re.findall(FORMULA, marked.text) if _bounds(marked[each], index))
            yield "masses", (marked.filled(term["term"], tokens), *[*own, *beside][:1]), found.start(), {}


def _bounds(tokens: list[Token], index: str) -> bool:
    return tokens[0].text == index and spelled(tokens[1:2]).strip() in ("=", r"\ge", r"\in")


def _of_a_variable(marked: Marked) -> Iterator[Found]:
    """As in "S has density f(x) = …" and "F is the distribution function of S". The variable may go unnamed."""
    for kind, noun in _FUNCTIONS.items():
        subject = r"(?:(?P<x>#\d+)(?:,? [a-z.-]+){0,5}|[a-z])"
        has = rf"{subject} (?:has|have|with) (?:an? |the )?(?:common )?(?:{noun}),? (?P<f>#\d+)"
        owner = r"(?:(?:the (?:[\w-]+ ){1,3})?(?P<x>#\d+)(?!\d| and #)|the(?: [\w-]+){1,3}[,.])"
        named = rf"(?P<f>#\d+)(?:, #\d+,)? (?:{ARE}|denotes?) the (?:{noun}) of {owner}"
        called = rf"(?P<f>#\d+)(?:, #\d+,)? {ARE} the (?:[\w-]+ ){{1,2}}(?:{noun})(?=[,.])(?P<x>)"
        for found in chain(*(re.finditer(each, marked.text, re.IGNORECASE) for each in (has, named, called))):
            function, owners = marked[found["f"][1:]], marked.capitals(found["x"] or "")
            if found["x"] and (len(owners) != 1 or is_object(marked.text[: found.start()])):
                continue
            given = any(token.text == "=" for token in function)
            if spelled(function[1:2]) in ("", "(") and function[0].text.isalpha() and (owners or given):
                yield "function", (function[:1], *owners), found.start(), {"role": kind}
