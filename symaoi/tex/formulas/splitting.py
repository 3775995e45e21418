"""Cutting a display's rows into statements and the conditions printed beside them."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from symaoi.tex.formulas import bends, tending
from symaoi.tex.formulas.cleaning import DIGITS_APART, GAP, cleaned
from symaoi.tex.formulas.cursor import is_letter
from symaoi.tex.formulas.parser import BRACKETS, LOOSE_RELATIONS, RELATIONS
from symaoi.tex.source.displays import Display
from symaoi.tex.source.tokens import Token, spelled

_BREAK = r"\\"  # Between two statements that share no condition.
_JOINS = {"+", "-", r"\cdot", "/", "*", *RELATIONS}
IMPLIES = {r"\Rightarrow", r"\implies", r"\Longrightarrow"}
_ARROWS = {*IMPLIES, r"\iff", r"\Leftrightarrow", r"\Longleftrightarrow", r"\therefore"}
CONDITION = re.compile(r"\\forall|\\text ,? ?(for( all| any| each| every)?|if|when|whenever|provided|where|with)")
_SEPARATOR = re.compile(r"[,;]|\\text ,? ?(and|so|hence|thus),?|\\text [,.;]")
_CAVEATS = "for|if|when|where|with|provided|only|unless|and|as|at|under|assuming|given|otherwise|except|plus|minus"
_QUALITIES = "even|odd|integers?|large|small|positive|negative|non-?negative|non-?zero|stable"
_REMARK = re.compile(rf"\\text (?!\(?({_CAVEATS})\b|(?!\(?(by|from|using) ).*\b({_QUALITIES})\b)[^<>=]*[A-Za-z][^<>=]*")
_REASON = re.compile(r"\\text ,? ?\(?(as|since|because|by|using|substituting|setting)\b.*")
_SOURCE = re.compile(r"\\text \(?(by|from|using)\b[^<>=]*")
_CLOSING = re.compile(  # Words that end a proof, and say nothing of the formula.
    r"\\text ,? ?\(?(as (required|desired|claimed|stated|asserted|expected|was to be (shown|proved))"
    r"|(which|this) (completes|concludes|ends|proves) the (proof|claim|result|lemma|theorem)|Q\.?E\.?D)\.?\)?[.,]? ?"
)
_WORDS = re.compile(r"\\text (?!([A-Zde]|[Vv]ar|[Cc]ov)$).*")  # And not an upright operator.
_OPERATORS = _JOINS - RELATIONS.keys()
_LARGE = {r"\sum", r"\int", r"\lim", r"\prod"}


class Piece(NamedTuple):
    """A statement, or a `condition` on the statements since the last piece that is `fresh`. Tokens have row names."""

    tokens: list[Token]
    names: list[str]
    condition: bool
    fresh: bool
    implied: str = ""  # The arrow, such as ⇒, that leads to it.
    approach: Sequence[Token] = ()  # The x → a of an "as" after it.
    annotated: bool = False  # Whether a relation beside some row was passed over.

    @property
    def is_words(self) -> bool:
        return all(token.text.startswith("\\text ") or token.text == ":" for token in self.tokens)

    @property
    def is_fragment(self) -> bool:
        """Whether it is no statement of its own, and so may be part of the one beside it."""
        stated = any(text in (*RELATIONS, *LOOSE_RELATIONS) and not depth for text, depth in depths(self.tokens))
        stated |= any(bends.WORDS.fullmatch(token.text) for token in self.tokens)
        worded = any(_WORDS.fullmatch(text) and not depth for text, depth in depths(self.tokens))
        alone = tending.is_approach(self.tokens) and not self.approach
        stated |= tending.speaks_of_limit(self.tokens) and not (worded or alone)
        return not stated or self.tokens[0].text in {*_OPERATORS, r"\pm", r"\mp"} - {"-"}


def is_qualified(piece: Piece) -> bool:
    """Whether it holds words or signs that may restrict all its links."""
    marks = (r"\pmod", r"\in", ":", *[r"\to"] * (not piece.approach))
    return any(not depth and (text in marks or _WORDS.fullmatch(text)) for text, depth in depths(piece.tokens))


def doubt(before: Piece, piece: Piece) -> str:
    """Why two statements in turn may not each be claimed on its own."""
    if piece.implied:
        return "it stands beside an arrow, so it may be a condition or hold under one"
    texts = [token.text for token in piece.tokens]
    shared = {text for text in texts if is_letter(text)} & {token.text for token in before.tokens}
    if piece.fresh:
        short = _is_range(piece.tokens)
    else:
        sides = "".join(
            "=" if text in RELATIONS else "x" if is_letter(text) else "0" if text.isdigit() else "?" for text in texts
        )
        short = (
            "=" not in texts
            or is_qualified(piece)
            or any(re.fullmatch(r"x|\??[0?]*0", each) for each in sides.split("="))
        )
    if shared and short and _LARGE.isdisjoint(texts):
        return f"{spelled(piece.tokens)} may be a condition on the statement before it; write \\text{{for}} if it is"
    return ""


def depths(tokens: Sequence[Token], depth: int = 0) -> Iterator[tuple[str, int]]:
    """Each token's text with the number of brackets open after it."""
    for token in tokens:
        word = token.text.partition(" ")[0]
        depth += (word in (*BRACKETS, r"\begin")) - (word in (*BRACKETS.values(), r"\end", r"\right."))
        yield token.text, depth


def sides(tokens: Sequence[Token]) -> list[tuple[int, int]]:
    """For each side of a chain, the place of the sign before it, which is -1 for the first, and its end."""
    marks = (*RELATIONS, *LOOSE_RELATIONS, r"\to")
    cuts = [at for at, (text, depth) in enumerate(depths(tokens)) if text in marks and not depth]
    return list(pairwise([-1, *cuts, len(tokens)]))


def _states(tokens: Sequence[Token]) -> bool:
    return any(text in RELATIONS and not depth for text, depth in depths(tokens))


def _cells(row: list[Token], open_brackets: int) -> list[list[Token]]:
    """A row cut at its own `&` marks, without the invisible halves of brackets that span rows."""
    cells: list[list[Token]] = [[]]
    inner, started = 0, False
    for at, token in enumerate(row):
        inner += token.text.startswith(r"\begin ") - token.text.startswith(r"\end ")
        closes_cases = at and row[at - 1].text.startswith(r"\end ")
        if token.text == "&" and not inner:
            cells.append([])
        elif not (
            (token.text == r"\right." and not closes_cases)
            or (token.text == r"\left." and open_brackets and not started)
        ):
            cells[-1].append(token)
            started |= token.text != GAP
    end = next((token for token in reversed(cells[-1]) if token.text not in (GAP, ".")), None)
    if end and _CLOSING.fullmatch(end.text):
        cells[-1] = [token._replace(text=".") if token is end else token for token in cells[-1]]
    last = [token for token in cells[-1] if token.text != GAP]
    cites = bool(last and _SOURCE.fullmatch(last[0].text)) and not _states(last)
    if len(cells) > 2 and (cites or (len(last) == 1 and _REMARK.fullmatch(last[0].text))):
        cells.pop()
    elif (
        len(cells[-1]) > 1
        and cells[-1][-2].text == GAP
        and re.fullmatch(r"\\text (\(|by |since ).*", cells[-1][-1].text)
    ):
        cells[-1] = cells[-1][: -1 if _REMARK.fullmatch(cells[-1][-1].text) else None]
    return cells


def _aside(row: list[Token], open_brackets: int) -> Token | None:
    """Where a condition, a remark or a second statement begins in a row, if one does."""
    solid = [(at, text) for at, (text, depth) in enumerate(depths(row, open_brackets)) if text != GAP]
    levels = [open_brackets, *(depth for _, depth in depths(row, open_brackets))]
    for (before, last), (at, text) in pairwise(solid):
        if levels[at] or last in _JOINS or last in _ARROWS:
            continue
        if at > before + 1 and text == "-" and not _is_break(last) and _is_range(row[at:]):
            raise row[at].error("this may be a term or a condition; put a comma before a condition")
        parted = at > before + 1 or _SEPARATOR.fullmatch(last) or CONDITION.fullmatch(text)
        if parted and text not in _JOINS and not _is_break(text) and _states(row[:at]):
            return row[at]
    return None


def _is_break(text: str) -> bool:
    return text in (GAP, ".") or text in _ARROWS or bool(_SEPARATOR.fullmatch(text))


def _unannotated(display: Display) -> tuple[list[list[Token]], bool]:
    """The rows without the reasons that stand beside a chain as it goes on, and whether one may be a condition."""
    rows, doubtful = list(map(cleaned, display.rows)), False
    solid = [next((token.text for token in row if token.text not in ("&", GAP)), "") for row in rows]
    for at, row in enumerate(rows):
        texts = [text if not depth else "" for text, depth in depths(row)]
        columns = [i + 1 for i, pair in enumerate(pairwise(texts)) if pair == ("&", "&") and "&" in texts[:i]]
        reasons = [
            i for i, text in enumerate(texts) if _REASON.fullmatch(text) and {GAP, ",", "&"} & {*texts[i - 1 : i]}
        ]
        cut = min([*(i - 1 for i in columns), *reasons], default=0)
        note = [token for token in row[cut:] if token.text not in ("&", GAP)]
        goes_on = any(each in RELATIONS for each in solid[at + 1 : at + 2])
        if not (cut and note and _states(row[:cut])) or note[0].text in _JOINS or "&" in texts[cut + 2 :]:
            continue
        if (goes_on or (_REASON.fullmatch(note[0].text) and _states(note))) and not tending.speaks_of_limit(note):
            while row[cut - 1].text in ("&", GAP, ","):
                cut -= 1
            rows[at], doubtful = row[:cut], doubtful or _states(note)
    return rows, doubtful


def _flat(display: Display, rows: list[list[Token]]) -> tuple[list[Token], list[str]]:
    """The rows as one list, with a break wherever a new statement begins, and each token's row name."""
    tokens: list[Token] = []
    names: list[str] = []
    depth = begun = 0
    aside = None
    flush = all(row[0].text == "&" and _states(row) for row in rows if row)  # Each row may be a whole statement.
    for row, name in zip(rows, display.names):
        cells, kept = _cells(row, depth), []  # type: ignore[var-annotated]
        for i, cell in enumerate(cells):
            if cell and i and i % 2 == 0 and "eqnarray" not in display.kind:  # A new column.
                kept.append(cell[0]._replace(text=";" if i + 1 < len(cells) and _states(cell + cells[i + 1]) else GAP))
            elif cell and i > 2 and i % 2 and not cells[i - 1] and "eqnarray" not in display.kind:
                kept.append(cell[0]._replace(text=GAP))
            kept += cell
        solid = [token.text for token in kept if token.text != GAP]
        last = next((token.text for token in reversed(tokens) if token.text != GAP), "")
        if solid and last and not depth and last not in _JOINS:
            headed = len(cells) > 1 and any(token.text != GAP for token in cells[0])
            operator, stated = solid[0] in _OPERATORS, _states(kept) and _states(tokens[begun:])
            whole = stated and (not operator or headed or (display.kind == "gather" and solid[0] == "-"))
            stopped = last == "." or _SEPARATOR.fullmatch(last)
            if aside and (solid[0] in RELATIONS or (operator and not whole)):
                raise aside.error("this stands beside a row that goes on; put a condition after the last row")
            if operator and stopped and not whole:
                raise kept[0].error(f"this row starts with {solid[0]}, but the one before it ends with punctuation")
            if flush and stated and not whole and solid[0] == "-" and tokens[begun].text not in RELATIONS:
                raise kept[0].error("this row may go on from the one before it, or be a statement of its own")
            conditional = CONDITION.fullmatch(solid[0]) or CONDITION.fullmatch(last)
            apart = whole or (not operator and (display.kind == "gather" or _SEPARATOR.fullmatch(last)))
            if apart and not conditional and solid[0] not in RELATIONS:
                tokens, names, begun = [*tokens, kept[0]._replace(text=_BREAK)], [*names, name], len(tokens) + 1
            elif not (stopped or aside or _states(kept) or solid[0].startswith("\\text ") or conditional):
                kept = list(dropwhile(lambda token: token.text == GAP, kept))  # It only indents the row.
        if solid and tokens and tokens[-1].text.isdigit() and kept[0].text.isdigit():
            kept.insert(0, kept[0]._replace(text=DIGITS_APART))
        aside = _aside(kept, depth) if solid else aside
        if solid and last in ("+", "-", r"\cdot") and solid[0] == last:
            if last == "-":
                raise kept[0].error("a minus sign at the end of one row and the start of the next is ambiguous")
            kept.remove(next(token for token in kept if token.text == last))
        tokens += kept
        names += [name] * len(kept)
        depth = [depth, *(level for _, level in depths(kept, depth))][-1]
    return tokens, names


def _is_range(tokens: Sequence[Token]) -> bool:
    """Whether this is a bound on names, as in `0 < p < 1`, `n \\in \\mathbb{N}` or `n = 1, 2, \\ldots`."""
    texts = [token.text for token in tokens if token.text != GAP]
    texts = texts[1:-1] if texts[:1] == ["("] and texts[-1] == ")" else texts
    if r"\in" in texts or (texts[1:2] == ["="] and texts[2:3] and texts[2].isdigit() and r"\ldots" in texts):
        return True
    shape = "".join(
        "x" if is_letter(t) else "0" if t.isdigit() or t == r"\infty" else "<" if t in RELATIONS else t for t in texts
    )
    name = r"(x(_.|_\{[^{}]*\})?|\|x\||-?[0.]+)"
    return (
        "=" not in texts
        and r"\triangleq" not in texts
        and bool(re.fullmatch(rf"{name}([<,]{name})+[.,]?", shape) and "<" in shape)
    )


def pieces(display: Display) -> Iterator[Piece]:
    """Without the punctuation and wide spaces between them. Conditions run to the end of their row."""
    rows, annotated = _unannotated(display)
    tokens, names = _flat(display, rows)
    edges = [-1, *(at for at, (text, depth) in enumerate(depths(tokens)) if text == _BREAK and not depth), len(tokens)]
    implied = ""
    for start, end in pairwise(edges):
        length, approach = tending.parted(tokens[start + 1 : end])
        for piece in _cut(tokens[start + 1 : end][:length], names[start + 1 : end][:length]):
            yield piece._replace(implied=piece.implied or implied, approach=approach, annotated=annotated)
            implied = ""
        implied = tokens[end - 1].text if end > 0 and tokens[end - 1].text in _ARROWS else ""


def _fixes_index(statement: Sequence[Token], rest: Sequence[Token]) -> bool:
    """Whether the rest is like `j = n` after `a_n = a_j`."""
    index, texts = rest[0].text, [token.text for token in rest]
    short = texts[1:2] == ["="] and all(is_letter(each) or each in "0123456789+-.," for each in texts[2:])
    return short and index in list("ijklmn") and bool(re.search(rf"_(\{{[^{{}}a-z]*)?{index}", spelled(statement)))


def _cut(tokens: list[Token], names: list[str]) -> Iterator[Piece]:
    texts = [token.text for token in tokens]
    following = [""] * len(texts)
    for at in range(len(texts) - 2, -1, -1):
        following[at] = following[at + 1] if _is_break(texts[at + 1]) else texts[at + 1]
    places: list[int] = []
    fresh, implied = True, ""
    for at, (text, depth) in enumerate([*depths(tokens), (";", 0)]):
        inside = at < len(texts)
        stop = text == "." and not (at + 1 < len(texts) and texts[at + 1].isdigit())
        parts = not depth and (stop or (text != "." and _is_break(text)))
        if parts and text == "," and 0 < at < len(texts) - 1 and (texts[at - 1] + texts[at + 1]).isdigit():
            raise tokens[at].error("a comma between digits may be part of a number; write 1000 or 0.5, or add \\quad")
        if (
            parts
            and inside
            and text not in _ARROWS
            and (
                following[at] in (_JOINS if text == GAP else RELATIONS)
                or (text == GAP and places and texts[places[-1]] in _JOINS)
            )
        ):
            continue
        rest = list(dropwhile(lambda token: _is_break(token.text), tokens[at + 1 :])) if parts else []
        opens = not depth and bool(CONDITION.fullmatch(text))
        if (parts or opens) and places:
            yield Piece([tokens[i] for i in places], [names[i] for i in places], False, fresh, implied)
            places, fresh, implied = [], False, ""
        implied = text if parts and text in _ARROWS else implied
        beside = parts and not fresh and 0 < len(rest) < 80 and text in (",", ";", GAP)
        beside = beside and not implied and _ARROWS.isdisjoint(texts[at:]) and not CONDITION.fullmatch(rest[0].text)
        if opens or (beside and (_is_range(rest) or _fixes_index(tokens[:at], rest))):
            condition = tokens[at:] if opens else rest
            while condition and (condition[-1].text in (GAP, ".") or _SEPARATOR.fullmatch(condition[-1].text)):
                condition.pop()
            yield Piece(condition, names[len(names) - len(condition) :], True, False)
            return
        places += [at] * (not parts and text != GAP)
