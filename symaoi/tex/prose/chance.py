"""What a sentence says of random variables in words: their laws, their means and their independence."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, Literal

from symaoi.tex.prose.patterns import ARE, LIST, Marked, is_object
from symaoi.tex.prose.sentences import FORMULA
from symaoi.tex.source.tokens import Token, spelled

Found = tuple[str, tuple[list[Token], ...], int, dict[str, Any]]  # The kind, parts, place and other fields of a fact.
Describing = Literal["density", "mass", "below", "above"]  # What a function gives of a law.

GENERAL = re.compile(r"\b(general(ly)?|arbitrar(y|ily))\b[\w ,.-]{0,30}\b(distribut|law|service|inter)", re.IGNORECASE)
_FAMILY = re.compile(
    r"\b(exponential|geometric|poisson|bernoulli|binomial|erlang|uniform)(?:ly|ally|s)?\b"
    r"(?! (?:process|arriv|stream|series|sum|function|decay|growth|bound|in\b|at random|conver|coeff|theorem|trial))",
    re.IGNORECASE,
)
_PARAMETER = re.compile(r"\b(rate|parameter|mean|probability|intensity)s? (?:of |equal to )?#(\d+)(?: and #(\d+))?")
_SUPPORT = re.compile(r"\b(?:on|over|in|support|values) (?:the (?:set|interval) )?#(\d+)")
_COPULA = re.compile(rf"\b(?:{ARE}|has|have|follows?)(?: (?!not\b|no\b)[\w.,-]+){{0,7}} $")
_NAMED_AFTER = re.compile(rf"(?: (?!with\b|of\b|and\b)[a-z-]+){{0,4}} ({LIST})")
_ASIDE = re.compile(rf",(?: which is)? independent of {LIST},(?! which)|\([^()]*\)")
_UNSURE = re.compile(
    r"\b(not|never|no longer|need|conditional\w*|conditioned|given|approximat\w+|sum of|mixture|pairwise|asymptotic\w*"
    r"|nearly|almost|lack of|non-independent)\b",
    re.IGNORECASE,
)
_VARIANT = re.compile(
    r"\b(shift\w*|truncated|compound|discrete|inverse|double|two-sided|modified|mixed|generali[sz]ed|inflated|scale"
    r"|hyper|hypo|matrix|sub|(failure|erasure|error|loss) probability)\b(?![ -]time)|negative binomial"
    r"|cut off|censored|capped|and (deterministic|constant)\b|(deterministic|constant) and",
    re.IGNORECASE,
)
_PARTLY = re.compile(r"#\d+,? (with probability|(if|when|unless|except|for) #)")
_ROLES = {
    "gap": r"inter-?(?:arrival|generation) (?:times?|intervals?)|times? between (?:\w+ ){0,2}arrivals",
    "service": r"(?<!remaining )(?<!residual )(?<!effective )(?<!total )(?<!mean )service times?",
}
_ARRIVALS = [
    (r"\b(?:arriv|generat)\w+ [^#@]{0,50}Poisson process (?:with|of|at) (?:rate|intensity) #(\d+)", "Exp"),
    (r"\bPoisson arrivals? (?:process )?(?:with|of|at) (?:rate|intensity) #(\d+)", "Exp"),
    (
        r"\b(?:arrives?|arrival occurs|is generated) (?:in|at) (?:each|every|any) [\w -]*slot with probability #(\d+)",
        "Geo",
    ),
    (r"\b(?:each|every) [\w -]*slot,? [^#@]{0,30}(?:arrives|is generated) with probability #(\d+)", "Geo"),
    (r"\bBernoulli (?:arrivals|arrival process) (?:with|of|at) (?:rate|probability|parameter) #(\d+)", "Geo"),
]
_WORDS = r"(?: (?!not\b)[\w-]+){0,5}"
_MEMBERS = rf"#\d+(?:(?:,| and|, and){_WORDS} #\d+)*"
_MUTUAL = [
    re.compile(
        rf"({_MEMBERS})(?: of(?: [a-z-]+){{1,4}})?,? {ARE} (?:\w+ ){{0,3}}"
        r"(?:independent|i\.?i\.?d)\b(?! (?:of|from) (?!each|one))"
    ),
    re.compile(rf"\b(?:independent|i\.?i\.?d\.?)(?: (?!of\b|with\b)[a-z-]+){{0,4}} ({_MEMBERS})"),
    re.compile(rf"\bindependence (?:of|between) ({_MEMBERS})"),
    re.compile(rf"({LIST}) denotes? (?:the |two )?independent\b"),
]
_APART = re.compile(
    rf"({LIST})(?:,| {ARE}|, which is)(?: \w+)? independent of (?:both |the (?:[\w-]+ ){{1,3}})?({LIST})"
)
_TRAILING = re.compile(
    rf"({LIST}) {ARE}(?: (?!{ARE}\b|not\b)[\w.-]+| #\d+){{1,12}}?(?:, and|,| and)(?: {ARE})? independent of ({LIST})"
)
_MUTUALLY = re.compile(r"mutually|of (each other|one another)")
_ALIKE = re.compile(r"\bi\.?i\.?d\b|identically|copies")
_FUNCTIONS: dict[Describing, str] = {
    "density": r"(?:probability )?density(?: function)?|p\.?d\.?f\.?",
    "below": r"(?:(?:cumulative|probability) )?distribution function|c\.?d\.?f\.?",
}
_NOT_PLAIN = re.compile(
    r"\b(complementary|joint|conditional|empirical|residual|equilibrium|tail|inverse|cut off|trunc\w+)\b", re.I
)
_HAS_MEAN = re.compile(r"#(\d+)(?:,? (?!and\b|or\b|rate\b)[a-z.-]+){0,6} (?:with|has|have) (?:a |finite )?mean #(\d+)")
_MASSES = re.compile(
    rf"#(\d+)(?:, #(\d+),)? (?:{ARE}|denotes?) (?:an?|the) (?:\w+ )?(?:probability mass function|pmf|p\.m\.f)"
)


def stated(marked: Marked) -> Iterator[Found]:
    yield from _roles(marked)
    for found in _MASSES.finditer(marked.text):
        yield "masses", tuple(marked[each] for each in found.groups() if each), found.start(), {}
    if general := GENERAL.search(marked.text):
        yield "arbitrary", tuple(_capitals(marked, marked.text)), general.start(), {}
    if _UNSURE.search(marked.text):
        return
    yield from _laws(marked)
    yield from _independence(marked)
    yield from _functions(marked)
    for found in _HAS_MEAN.finditer(marked.text):
        names, mean = _capitals(marked, f"#{found[1]}"), marked[found[2]]
        if is_object(marked.text[: found.start()]):
            continue
        if len(names) == 1 and mean == marked.value(found[2]) and not _FAMILY.search(found[0]):
            yield "relation", (marked.filled(r"\mathbb{E}[@] = @", names[0], mean),), found.start(), {}


def _capitals(marked: Marked, text: str) -> list[list[Token]]:
    """A run such as X_1, X_2, … counts as its general term X_i."""
    found = []
    for number in re.findall(FORMULA, text):
        names = [name for name in marked.names(f"#{number}", bare=True) if name[0].text.lstrip("\\")[0].isupper()]
        letters = {spelled(name).partition("_")[0] for name in names}
        run = len(letters) == 1 and any(token.text == r"\ldots" for token in marked[number])
        found += [marked.filled("@_i", names[0][:1])] if run and names[0][1:2] and names[0][1].text == "_" else names
    return found


def _roles(marked: Marked) -> Iterator[Found]:
    """Which names are the times between arrivals and the service times, and what laws those have."""
    for role, noun in _ROLES.items():
        pattern = rf"(?:{noun}),? (#\d+)|(#\d+) (?:{ARE}|denotes?) (?:the|an?|its) (?:[\w.]+ )?(?:{noun})"
        for found in re.finditer(pattern, marked.text, re.IGNORECASE):
            if names := _capitals(marked, found[1] or found[2]):
                yield "role", tuple(names), found.start(), {"role": role}
    for pattern, family in _ARRIVALS:
        for found in re.finditer(pattern, marked.text):
            law = marked.filled(rf"\mathrm{{{family}}}(@)", marked.value(found[1]))
            yield "role law", (law,), found.start(), {"role": "gap"}


def _laws(marked: Marked) -> Iterator[Found]:
    families = list(_FAMILY.finditer(marked.text))
    for number, found in enumerate(families):
        start = families[number - 1].end() if number else 0
        end = families[number + 1].start() if number + 1 < len(families) else len(marked.text)
        before, after = _ASIDE.sub("", marked.text[start : found.start()]), marked.text[found.end() : end]
        after = re.split(r", and (?!#\d+,? respectively)|;", after)[0]
        if _VARIANT.search(f"{before[-25:]}{found[0]}{after[:80]}"):
            continue
        named, clause = _NAMED_AFTER.match(after), re.split(r"[;@]|\b(?:and let|while|whereas)\b", before)[-1]
        names = _capitals(marked, named[1]) if named else []
        if not names and _COPULA.search(clause) and (subjects := list(re.finditer(LIST, clause))):
            apart = clause[: subjects[-1].start()].endswith("independent of ") and ", which" in clause
            if is_object(clause[: subjects[-1].start()]) and not apart:
                continue
            names = _capitals(marked, subjects[-1][0])
        for name, words in zip(names, _in_turn(after, len(names))):
            if (own := _law(marked, found[1].lower(), words))[0]:
                guess = own[1] or bool(_PARTLY.search(after))
                yield "law", (marked.filled(r"@ \sim @", name, own[0]),), found.start(), {"guess": guess}
        law, guess = _law(marked, found[1].lower(), after)
        guess |= bool(_PARTLY.search(after)) or "respectively" in after
        roles = [role for role, noun in _ROLES.items() if re.search(noun, f"{clause[-60:]} {after[:30]}".lower())]
        if law and not names and len(roles) == 1 and not guess:
            yield "role law", (law,), found.start(), {"role": roles[0]}


def _in_turn(after: str, count: int) -> list[str]:
    """The words that give each name its parameter. With "rates λ and μ, respectively", each has its own."""
    if "respectively" not in after:
        return [after] * count
    found = re.search(rf"\b(rate|parameter|mean)s ({LIST}),? respectively", after)
    values = re.findall(r"#\d+", found[2]) if found else []
    return [f"{after[: found.start()]}{found[1]} {each}" for each in values] if found and len(values) == count else []


def _law(marked: Marked, family: str, after: str) -> tuple[list[Token], bool]:
    """The law as a formula, or nothing; and whether the text leaves a choice."""
    support, given = _SUPPORT.search(after[:60]), _PARAMETER.search(after[:110])
    values = spelled(marked[support[1]]) if support else ""
    if family == "uniform":
        return marked.filled(r"\mathrm{Uniform} @", marked[support[1]]) if support else [], False
    if not given:
        return [], False
    first, mean = marked.value(given[2]), given[1] == "mean"
    if family in ("binomial", "erlang"):
        both = given[3] and given[1] == "parameter"
        return marked.filled(rf"\mathrm{{{family}}}(@, @)", first, marked.value(given[3])) if both else [], False
    if given[3] or (family == "bernoulli" and "-" in values):
        return [], False
    if family == "geometric" and (
        re.match(r"\\\{0|.*N_0", values) or re.search(r"\bfailures\b|from (#|zero|0)", after)
    ):
        return [], False
    inverse = mean and family in ("exponential", "geometric")
    law = marked.filled(rf"\mathrm{{{family}}}" + (r"(\frac{1}{@})" if inverse else "(@)"), first)
    return law, family == "geometric" and not re.match(r"\\\{1|.*N[_^]\{?\+", values)


def _independence(marked: Marked) -> Iterator[Found]:
    trailing = (each for each in _TRAILING.finditer(marked.text) if _is_alone(marked, each))
    for found in (*_APART.finditer(marked.text), *trailing):
        groups = [_capitals(marked, each) for each in found.groups()]
        if all(groups) and not is_object(marked.text[: found.start()]):
            joined = (marked.filled(", ".join("@" * len(names)), *names) for names in groups)
            yield "independent", tuple(joined), found.start(), {}
    alike = bool(_ALIKE.search(marked.text))
    in_turn = alike or re.search(r"independent (across|over)\b", marked.text)
    for pattern in _MUTUAL:
        for found in pattern.finditer(marked.text):
            names = _capitals(marked, found[1])
            terms = [name for name in names if re.fullmatch(r".+_\{?[ijklmnt]\}?", spelled(name))]
            each_apart = len({name[0].text for name in terms}) == len(terms) > 0 and (in_turn or len(names) == 1)
            if len(names) > 1 and (not each_apart or _MUTUALLY.search(marked.text)):
                yield "independent", tuple(names), found.start(), {}
            if each_apart:  # "Y_k and T_k are i.i.d." says nothing of how Y_k goes with T_k.
                yield "terms", tuple(terms), found.start(), {"role": "alike" * alike}


def _is_alone(marked: Marked, found: re.Match[str]) -> bool:
    """Whether no other variable stands between the subject and "independent of"."""
    return not _capitals(marked, marked.text[found.end(1) : found.start(2)])


def _functions(marked: Marked) -> Iterator[Found]:
    """As in "S has density f(x) = …" and "F is the distribution function of S"."""
    for kind, noun in _FUNCTIONS.items() if not _NOT_PLAIN.search(marked.text) else ():
        has = (
            rf"(?:(?P<x>#\d+)(?:,? [a-z.-]+){{0,5}}|\btimes?) (?:has|have|with) (?:an? |the )?(?:common )?(?:{noun}),? "
        )
        named = rf"(?P<f>#\d+) (?:{ARE}|denotes?) the (?:{noun}) of (?:the (?:[\w-]+ ){{1,3}})?(?P<x>#\d+)(?!\d| and #)"
        for found in chain(*(re.finditer(each, marked.text, re.I) for each in (has + r"(?P<f>#\d+)", named))):
            function, owners = marked[found["f"][1:]], _capitals(marked, found["x"] or "")
            if found["x"] and (len(owners) != 1 or is_object(marked.text[: found.start()])):
                continue
            if spelled(function[1:2]) in ("", "(") and function[0].text.isalpha():
                yield "function", (function[:1], *owners), found.start(), {"role": kind}
