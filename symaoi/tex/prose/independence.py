"""What a sentence says of independence, in words."""

import re
from collections.abc import Iterator

from symaoi.tex.prose.patterns import ARE, LIST, Found, Marked, is_object
from symaoi.tex.source.tokens import spelled

_WORDS = r"(?: (?!not\b)[\w-]+){0,5}"
_MEMBERS = rf"#\d+(?:(?:,| and|, and){_WORDS} #\d+)*"
_MUTUAL = [
    re.compile(
        rf"({_MEMBERS})(?: of(?: [a-z-]+){{1,7}})?,?(?: which)? {ARE} (?:\w+ ){{0,3}}"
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


def stated(marked: Marked) -> Iterator[Found]:
    trailing = (each for each in _TRAILING.finditer(marked.text) if _is_alone(marked, each))
    for found in (*_APART.finditer(marked.text), *trailing):
        groups = [marked.capitals(each) for each in found.groups()]
        if all(groups) and not is_object(marked.text[: found.start()]):
            joined = (marked.filled(", ".join("@" * len(names)), *names) for names in groups)
            yield "independent", tuple(joined), found.start(), {}
    alike = bool(_ALIKE.search(marked.text))
    in_turn = alike or re.search(r"independent (across|over)\b", marked.text)
    for pattern in _MUTUAL:
        for found in pattern.finditer(marked.text):
            names = marked.capitals(found[1])
            terms = [name for name in names if re.fullmatch(r".+_\{?[ijklmnt]\}?", spelled(name))]
            each_apart = len({name[0].text for name in terms}) == len(terms) > 0 and (in_turn or len(names) == 1)
            if len(names) > 1 and (not each_apart or _MUTUALLY.search(marked.text)):
                yield "independent", tuple(names), found.start(), {}
            if each_apart:  # "Y_k and T_k are i.i.d." says nothing of how Y_k goes with T_k.
                yield "terms", tuple(terms), found.start(), {"role": "alike" * alike}


def _is_alone(marked: Marked, found: re.Match[str]) -> bool:
    """Whether no other variable stands between the subject and "independent of"."""
    return not marked.capitals(marked.text[found.end(1) : found.start(2)])
