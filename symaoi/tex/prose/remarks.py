"""Words that no hypothesis can put, but that a verdict must heed; and words that withdraw what was said before."""

import re
from collections.abc import Iterator
from typing import Literal

from symaoi.tex.prose.patterns import ARE, LIST, Found, Marked
from symaoi.tex.prose.sentences import FORMULA
from symaoi.tex.source.tokens import spelled

Kind = Literal[
    "narrowed", "matrix", "complex", "random", "moving", "held", "real", "any", "base", "anew", "dependent",
    "ranked", "relaxed", "raised",
]  # fmt: skip

WORDS: dict[Kind, str] = {
    "narrowed": "{} takes only some values",
    "matrix": "{} is a matrix",
    "complex": "{} is complex",
    "random": "{} is random",
    "moving": "{} depends on something else",
    "held": "{} is held fixed",
    "real": "{} need not be whole",
    "any": "{} may have any value",
    "base": "logarithms have another base",
    "ranked": "ranks count from the largest, or are something else",
    "relaxed": "a constraint is relaxed",
    "raised": "{} has an index above it",
    "anew": "{} is described in other words",
    "dependent": "{} is not independent",
}
_IS = rf"({LIST}),? (?:{ARE}|denotes?) (?:an? |the )?(?:\w+ ){{0,2}}"
_NARROWING = r"even|odd|binary|boolean|indicator|multiple of|non-?integer|non-?positive|negative|power of"
_SAID: list[tuple[Kind, str]] = [
    ("narrowed", rf"{_IS}(?<!non-)(?:{_NARROWING})\b|\b(?<!non-)(?:{_NARROWING})s? (?:\w+ )?({LIST})"),
    ("narrowed", rf"({LIST}) (?:indicates?|equals? (?:1|one) if)\b"),
    ("matrix", rf"{_IS}(?:matri(?:x|ces)|operators?)\b|\bmatri(?:x|ces) ({LIST})"),
    ("complex", rf"{_IS}complex\b|\bcomplex (?:\w+ )?({LIST})"),
    ("random", rf"{_IS}random\b|\brandom (?:[\w-]+ ){{1,2}}({LIST})"),
    ("random", rf"(#\d+) (?:{ARE}|denotes?) the (?:index of the )?(?:first|last) \w+ (?:whose|that|with|to)\b"),
    ("moving", r"(#\d+)(?: be the [\w -]+)?,? (?:which )?(?:is a function of|depends on|(?:grows|scales|varies) with)"),
    ("held", rf"\b(?:for (?:an? )?fixed|keeping|holding) ({LIST})|({LIST}) (?:is )?(?:held|kept) (?:fixed|constant)"),
    ("real", rf"\b(?:for|any|all|every) real(?: numbers?)? ({LIST})|\brelax\w* (?:[\w ]+ )?({LIST})"),
    ("any", rf"\bfor (?:all|any|every) ({LIST})"),
]
_BASE = re.compile(r"\blog\w*\b.{0,40}\bbase[ -](?!e\b)|\b(?:base[ -](?:2|two|10)|binary) log", re.IGNORECASE)
_HELD = re.compile(r"\b(for|at|with|keeping|holding) (an? |the )?(given|fixed|constant|same) [a-z]", re.IGNORECASE)
_OF_ALL: dict[Kind, re.Pattern[str]] = {  # These name nothing.
    "base": _BASE,
    "held": _HELD,
    "ranked": re.compile(r"(#\d+|\bk)-?th (largest|highest|longest)|(decreasing|descending) order"),
    "relaxed": re.compile(r"\b(relax|fractional)", re.IGNORECASE),
}
_DEPENDENT = re.compile(
    r"\b((not|never|no longer)( \w+){0,2} independent|(?<!-)dependent|correlated|lack of independence)\b", re.I
)
_OTHER_LAW = re.compile(
    r"\b(deterministic|gamma|pareto|weibull|(log-?)?normal|gaussian|hyper-?exponential|phase-type|shifted|truncated"
    r"|(not|no longer) (exponential|geometric|poisson)\w*)\b|\bdefine #\d+ as\b",
    re.IGNORECASE,
)
_OTHER_SERVICE = re.compile(r"\b(M|GI?|Geo|Ber)/(GI?|D)/")


def has_any(text: str) -> bool:
    """Whether a sentence with no formula says one of these things."""
    return any(each.search(text) for each in (*_OF_ALL.values(), _DEPENDENT, _OTHER_SERVICE))


def stated(marked: Marked) -> Iterator[Found]:
    text = marked.text
    for kind, pattern in _SAID:
        for found in re.finditer(pattern, text, re.IGNORECASE):
            names = marked.names(next(filter(None, found.groups())), bare=kind == "any")
            if names or kind == "held":
                yield "remark", tuple(names), found.start(), {"role": kind}
    for found in re.finditer(rf"{FORMULA}( (?:{ARE}|denotes?|for)? ?the\b)?", text):
        raised = re.fullmatch(r"(\\?[A-Za-z]+)\^[i-nt]", spelled(tokens := marked[found[1]]).replace(" ", ""))
        if raised and (found[2] or raised[1].lstrip("\\")[0].isupper()):
            yield "remark", (tokens[:1],), 0, {"role": "raised"}
    for kind, general in _OF_ALL.items():
        if said := general.search(text):
            yield "remark", (), said.start(), {"role": kind}
    if any(re.match(r"[A-Z]_\{\w:\w\}(=|\\triangleq)", spelled(each)) for each in marked.formulas):
        yield "remark", (), 0, {"role": "ranked"}
    if _DEPENDENT.search(text):
        yield "dependent", tuple(marked.names(text, bare=True)), 0, {}
    if _OTHER_LAW.search(text) and (names := marked.names(text, bare=True)):
        yield "other law", tuple(names), 0, {}
    if _OTHER_SERVICE.search(text):
        yield "other law", (), 0, {}
