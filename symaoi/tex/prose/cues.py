"""What the words around a display say of it: what it follows from, and whether it is claimed at all."""

import re
from dataclasses import dataclass

from symaoi.tex.prose.sentences import CITATION, DISPLAY, REFERENCE, Sentence


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{words})", re.IGNORECASE)


_WORKS_OUT = _any(
    r"substitut|plug|insert|combin|simplif|rewrit|re-writ|rearrang|solving|expanding|evaluat|putting|equivalently"
    r"|after some|(can|may) (also )?be (written|expressed)|reduces? to|that is\b|i\.e\.|which (equals|is equal)"
)
_CONCLUDES = _any(
    r"hence|therefore|thus|so\b|then\b|consequently|follows|gives?\b|yields?|obtain|get\b|find\b|arrive|leads? to"
    r"|impl(y|ies)|we have|using|from\b|by\b|setting"
)
_OTHER_CASE = _any(
    r"similar|analog|likewise|like\b|as in\b|as for\b|compar|cf\b|unlike|contrast|instead|replac|generali[sz]|exten[ds]"
    r"|modif|now\b|whereas|while\b|however|but\b|case\b|differentiat|derivative|integrating|limit|optimi|m(in|ax)imi"
    r"|same (way|argument|steps|manner)|special|symmetr|normali[sz]|without|w\.?l\.?o\.?g"
)
_AT_A_VALUE = re.compile(r"\b((special )?case( of| where)?|whereas|while)( for)? #")  # The case is in the formula.
_DENIED = _any(
    r"not\b|n't|never|cannot|contradict|false|incorrect|wrong|mistak|erroneous|na.?ive|tempt|would|whether|conjectur"
)
_ROUGH = _any(
    r"approx|roughly|(for|when|if|very|sufficiently) (\S+ is )?(large|small)|neglect|negligible|ignor|first.order"
    r"|asymptot|up to\b|modulo|in distribution|heavy.traffic|light.traffic"
)
_DEMANDS = _any(
    r"solve[sd]?\b|solution (of|to)|roots?\b|satisf|such that|iff?\b|when(ever)?\b|unless|provided|condition\b"
    r"|conditions\b|constraint|subject to|must\b|requir|balance|fixed.point|to zero|equat(e|ing)\b|assum|suppos"
    r"|choos|chosen|ensur|guarantee|determined by|(the|an|following) equations?\b|need\b|holds? only|as long as"
)
_REMAINING = _any(r"otherwise|else\b|except\b|(second|other|remaining|opposite|latter) case")
_OPENS_REMAINING = re.compile(rf"(case \S+ )?\W*(in the |for the |consider the )?({_REMAINING.pattern})", re.I)
_NORMALISING = _any(r"normali[sz]|(sums?|adds?|summing|adding)( up)? to (one|unity|1\b|#)|total probability is")
_SEEKS = _any(
    r"roots? of|fixed.point|(unique|the) solution #?\d* ?(of|to)|solves\b|(value of|at) #\d+ (such that|where|at which)"
    r"|(optim\w+|critical|threshold|point|(min|max)imi[sz]er)( \w+)? #\d+ (satisf|must|is (such|determined|found))"
    r"|at (the )?(optim|threshold|boundary)"
)
_BOUNDED = _any(
    r"at most|finite (buffer|queue|capacity|state)|no waiting|capacity|truncat|[MGD]/[MGD]I?/\S+/|buffer (size|of)"
)
_STIPULATING = re.compile(
    r"\b(let|define|where|with|denot\w+|assum\w+|suppos\w+|if|given)\b(?!.*\b(then|is|by)\b)", re.I
)
_GENERAL = _any(r"in general\b|(in|for|at) (every|all|any) (slot|state|time|load|rate|case)s?(?! #)\b")
_ABSURD = _any(r"impossible|absurd|contradict")
_CONDITIONED = _any(r"condition(ed|al) on")
_EQUATING = _any(r"are (all )?(equal|the same)\b(?! to)")
_QUESTIONED = _any(
    r"guess|whether|conjectur|tempt|wrong|erroneous|(a|by|for) contradiction"
    r"|(want|need|have|remains|suffices|wish) to (show|prove)"
)
_POINTS_BACK = _any(r"above|previous|preceding|last|latter|this\b|these\b|which\b")
_AFTERWARDS = re.compile(
    r" ?[,;(]? ?(where|with|for|provided|since|because|if|when|whenever|as|in which|here|valid|which holds|assuming"
    r"|given|using|by)\b",
    re.IGNORECASE,
)
_GOES_ON = re.compile(r"[,;]? (and|while|whereas|but|so|hence|which gives)\b|;")
_EXPLAINS = re.compile(r"(Here|Where|where|In (step )?\([a-z]\)|(Step|Equality|Inequality|The \w+ (in)?equality))\b")
_NUMBER = r"\(((?:[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?)\)"
_CITED = re.compile(rf"(?P<through>(?:-+|–|\bto|\bthrough) ?\(?)?(?:{REFERENCE}|{_NUMBER})")


@dataclass(frozen=True)
class Cues:
    """`cited` holds labels and numbers, with None between the ends of a run such as (3)-(5)."""

    cited: tuple[str | None, ...] = ()
    works_out: bool = False  # As "substituting" and "simplifying" do.
    concludes: bool = False  # As "hence" and "gives" do.
    points_back: bool = False  # As "the above" does.
    other_case: bool = False  # It may be about another model, or be taken from elsewhere.
    demands: bool = False  # It may be an equation to solve or a condition to meet.
    denied: bool = False  # It may not be asserted.
    questioned: bool = False  # It is put as a question or a mistake, so nothing may follow from it.
    remaining: bool = False  # It is about the case that is left, as after "otherwise".
    conditioned: bool = False  # Its means may be conditional ones.
    equating: bool = False  # The words call things equal that the formula keeps apart.
    normalising: bool = False  # It uses that some probabilities add up to 1.
    in_words: bool = False  # It is about a case that words alone set, as "for a single source" does.
    general: bool = False  # It is claimed for every case, in words.
    rough: bool = False  # It may be an approximation, or hold only in a limit.


def reach(sentence: Sentence, number: int) -> int:
    """Where the words end that bear on the sentence's display of this number. A "where" after it is among them."""
    places = [at for at, char in enumerate(sentence.text) if char == DISPLAY]
    start, last = places[number] + 1, number + 1 == len(places)
    after = sentence.text[start : None if last else places[number + 1]]
    if not _AFTERWARDS.match(after):
        return start
    stops = [] if last else [found.start() for found in _GOES_ON.finditer(after)]
    return start + (stops[-1] if stops else len(after))


def explains(sentence: Sentence) -> bool:
    """Whether it says what the display before it means, as one that opens with "Here" does."""
    return not sentence.displays and bool(_EXPLAINS.match(sentence.text))


def opens_remaining_case(text: str) -> bool:
    """As "Case 2: otherwise" does."""
    return bool(_OPENS_REMAINING.match(text))


def seeks_a_point(text: str) -> bool:
    """As "the fixed point p satisfies" does, whose equation need hold at no other point."""
    return bool(_SEEKS.search(text))


def is_stipulated(sentence: Sentence, number: int) -> bool:
    """Whether the words before this display make it a definition or a hypothesis."""
    return bool(_STIPULATING.search(sentence.text.split(DISPLAY)[number])) or is_where(sentence, number)


def is_confined(sentence: Sentence, number: int) -> bool:
    """Whether words after this display confine it, as "in states where the sensor transmits" does."""
    after = sentence.text.split(DISPLAY)[number + 1]
    return bool(re.match(r"[ ,]*(in|for|at) (the |those |all )?\w+s (where|in which)[^#]*$", after))


def is_bounded(text: str) -> bool:
    """Whether it speaks of a limit on the number of packets or states."""
    return bool(_BOUNDED.search(text))


def is_absurd(text: str) -> bool:
    return bool(_ABSURD.search(text))


def is_where(sentence: Sentence, number: int) -> bool:
    """Whether this display is the "where" clause of the one before it."""
    between = sentence.text.split(DISPLAY)[number].strip(" ,:").lower()
    if number > 1 and between in ("", "and"):
        return is_where(sentence, number - 1)
    return number > 0 and bool(re.fullmatch(r"(where|with|in which)\b.{0,60}", between))


def cues(text: str) -> Cues:
    cited: list[str | None] = []
    for found in _CITED.finditer(text):
        cited += [None] * bool(found["through"] and cited) + [found[2] or found[3]]
    words = re.sub(REFERENCE, "", text)
    return Cues(
        tuple(cited),
        works_out=bool(_WORKS_OUT.search(words)),
        concludes=bool(_CONCLUDES.search(words)),
        points_back=bool(_POINTS_BACK.search(words)),
        other_case=bool(_OTHER_CASE.search(_AT_A_VALUE.sub("", words))) or CITATION in words,
        demands=bool(_DEMANDS.search(words)),
        denied=bool(_DENIED.search(words)),
        questioned=bool(_QUESTIONED.search(words)),
        remaining=bool(_REMAINING.search(words)),
        conditioned=bool(_CONDITIONED.search(words)),
        equating=bool(_EQUATING.search(words)),
        normalising=bool(_NORMALISING.search(words)),
        general=bool(_GENERAL.search(words)),
        rough=bool(_ROUGH.search(words)),
    )
