"""Words that say what a name stands for. They may recall its meaning, or give it another one."""

import re
from collections.abc import Iterator

from symaoi.tex.formulas.ranks import defines_harmonic
from symaoi.tex.prose.patterns import LIST, Found, Marked, is_object
from symaoi.tex.source.tokens import spelled

_PHRASE = r"[^#@,;.]{0,60}"
_IS_THE = rf"{LIST} (?:is|are) (?:now |here |instead )?(?:the|its|their){_PHRASE}"
_DESCRIPTIONS = [
    rf"{LIST} (?:now |here |instead |will )?(?:denotes?|represents?|stands? for|refers? to|means){_PHRASE}",
    _IS_THE,
    rf"{_PHRASE}\b(?:with|at|of|has) (?:an? |the )?(?:probability|rate|parameter|mean|length|weight|size) {LIST}",
    rf"\b(?:write|(?:re-?)?use|redefine)(?: the \w+)? {LIST} (?:for|to|as){_PHRASE}",
    rf"{_PHRASE}\bdenote[ds]?\b{_PHRASE} by {LIST}",
]
_CHANGE = re.compile(
    r"\b(now|henceforth|hereafter|instead|another|different|new|re-?us\w+|redefin\w+|abus\w+|overload\w*"
    r"|in (this|the (next|following|rest of the)) (sub)?section)\b",
    re.IGNORECASE,
)
_HARMONIC = re.compile(r"(?<!ized )(?<!ised )(?<!order )\bharmonic (?!\w+ of order|mean)", re.IGNORECASE)
_TIMES, _STEADY = {"inter", "syste", "servi", "waiti", "sojou"}, {"const", "fixed", "deter", "mean", "avera", "expec"}
_RECALL = re.compile(r"\b(recall\w*|as (before|above|in|defined)|again|still|same|given (by|in)|defined in)\b", re.I)
_EMPTY = re.compile(r"the|its|their|and|are|with|that|for|has|w?here|(denote|represent|stand|refer|write|use)[sd]?")


def stems(text: str) -> set[str]:
    """The openings of the words that carry meaning."""
    words = re.findall(r"[a-z]{3,}", text.lower())
    return {word[:5].removesuffix("s") for word in words if not _EMPTY.fullmatch(word)}


def is_a_time(words: set[str]) -> bool:
    """Whether these stems describe a time in a queue, such as a waiting time, and do not call it constant."""
    return "time" in words and bool(words & _TIMES) and not words & _STEADY


def stated(marked: Marked) -> Iterator[Found]:
    """A description's `role` holds its words. With a word such as "now", the name is `redescribed`."""
    text = marked.text
    for pattern in _DESCRIPTIONS if "#" in text and not _RECALL.search(text) else ():
        for found in re.finditer(pattern, text, re.IGNORECASE):
            names = tuple(marked.names(found[0], bare=True))
            if names and not (pattern is _IS_THE and is_object(text[: found.start()])):
                opening = text[text.rfind("@", 0, found.start()) + 1 : found.end()]
                yield (
                    "redescribed" if _CHANGE.search(opening) else "described",
                    names,
                    found.start(),
                    {"role": found[0]},
                )
    for number, formula in enumerate(marked.formulas):
        named = _HARMONIC.search(text) and spelled(formula).startswith("H_") and len(formula) < 8
        if named or defines_harmonic(spelled(formula)):
            yield "harmonic", (), text.index(f"#{number}"), {}
