"""What a sentence says of random variables in words: their laws and their moments."""

import re
from collections.abc import Iterator

from symaoi.tex.prose import functions, independence
from symaoi.tex.prose.patterns import ARE, LIST, Found, Marked, is_object
from symaoi.tex.source.tokens import Token, spelled

GENERAL = re.compile(r"\b(general(ly)?|arbitrar(y|ily))\b[\w ,.-]{0,30}\b(distribut|law|service|inter)", re.IGNORECASE)
_FAMILY = re.compile(
    r"\b(exponential|geometric|poisson|bernoulli|binomial|erlang|uniform)(?:ly|ally|s)?\b"
    r"(?! (?:process|stream|series|sum|function|decay|growth|bound|in\b|at random|conver|coeff|theorem|trial))",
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
_HAS_MEAN = re.compile(
    r"#(\d+)(?:,? (?!and\b|or\b|rate\b)[a-z.-]+){0,6},? (?:with|has|have) (?:a |finite )?mean #(\d+)"
    r"(?: and (?:a |finite )?variance #(\d+))?"
)


def stated(marked: Marked) -> Iterator[Found]:
    yield from _roles(marked)
    if general := GENERAL.search(marked.text):
        yield "arbitrary", tuple(marked.capitals(marked.text)), general.start(), {}
    if _UNSURE.search(marked.text):
        return
    yield from _laws(marked)
    yield from independence.stated(marked)
    yield from functions.stated(marked)
    for found in _HAS_MEAN.finditer(marked.text):
        names = marked.capitals(f"#{found[1]}")
        if len(names) != 1 or is_object(marked.text[: found.start()]) or _FAMILY.search(found[0]):
            continue
        for moment, number in zip((r"\mathbb{E}[@] = @", r"\mathrm{Var}[@] = @"), found.groups()[1:]):
            if number and all(token.text != "=" for token in marked[number]):
                yield "relation", (marked.filled(moment, names[0], marked.value(number)),), found.start(), {}


def _roles(marked: Marked) -> Iterator[Found]:
    """Which names are the times between arrivals and the service times, and what laws those have."""
    for role, noun in _ROLES.items():
        pattern = rf"(?:{noun}),? (#\d+)|(#\d+) (?:{ARE}|denotes?) (?:the|an?|its) (?:[\w.]+ )?(?:{noun})"
        for found in re.finditer(pattern, marked.text, re.IGNORECASE):
            if names := marked.capitals(found[1] or found[2]):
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
        of_a_stream = after.startswith(" arriv") and not (found[1] == "Bernoulli" and "parameter" in after)
        if of_a_stream or _VARIANT.search(f"{before[-25:]}{found[0]}{after[:80]}"):
            continue
        named, clause = _NAMED_AFTER.match(after), re.split(r"[;@]|\b(?:and let|while|whereas)\b", before)[-1]
        names = marked.capitals(named[1]) if named else []
        if not names and _COPULA.search(clause) and (subjects := list(re.finditer(LIST, clause))):
            apart = clause[: subjects[-1].start()].endswith("independent of ") and ", which" in clause
            if is_object(clause[: subjects[-1].start()]) and not apart:
                continue
            names = marked.capitals(subjects[-1][0])
        from_zero = found[1].lower() == "geometric" and _counts_failures(marked, after)
        for name, words in zip(names, _in_turn(after, len(names))):
            if (own := _law(marked, found[1].lower(), words))[0] and (not from_zero or "success probability" in after):
                more = {
                    "guess": (own[1] and not from_zero) or bool(_PARTLY.search(after)),
                    "role": "from 0" * from_zero,
                }
                yield "law", (marked.filled(r"@ \sim @", name, own[0]),), found.start(), more
        law, guess = _law(marked, found[1].lower(), after)
        guess |= bool(_PARTLY.search(after)) or "respectively" in after or from_zero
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


def _counts_failures(marked: Marked, after: str) -> bool:
    """Whether a geometric law starts from 0."""
    support = _SUPPORT.search(after[:60])
    listed = support and re.match(r"\\\{0|.*N_0", spelled(marked[support[1]]))
    return bool(listed or re.search(r"\bfailures\b|from (#|zero|0)", after))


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
    inverse = mean and family in ("exponential", "geometric")
    law = marked.filled(rf"\mathrm{{{family}}}" + (r"(\frac{1}{@})" if inverse else "(@)"), first)
    return law, family == "geometric" and not re.match(r"\\\{1|.*N[_^]\{?\+", values)
