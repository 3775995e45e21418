"""Users' text as LaTeX that prints it, whatever it holds. It needs no package beyond amsmath and amssymb."""

import re
import unicodedata
from functools import lru_cache

from symaoi.notation.prose import pieces
from symaoi.notation.typed import SIGNS

_TEXT = {char: f"\\{char}" for char in "%&_#${}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``",
    "”": "''", "…": r"\ldots{}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}",
    "œ": r"\oe{}", "ı": r"\i{}", "§": r"\S{}", "[": "{[}", "]": "{]}", "*": "{*}", "`": "{`}",
}  # fmt: skip
_MARKS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


def escape(text: object, *, breaks: bool = True) -> str:
    """With `breaks`, a long word may break anywhere, so that no line is overfull. A `Math` keeps its formulas."""
    return "".join(f"${part}$" if i % 2 else _words(part, breaks) for i, part in enumerate(pieces(text)))


@lru_cache(maxsize=5000)
def _words(text: str, breaks: bool) -> str:
    words = re.split(r"\s+", unicodedata.normalize("NFC", text))
    return " ".join(
        (r"\allowbreak{}" if breaks and len(word) > 40 else "").join(map(_character, word)) for word in words
    )


def _character(char: str) -> str:
    if char in _TEXT or char in SIGNS:
        return _TEXT.get(char) or rf"\ensuremath{{{SIGNS[char]}}}"
    if " " <= char <= "~":
        return char
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and len(marks) == 1 and marks[0] in _MARKS:
        return f"\\{_MARKS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(char):04X}{{]}}"
