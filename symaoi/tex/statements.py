"""From a display's rows to its statements, each a chain of relations."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import sympy as sp

from symaoi.errors import InputError
from symaoi.tex.cleaning import GAP, cleaned
from symaoi.tex.displays import Display
from symaoi.tex.parser import BRACKETS, RELATIONS, Parser
from symaoi.tex.tokens import Token
from symaoi.tex.vocabulary import Usage, Vocabulary, written

T = TypeVar("T")
_JOINS = {"+", "-", r"\cdot", "/", "*", *RELATIONS}
_CONDITION = re.compile(r"\\forall|\\text (for|for all|for any|for every|if|when|whenever|provided)")
_SEPARATOR = re.compile(r"[,;]|\\text ,? ?(and|where|with|so|hence|thus),?|\\text [,.;]")
_REMARK = re.compile(r"\\text (\(.*\)|(by|since|from|using) .*)")


@dataclass(frozen=True)
class PrintedLink:
    """`lhs` is None where a display opens with a relation. `name` is the number of the row where the link ends."""

    lhs: sp.Expr | None
    relation: str
    rhs: sp.Expr
    defines: bool
    at: Token
    name: str


@dataclass
class Reading:
    """A display's chains, the conditions printed with them, and what could not be read."""

    chains: list[list[PrintedLink]] = field(default_factory=list)
    values: list[sp.Expr] = field(default_factory=list)  # Formulas with no relation.
    conditions: list[Any] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    inferred: list[sp.Symbol] = field(default_factory=list)  # Taken as integers or as random, by their use.


def _depths(tokens: Sequence[Token]) -> Iterator[tuple[Token, int]]:
    """Each token with the number of brackets open after it."""
    depth = 0
    for token in tokens:
        word = token.text.partition(" ")[0]
        depth += (word in (*BRACKETS, r"\begin")) - (word in (*BRACKETS.values(), r"\end"))
        yield token, depth


def _flat(display: Display) -> tuple[list[Token], dict[int, str]]:
    """The rows as one list, with `;` wherever a new statement begins, and the row's name for each place."""
    tokens: list[Token] = []
    names: dict[int, str] = {}
    depth = 0
    for row, name in zip(map(cleaned, display.rows), display.names):
        kept, marks, inner = [], 0, 0
        for at, token in enumerate(row):
            inner += token.text.startswith(r"\begin ") - token.text.startswith(r"\end ")
            marks += token.text == "&" and not inner
            if token.text == r"\right." and at and row[at - 1].text.startswith(r"\end "):
                kept.append(token)
            elif token.text == "&" and not inner:
                kept += [token._replace(text=GAP)] * (marks % 2 == 0 and "eqnarray" not in display.kind)
            elif not (token.text == r"\right." or (token.text == r"\left." and at < 3 and depth > 0)):
                kept.append(token)
        if len(kept) > 1 and kept[-2].text == GAP and _REMARK.fullmatch(kept[-1].text):
            kept.pop()
        solid = [token.text for token in kept if token.text != GAP]
        last = next((token.text for token in reversed(tokens) if token.text != GAP), "")
        if solid and last and not depth and last not in _JOINS and solid[0] not in _JOINS:
            own = any(token.text in RELATIONS and not level for token, level in _depths(kept))
            if own or _SEPARATOR.fullmatch(last) or solid[0].startswith(r"\text ") or display.kind in ("gather",):
                tokens.append(kept[0]._replace(text=";"))
        if solid and last in ("+", "-", r"\cdot") and solid[0] == last:
            if last == "-":
                raise kept[0].error("a minus sign at the end of one row and the start of the next is ambiguous")
            kept.remove(next(token for token in kept if token.text == last))
        names |= dict.fromkeys(range(len(tokens), len(tokens) + len(kept)), name)
        tokens += kept
        depth += sum((t.text in BRACKETS) - (t.text in BRACKETS.values() or t.text == r"\right.") for t in kept)
    return tokens, names


def _pieces(tokens: list[Token]) -> Iterator[list[int]]:
    """The places of each statement, without the punctuation and wide spaces between statements."""
    piece: list[int] = []
    depth = 0
    texts = [token.text for token in tokens]
    following = [""] * len(texts)
    for at in range(len(texts) - 2, -1, -1):
        skipped = texts[at + 1] in (GAP, ",", ";", ".") or _SEPARATOR.fullmatch(texts[at + 1])
        following[at] = following[at + 1] if skipped else texts[at + 1]
    for at, text in enumerate(texts):
        word = text.partition(" ")[0]
        depth += (word in (*BRACKETS, r"\begin")) - (word in (*BRACKETS.values(), r"\end", r"\right."))
        stop = text == "." and not (at + 1 < len(texts) and texts[at + 1].isdigit())
        if not depth and (text == GAP or stop or _SEPARATOR.fullmatch(text)):
            joins = following[at] in (_JOINS if text == GAP else RELATIONS) or (
                text == GAP and piece and texts[piece[-1]] in _JOINS
            )
            if not joins and piece:
                yield piece
                piece = []
        elif not depth and piece and (_CONDITION.fullmatch(text) or (_REMARK.fullmatch(text) and not following[at])):
            yield piece
            piece = [at]
        elif text != GAP:
            piece.append(at)
    if piece:
        yield piece


def twice(read: Callable[[Vocabulary, Usage], T], vocabulary: Vocabulary) -> tuple[T, list[sp.Symbol]]:
    """Read once to see how the names are used, then again in that light. Also gives the names so inferred."""
    usage = Usage()
    read(vocabulary, usage)
    vocabulary = vocabulary.after(usage)
    result = read(vocabulary, Usage())
    if doubtful := sorted(usage.in_means & usage.outside):
        name = written(doubtful[0])
        raise InputError(f"{name} stands both inside and outside a mean; declare `random {name}` or `real {name}`")
    inferred = sorted((usage.integers | usage.in_means) - vocabulary.known.keys())
    return result, [vocabulary.symbol(name) for name in inferred]


def parse(display: Display, vocabulary: Vocabulary, usage: Usage) -> Reading:
    reading = Reading()
    tokens, names = _flat(display)
    condition = False
    for piece in _pieces(tokens):
        own = [tokens[at] for at in piece]
        opens = bool(_CONDITION.fullmatch(own[0].text))
        condition = condition or opens
        if len(own) == 1 and (opens or _REMARK.fullmatch(own[0].text)):
            continue
        try:
            parser = Parser(own[opens:], vocabulary, usage)
            if condition:
                reading.conditions.append(parser.whole(parser.condition))
            else:
                parser.whole(lambda: _chain(parser, reading, [names.get(at, "") for at in piece]))  # noqa: B023
        except InputError as error:
            reading.errors.append(error)
    return reading


def _chain(p: Parser, reading: Reading, names: list[str]) -> None:
    links, size = [], len(p.tokens)
    lhs = None if p.peek() in RELATIONS else p.expression()
    while relation := p.take(*RELATIONS):
        at, rhs = p.tokens[p.at - 1], p.expression()
        if relation == r"\ne":
            raise at.error("a claim cannot be an inequation; use = < > \\le or \\ge")
        links.append(
            PrintedLink(
                lhs, RELATIONS[relation], rhs, relation == r"\triangleq", at, names[p.at - 1 + size - len(p.tokens)]
            )
        )
        lhs = rhs
    if not p.peek():
        reading.chains += [links] * bool(links)
        reading.values += [] if links or lhs is None else [lhs]


def read(display: Display, vocabulary: Vocabulary) -> Reading:
    """Never raises: what cannot be read is in the reading's `errors`."""
    try:
        if display.error:
            raise display.error
        reading, inferred = twice(lambda words, usage: parse(display, words, usage), vocabulary)
    except InputError as error:
        return Reading(errors=[error if error.file else display.start.error(error.cause)])
    reading.inferred = inferred
    return reading


def formula(tokens: list[Token]) -> Display:
    """A formula on its own, as a display of one row."""
    return Display(tokens[0] if tokens else Token(""), "equation", [tokens], [""])
