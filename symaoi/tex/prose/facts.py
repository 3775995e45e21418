"""What a sentence states, by plain patterns. Each fact is put as the LaTeX that would declare it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from typing import Literal

from symaoi.errors import InputError
from symaoi.tex.formulas.cleaning import GAP, cleaned
from symaoi.tex.formulas.cursor import RELATIONS, Cursor
from symaoi.tex.formulas.splitting import depths
from symaoi.tex.prose import chance, naming, remarks
from symaoi.tex.prose.patterns import ARE, LIST, NOUN, Marked, is_object
from symaoi.tex.prose.sentences import DISPLAY, FORMULA, Sentence
from symaoi.tex.source.tokens import Token, spelled

Kind = Literal[
    "new", "relation", "law", "arbitrary", "independent", "masses", "role", "role law", "unread",
    "remark", "dependent", "other law", "described", "redescribed", "terms", "function", "harmonic",
]  # fmt: skip


class Force(Enum):
    ASSUMED = "assumed"  # "Let ρ < 1", "where ρ < 1": it holds from here on.
    MENTIONED = "mentioned"  # It stands in the text with no such word.
    LOCAL = "local"  # "If ρ < 1", "for c = 2": it holds in this sentence.


@dataclass(frozen=True)
class Fact:
    """`place` is where in the sentence's text it stands. `parts` holds one formula, or one for each name or group.

    With `every`, the text claims something of all the values in a range. A law is a `guess` if authors differ on it.
    """

    kind: Kind
    parts: tuple[list[Token], ...]
    place: int
    force: Force
    every: bool = False
    guess: bool = False
    role: str = ""


_FIRST = ("new", "redescribed", "dependent", "other law", "harmonic")  # They bear on how the rest is taken.
_SUPPOSING = re.compile(
    r"\b(if|when|whenever|unless|otherwise|in (the )?case (of|that|where)|either|case \(?(\d|[ivab]+))\b", re.I
)
_EXAMPLE = re.compile(r"\b(fig(ure|s)?\b|table|plot|simulat|numerical|experiment|e\.g\.|for (example|instance))", re.I)
_FOR_NOW = re.compile(
    r"\b(for|at|setting|substitut\w+|putting|plugging( in)?|inserting|letting|event( that)?"
    r"|(slots?|states?|times?|instants?) (with|where|in which))"
    r"( all| any| every| each| some| an?| the)?( fixed| real| integers?| values?)? (#\d+(,|, and| and) )*$",
    re.I,
)
_ASSUMING = re.compile(
    r"\b(let|assum\w+|suppos\w+|fix\w*|tak(e|ing)|set|put|consider\w*|where|with|rates?|requir\w+|satisf\w+|such that"
    r"|since|because|as|recall\w*|stab\w+|defin\w+|given|choose|throughout|need)\b",
    re.I,
)
_DENYING = re.compile(
    r"\b(not|never|cannot|unless|whether|than|or|nor|instead of|contradict\w*|would|except)( \w+){0,3} $", re.I
)
_ALTERNATIVE = re.compile(r",? (or|is (false|impossible|not)|does not|cannot|fails)\b")
_SCALED = re.compile(r" ?([kKMGmnu](s|sec|Hz|W|J|B|bits?|bytes?|bps|b/s)|dBm?|min(ute)?s?|hours?|percent|[km]m)\b")
_EVERY = re.compile(r"\bfor( all| any| every| each)?( real)? $", re.I)
_AFTER_FORMULA = re.compile(rf"{FORMULA}(?:,|,? (?:for|if|when|on)(?: all| any| every| each)?) $")
_GENERAL_HEAD = re.compile(r"[^=]*(?:[(=>]([a-z])[)\]]|_\{?([i-n])\}?)=")  # f(x), P[X = k] or p_n.
_WHOLE = r"(?:integers?|whole numbers?|natural numbers?|integer-valued)"
_RANGES = [  # Each pattern, and what it says of each of the names.
    (rf"\bpositive (?:\w+ )?{_WHOLE},? {LIST}", r"@ \in \mathbb{N}^+"),
    (rf"{LIST},? (?:{ARE} )?(?:an? |any |some )?(?:fixed )?positive {_WHOLE}", r"@ \in \mathbb{N}^+"),
    (rf"\b(?:non-?negative integers?|natural numbers?),? {LIST}", r"@ \in \mathbb{N}"),
    (rf"{LIST},? (?:{ARE} )?(?:an? |any )?(?:non-?negative {_WHOLE}|natural numbers?)", r"@ \in \mathbb{N}"),
    (rf"{LIST} (?:ranges|runs) over the positive integers", r"@ \in \mathbb{N}^+"),
    (rf"{LIST} (?:ranges|runs) over the non-?negative integers", r"@ \in \mathbb{N}"),
    (rf"\b{_WHOLE} {LIST}", r"@ \in \mathbb{Z}"),
    (rf"{LIST},? (?:{ARE} (?:an? )?|an ){_WHOLE}", r"@ \in \mathbb{Z}"),
    (rf"{LIST},? (?:{ARE} |denotes? |for )the (?:\w+ )?number of", r"@ \in \mathbb{N}"),
    (rf"(?<!mean )(?<!average )(?<!expected )\bnumber {LIST} of", r"@ \in \mathbb{N}"),
    (rf"\b(?:for|any|all|every) real(?: numbers?)? {LIST}", r"@ \in \mathbb{R}"),
    (rf"\bpositive (?:(?!integer|part)\w+ ){{0,2}}{LIST}", "@ > 0"),
    (rf"{LIST} {ARE} (?:an? )?(?:strictly )?positive\b(?! (?:recurr|semi|def))", "@ > 0"),
    (rf"\bnon-?negative (?:\w+ ){{0,2}}{LIST}", r"@ \ge 0"),
    (rf"{LIST} {ARE} (?:an? )?non-?negative\b", r"@ \ge 0"),
    (rf"\b(?:at|with|of|arrival|service) (?:an? |the )?rates? {LIST}", "@ > 0"),
    (rf"{LIST}(?: {ARE}| denotes?|:) (?:the )?(?:arrival|service) rate", "@ > 0"),
    (rf"\b(?:with|success|erasure|error|failure) probability {LIST}", r"0 \le @ \le 1"),
]
_SINGULAR = re.compile(r"\b(is|denotes|integer(?!-)|number|rate|probability|an? positive|an? non-?negative)\b", re.I)
_MEAN = re.compile(rf"\b(?:mean|average|expected) {NOUN}")
_INTRODUCED = re.compile(rf"\b[Ll]et {LIST} (?:now )?(?:denote|be|stand for)\b|\b[Dd]enote by {LIST}")
_DENOTES = re.compile(rf"{FORMULA} (?:denotes?|be|stands? for|is short for) {FORMULA}(?=[.,;]| and\b|$)")


def stated(sentence: Sentence) -> list[Fact]:
    """In the order of the text."""
    if not sentence.formulas and not (chance.GENERAL.search(sentence.text) or remarks.has_any(sentence.text)):
        return []
    marked, text = Marked(sentence.text, [_cleaned(each) for each in sentence.formulas]), sentence.text
    local = supposes(text)
    force = Force.LOCAL if local else Force.ASSUMED
    found = [*_introduced(marked), *_worded_ranges(marked, force), *_formulas(marked, local)]
    for each in _DENOTES.finditer(text):
        if names := marked.names(each[0].split()[0]):
            found.append(Fact("relation", (marked.filled("@ = @", names[0], marked[each[2]]),), each.start(), force))
    for kind, parts, place, more in (*naming.stated(marked), *remarks.stated(marked), *chance.stated(marked)):
        found.append(Fact(kind, parts, place, force, **more))  # type: ignore[arg-type]
    return sorted(found, key=lambda fact: (fact.kind not in _FIRST, fact.place))


def supposes(text: str) -> bool:
    """Whether the sentence is about a case or an example, so that what it states may hold there alone."""
    return bool(_SUPPOSING.search(text) or _EXAMPLE.search(text))


def _cleaned(tokens: list[Token]) -> list[Token]:
    try:
        return cleaned(tokens) or tokens
    except InputError:
        return tokens


def _introduced(marked: Marked) -> Iterator[Fact]:
    for found in _INTRODUCED.finditer(marked.text):
        if names := marked.names(found[0], bare=not marked.text.startswith(" the ", found.end())):
            yield Fact("new", tuple(names), found.start(), Force.ASSUMED)


def _worded_ranges(marked: Marked, force: Force) -> Iterator[Fact]:
    for pattern, meaning in _RANGES:
        for found in re.finditer(pattern, marked.text, re.IGNORECASE):
            before = marked.text[: found.start()]
            if _DENYING.search(before) or _MEAN.search(found[0]) or before.lower().endswith(("non-", "non ")):
                continue
            if found[0].startswith("#") and is_object(before):
                continue
            for name in marked.names(_spoken_of(found[0])):
                every = meaning.endswith("{R}")
                yield Fact("relation", (marked.filled(meaning, name),), found.start(), force, every)


def _spoken_of(phrase: str) -> str:
    """Words in the singular speak of the nearest formula alone, as in "0 < ρ < 1 and n ≥ 1 is an integer"."""
    formulas = [each[0] for each in re.finditer(FORMULA, phrase)]
    if not _SINGULAR.search(phrase):
        return phrase
    return formulas[-1] if phrase.startswith(formulas[0]) else formulas[0]


def _formulas(marked: Marked, local: bool) -> Iterator[Fact]:
    """Each inline formula that states something."""
    for found in re.finditer(FORMULA, marked.text):
        tokens, before = marked[found[1]], marked.text[: found.start()]
        outer = {text for text, depth in depths(tokens) if not depth}
        if _DENYING.search(before) or any(x.match(marked.text, found.end()) for x in (_ALTERNATIVE, _SCALED)):
            kind: Kind = "unread"
        elif r"\sim" in outer:
            kind = "law"
        elif r"\perp" in outer:
            yield Fact("independent", _groups(tokens), found.start(), Force.LOCAL if local else Force.ASSUMED)
            continue
        elif outer & {*RELATIONS, r"\in"}:
            kind = "relation"
        elif outer & {r"\to", r"\approx", r"\ll", r"\gg", r"\equiv", r"\uparrow", r"\downarrow"}:
            kind = "unread"
        else:
            continue
        force = Force.ASSUMED if _ASSUMING.search(before.rpartition(DISPLAY)[2]) else Force.MENTIONED
        for_now = _FOR_NOW.search(before) or ("=" in outer and before.endswith("with probability "))
        force = Force.LOCAL if local or for_now else force
        by_mean = kind == "law" and bool(re.match(r"[\w ,]{0,20} mean\b", marked.text[found.end() :]))
        place = found.start()
        if (
            kind == "relation"
            and (formula := _AFTER_FORMULA.search(before))
            and _is_range_of(tokens, marked[formula[1]])
        ):
            place, force = formula.start() - 1, Force.LOCAL
        yield Fact(kind, (tokens,), place, force, every=bool(_EVERY.search(before)), guess=by_mean)


def _is_range_of(tokens: list[Token], formula: list[Token]) -> bool:
    """As `x > 0` is of `f(x) = …`, which must know of it from the start."""
    head = _GENERAL_HEAD.match(spelled(formula).replace(" ", ""))
    texts = {token.text for token in tokens}
    return bool(head and (head[1] or head[2]) in texts and ("=" not in texts or r"\ldots" in texts))


def _groups(tokens: list[Token]) -> tuple[list[Token], ...]:
    groups: list[list[Token]] = [[]]
    for token in (each for each in tokens if each.text not in ("(", ")", GAP)):
        if token.text != r"\perp":
            groups[-1].append(token)
        elif groups[-1]:
            groups.append([])
    return tuple(each for each in groups if Cursor(each).starts_name())
