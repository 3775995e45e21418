"""Which model a passage is about, as far as its opening words say: "For deterministic service, …"."""

import re
from typing import Literal

from symaoi.tex.prose.sentences import Break, Sentence

Aspect = Literal["service", "gap", "discipline"]
Model = dict[Aspect, str]

_OPENING = re.compile(r"(For|With|Without|Under|In|If|When|Now|Next|Consider)\b[^,@]{0,80}|[\w -]{1,30}:")
_LAWS = {  # By the names of the families.
    "exponential": r"exponential|memoryless|poisson",
    "deterministic": r"deterministic|periodic|constant(?! [#c])",
    "geometric": r"geometric|bernoulli",
    **{name: name for name in ("erlang", "gamma", "uniform", "pareto", "weibull")},
}
_KENDALL = re.compile(r"\b(M|D|Geo|Ber|E\w*)?(?:GI?)?/(M|D|Geo|E\w*)?(?:GI?)?/")
_LETTERS = {"M": "exponential", "D": "deterministic", "G": "geometric", "B": "geometric", "E": "erlang"}
_SUBJECTS: dict[Aspect, str] = {"service": r"servi|transmission|delay", "gap": r"arriv|sampl|generat|updat"}
_DISCIPLINES = re.compile(
    r"\b(fcfs|fifo|lcfs|lifo|lgfs|(?:non-?|without |no )?pre-?empt|blocking|replacement|zero.wait|threshold polic"
    r"|round.robin|(?:policy|scheme|strategy) (?:[a-c]|\d)\b)"
)
_SYNONYMS = {"fifo": "fcfs", "lifo": "lcfs"}
_SCOPE = re.compile(r"(For|With|Without|Under) (?!example|instance|this|these|that|the above|simplic|conven)[^,#@<]+,")
_MODEL_HEADING = re.compile(
    r"\*?(the )?((system|network|queueing|traffic) )?(model|assumptions|preliminaries|problem formulation)"
    r"(?-i:(?![a-z]| [AB12I]\b))",
    re.IGNORECASE,
)
_REARRANGING = re.compile(r"\b(exchang|interchang|swap|revers)\w+", re.IGNORECASE)


def announced(sentence: Sentence) -> Model:
    """By its opening phrase, or by the heading that it begins with. Several values make one that is none of them."""
    found = _OPENING.match(sentence.text)
    text = re.split(r"[#@]", sentence.text[:60])[0] if sentence.after >= Break.BLOCK else found[0] if found else ""
    words = text.lower()
    model: Model = {}
    if laws := [name for name, pattern in _LAWS.items() if re.search(rf"\b({pattern})", words)]:
        subjects = [aspect for aspect, pattern in _SUBJECTS.items() if re.search(pattern, words)]
        model = dict.fromkeys(subjects or _SUBJECTS, " or ".join(laws))
    if kendall := _KENDALL.search(text):
        aspects: tuple[Aspect, Aspect] = "gap", "service"
        model |= {aspect: _LETTERS[law[0]] if law else "general" for aspect, law in zip(aspects, kendall.groups())}
    if named := sorted({_SYNONYMS.get(each, each.replace("-", "")) for each in _DISCIPLINES.findall(words)}):
        model["discipline"] = " ".join(named)
    return model


def heads_the_model(text: str) -> bool:
    """Whether the sentence begins with a heading such as "System model", whose laws hold for the whole paper."""
    return bool(_MODEL_HEADING.match(text))


def names_a_case(text: str) -> bool:
    """Whether it sets a case in words alone, as "For a single source, …" does, or has names change places."""
    return bool(_SCOPE.match(text) or _REARRANGING.search(text))
