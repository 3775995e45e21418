"""Cutting a paper's text into sentences, with a mark in place of each formula, display and reference."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import islice

from symaoi.errors import InputError
from symaoi.tex.source.displays import Display
from symaoi.tex.source.tokens import Token, group, spelled

DISPLAY, CITATION = "@", "[cite]"
FORMULA, REFERENCE = r"#(\d+)", r"<([^<>]*)>"

_HEADINGS = {r"\part", r"\chapter", r"\section", r"\subsection", r"\appendix"}
_SMALL_HEADINGS = {r"\subsubsection", r"\paragraph", r"\subparagraph"}
_BLOCKS = re.compile(
    r"\\(begin|end) (theorem|thm|lem(ma)?|prop(osition)?|cor(ollary)?|ex(ample|ercise)?|problem|rem(ark)?)\*?"
)
_ASIDES = re.compile(r"\\begin (figure|table|tikzpicture|algorithm|tabular|thebibliography|abstract|py[a-z]+)\*?")
_UNSPOKEN = {r"\label", r"\index", r"\footnote", r"\sidenote", r"\marginpar", r"\marginnote", r"\caption", r"\todo"}
_UNSPOKEN |= {r"\vspace", r"\hspace", r"\color", r"\textcolor", r"\includegraphics", r"\thanks"}
_REFERS = re.compile(r"\\(eq|c|C|auto|v|eqn|Eq)?ref")
_ABBREVIATION = re.compile(r"\b(i\.e|e\.g|eqn?s?|figs?|secs?|cf|resp|al|vs|thm|ch|i\.d|r\.v|w\.p|r\.t|[a-z])$", re.I)
_PROOF_OF = re.compile(rf"\W*Proof of (?:\w+ ?)?(?:{REFERENCE}|\d)", re.IGNORECASE)
_LONGEST = 4000  # Tokens in an inline formula; what is longer is a stray dollar sign.


class Break(IntEnum):
    """What stands before a sentence. A block is a theorem, an example or the like, or follows a small heading."""

    NONE = 0
    PARAGRAPH = 1
    BLOCK = 2
    SECTION = 3


@dataclass
class Sentence:
    """In `text`, `#0` is the first of `formulas`, `@` the next of `displays`, and `<eq:a>` a reference."""

    after: Break = Break.NONE
    text: str = ""
    formulas: list[list[Token]] = field(default_factory=list)
    displays: list[Display] = field(default_factory=list)
    start: Token | None = None  # Its first letter.
    theorem: int = 0  # The number of the last theorem, example or the like; in a proof, of the one that is proved.
    inside: bool = False  # Whether it stands in one.
    proving: bool = False
    cited: list[int] = field(default_factory=list)  # The theorems that it refers to.


def sentences(tokens: Sequence[Token], displays: Sequence[Display]) -> Iterator[Sentence]:
    """Every display is in one of them. Notes, captions, figures and tables are left out."""
    cutter = _Cutter(tokens)
    before = islice(tokens, displays[0].span.start if displays else 0)
    at = next((at for at, token in enumerate(before) if token.text == r"\begin document"), 0)
    for display in displays:
        yield from cutter.prose(at, display.span.start)
        cutter.add(display)
        at = display.span.stop
    yield from cutter.prose(at, min(len(tokens), at + _LONGEST) if displays else 0)  # Later text bears on nothing.
    yield from cutter.end(Break.NONE)


@dataclass
class _Theorems:
    """Which theorem the text is in, or proves."""

    count: int = 0
    current: int = 0
    inside: bool = False
    proving: bool = False
    just_ended: bool = False
    labels: dict[str, int] = field(default_factory=dict)

    def meet(self, command: str, kind: Break) -> bool:
        """Take in a command that makes a break. Gives whether it begins the proof of the theorem just before it."""
        block, begins = _BLOCKS.fullmatch(command), bool(re.fullmatch(r"\\begin (IEEE)?proof", command))
        follows = begins and self.just_ended
        if block:
            self.inside = block[1] == "begin"
            self.count += self.inside
            self.current = self.count
        self.proving = begins or (self.proving and kind == Break.PARAGRAPH)
        self.just_ended = not self.inside if block else self.just_ended and command == r"\par"
        return follows

    def place(self, sentence: Sentence) -> None:
        if proof := _PROOF_OF.match(sentence.text):
            self.current, self.proving = self.labels.get(proof[1], self.count if self.count < 2 else -1), True
        self.just_ended = False
        sentence.theorem, sentence.inside, sentence.proving = self.current, self.inside, self.proving
        sentence.cited = [self.labels[each] for each in re.findall(REFERENCE, sentence.text) if each in self.labels]


class _Cutter:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.sentence = tokens, Sentence()
        self.pieces: list[str] = []
        self.theorems = _Theorems()
        self.stopped = self.displayed = False  # Whether a full stop, or a display, is the last thing read.

    def add(self, display: Display) -> None:
        self.sentence.displays.append(display)
        self.pieces.append(f" {DISPLAY} ")
        solid = [token.text for row in display.rows for token in row if token.text not in (" ", "}", "&")]
        self.stopped, self.displayed = solid[-1:] == ["."] and solid[-2:-1] != [r"\right"], True

    def end(self, kind: Break) -> Iterator[Sentence]:
        self.sentence.text = " ".join("".join(self.pieces).split())
        if self.sentence.text:
            self.theorems.place(self.sentence)
            yield self.sentence
        else:
            kind = max(kind, self.sentence.after)
        self.sentence, self.pieces, self.stopped, self.displayed = Sentence(kind), [], False, False

    def prose(self, at: int, end: int) -> Iterator[Sentence]:
        """The sentences that end between these places."""
        while at < end:
            token, at = self.tokens[at], at + 1
            text = token.text
            if text in (" ", "~", "\\ "):
                blank = at < len(self.tokens) and (self.tokens[at].line or 0) - (token.line or 0) > 1
                if blank and self.stopped:
                    yield from self.end(Break.PARAGRAPH)
                self.pieces.append(" ")
            elif text in ("$", r"\("):
                yield from self.end(Break.NONE) if self.stopped else ()
                at = self._formula(at, end, "$" if text == "$" else r"\)")
            elif text[0] == "\\":
                if kind := _break(text):
                    yield from self.end(kind)
                    if self.theorems.meet(text, kind) and self.sentence.after == Break.BLOCK:
                        self.sentence.after = Break.PARAGRAPH  # A theorem and its proof are one block.
                at = self._command(text, at, end)
            elif text not in "{}#@<>" and text[0] != "%":
                if text.isupper() and (self.stopped or self.displayed):
                    yield from self.end(Break.NONE)
                self.stopped = text in ".?!" and not _ABBREVIATION.search("".join(self.pieces[-6:]))
                self.displayed, self.sentence.start = False, self.sentence.start or token
                self.pieces.append(text)
        if self.stopped and not self.displayed:
            yield from self.end(Break.NONE)

    def _formula(self, start: int, end: int, closing: str) -> int:
        depth = 0
        for at in range(start, min(end, start + _LONGEST)):
            text = self.tokens[at].text
            depth += (text == "{") - (text == "}")
            if text == closing and depth <= 0:
                body = list(self.tokens[start:at])
                mark = body.pop().text if body and body[-1].text in (",", ".", ";") else ""
                self.pieces.append(f"#{len(self.sentence.formulas)}{mark}" if body else "")
                self.sentence.formulas += [body] * bool(body)
                self.stopped, self.displayed = mark == ".", False
                return at + 1
        return start

    def _command(self, text: str, at: int, end: int) -> int:
        """The place after the command and what it does not print."""
        if _ASIDES.fullmatch(text):
            closing = text.replace("begin", "end", 1)
            return next((i + 1 for i in range(at, end) if self.tokens[i].text == closing), end)
        cites, refers = text.startswith(r"\cite"), _REFERS.fullmatch(text)
        if not (cites or refers or text in _UNSPOKEN):
            self.pieces.append(" " * (text in (r"\\", r"\,", r"\;", r"\quad") or " " in text))
            return at
        try:
            at += self.tokens[at].text == "*"
            at = group(self.tokens, at, "[]")[1] if self.tokens[at].text == "[" else at
            argument, at = group(self.tokens, at)
        except (InputError, IndexError):
            return at
        if text == r"\label" and self.theorems.inside:
            self.theorems.labels[spelled(argument).strip()] = self.theorems.count
        if refers:
            self.pieces.append(", ".join(f"<{label.strip()}>" for label in spelled(argument).split(",")))
            self.stopped = self.displayed = False
        self.pieces.append(CITATION * cites)
        return at


def _break(command: str) -> Break:
    if command in _HEADINGS:
        return Break.SECTION
    if command in _SMALL_HEADINGS or _BLOCKS.fullmatch(command) or re.fullmatch(r"\\end (IEEE)?proof", command):
        return Break.BLOCK
    parts = command in (r"\par", r"\item") or re.fullmatch(r"\\(begin|end) ((IEEE)?proof|solution|hint)", command)
    return Break.PARAGRAPH if parts else Break.NONE
