r"""What a sum, a product or a maximum runs over: `k = 1` to `n`, `1 \le i < j \le n`, `j \ne i`, or a bare `i`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from symaoi.notation.names import Name
from symaoi.tex.formulas.cursor import RELATIONS, Cursor, is_letter, outermost
from symaoi.tex.formulas.sequences import COUNTERS
from symaoi.tex.formulas.vocabulary import Supposed, Usage, written
from symaoi.tex.source.tokens import Token, spelled, tokenize

if TYPE_CHECKING:
    from symaoi.tex.formulas.parser import Parser

Tokens = list[Token]
_ORDER = ("<", r"\le", ">", r"\ge")
_FROM_ONE = r"\\mathbb ?[NZ](\^\{?[+*]\}?|_\{?> ?0\}?)|\\mathbb ?N_\{?\+\}?"


@dataclass
class Span:
    """An index with its ends and the values that it skips, all still unread. An end that is not printed is empty."""

    name: Name
    start: Tokens = field(default_factory=list)
    end: Tokens = field(default_factory=list)
    skipped: list[Tokens] = field(default_factory=list)
    among: Tokens = field(default_factory=list)  # The name of a set that it runs over.


def read(p: "Parser", sub: Tokens, sup: Tokens | None) -> list[Span]:
    """One span for each index, the outermost first."""
    items = _cut(sub, (",", r"\\", ":", ";", r"\text and", "|", r"\mid"))[0]
    if not all(items):
        raise p.error("cannot read this range")
    if r"\ldots" in map(spelled, items[1:3]) and spelled(items[0][1:2]) == "=" and not sup:  # As in i = 1, …, N.
        members = [sub[0]._replace(text=r"\{"), *sub[2:], sub[0]._replace(text=r"\}")]
        return _first(p, [sub[0], sub[1]._replace(text=r"\in"), *members], None)
    listed = next((at for at, item in enumerate(items) if len(item) > 1), len(items) - 1)
    spans = [each for item in items[:listed] for each in _first(p, [*item, *items[listed][1:]], sup)]
    spans += _first(p, items[listed], sup)
    for item in items[listed + 1 :]:
        sides, marks = _cut(item, (r"\ne",))
        named = [span for span in spans if span.name in map(_index, sides)]
        if len(marks) != 1 or not named:
            raise p.error(f"cannot read {spelled(item)} in a range; only \\ne may follow the first part")
        named[-1].skipped.append(sides[_index(sides[0]) == named[-1].name])
    if len({span.name for span in spans}) < len(spans):
        raise p.error("this range names one index twice")
    return spans


def _cut(tokens: Tokens, marks: Sequence[str]) -> tuple[list[Tokens], list[str]]:
    cuts = [at for at in outermost(tokens) if at < len(tokens) and tokens[at].text in marks]
    return [tokens[a + 1 : b] for a, b in pairwise([-1, *cuts, len(tokens)])], [tokens[at].text for at in cuts]


def _index(tokens: Tokens) -> Name | None:
    """The name, if that is all there is."""
    cursor = Cursor(tokens)
    name = cursor.name() if cursor.starts_name() else None
    return None if cursor.peek() or (name and name.sup) else name


def _first(p: "Parser", tokens: Tokens, sup: Tokens | None) -> list[Span]:
    sides, marks = _cut(tokens, (*RELATIONS, r"\in"))
    name, end = _index(sides[0]), _upper(p, sup or [], _index(sides[0]))
    if len(marks) > 1 and not sup and set(marks) <= {"<", r"\le"}:
        return _between(p, sides, marks)
    if name is None or len(marks) > 1 or not all(sides):
        raise p.error("expected a range such as k = 1 to n, 1 \\le k \\le n, or k \\ge 1")
    if not marks:
        return [Span(name, end=end)]
    mark, other = marks[0], sides[1]
    if mark == "=":
        if not end:
            raise p.error("this range has no upper end")
        return [Span(name, other, end)]
    if mark == r"\in" and not sup:
        return [_in_set(p, name, other)]
    if mark not in (*_ORDER, r"\ne") or (sup and mark in ("<", r"\le")):
        raise p.error("expected a range such as k = 1 to n, 1 \\le k \\le n, or k \\ge 1")
    second = _index(other)
    paired = bool(second and (mark == r"\ne" or {name.base, second.base} == {"i", "j"} or mark in ("<", r"\le")))
    paired = paired and bool(second and {name, second} <= COUNTERS - {Name("m"), Name("n")})
    if second and paired and _is_taken(p, name) and not _is_taken(p, second) and (mark == r"\ne" or name in p.bound):
        turned = {"<": ">", ">": "<", r"\le": r"\ge", r"\ge": r"\le"}
        name, mark, other, second = second, turned.get(mark, mark), sides[0], name
    span = Span(name, end=end)
    if mark == r"\ne":
        span.skipped.append(other)
    elif mark in ("<", r"\le"):
        span.end = _moved(other, "-1" * (mark == "<"))
    else:
        span.start = _moved(other, "+1" * (mark == ">"))
        among_sources = paired and mark == ">" and second and (second in p.bound or not _is_taken(p, second))
        if not (end or among_sources):
            span.end = _moved([], r"\infty")
    both = second and paired and not _is_taken(p, second) and second.base in _summand(p)
    return [Span(second, end=end), span] if second and both and mark != r"\ge" else [span]


def _is_taken(p: "Parser", name: Name) -> bool:
    """Whether an operator around this one runs over the name, or the formula leaves it free elsewhere."""
    earlier = p.vocabulary.usage.free.get(p.text, ()) if p.vocabulary.usage else ()
    return name in p.bound or name in earlier


def _summand(p: "Parser") -> set[str]:
    """The letters from here to the end of the term."""
    places = list(outermost(p.tokens, p.at))
    ends = (at for at in places if p.peek(at - p.at) in ("+", "-", *RELATIONS))
    return {each.text.lstrip("\\") for each in p.tokens[p.at : next(ends, places[-1])] if is_letter(each.text)}


def _upper(p: "Parser", sup: Tokens, name: Name | None) -> Tokens:
    sides, marks = _cut(sup, ("=",))
    if marks and (len(marks) > 1 or _index(sides[0]) != name):
        raise p.error("the two ends name different indices")
    return sides[-1]


def _moved(tokens: Tokens, step: str) -> Tokens:
    return [*tokens, *tokenize(step)]


def _between(p: "Parser", sides: list[Tokens], marks: list[str]) -> list[Span]:
    """Each inner name runs from the first side up to the name after it."""
    names = [name for name in map(_index, sides[1:-1]) if name]
    if len(names) < len(sides) - 2 or not all(sides):
        raise p.error("expected a range such as 1 \\le k \\le n")
    start = _moved(sides[0], "+1" * (marks[0] == "<"))
    ends = (_moved(side, "-1" * (mark == "<")) for side, mark in zip(sides[2:], marks[1:]))
    return [Span(name, start, end) for name, end in zip(names, ends)][::-1]


def _in_set(p: "Parser", name: Name, tokens: Tokens) -> Span:
    (whole, *left_out), marks = _cut(tokens, (r"\setminus", r"\backslash"))
    span, text, inside = Span(name), spelled(whole), _cut(whole[1:-1], (",",))[0]
    if text.startswith(r"\{") and text.endswith(r"\}") and len(inside) > 2 and spelled(inside[-2]) == r"\ldots":
        span.start, span.end, counted = inside[0], inside[-1], inside[:-2]
    elif text.startswith(r"\{") and text.endswith(r"\}") and len(inside) > 1 and spelled(inside[-1]) == r"\ldots":
        span.start, span.end, counted = inside[0], _moved([], r"\infty"), inside[:-1]
    elif re.fullmatch(r"\[\w\]", text):
        span.start, span.end, counted = _moved([], "1"), inside[0], []
    elif re.fullmatch(rf"{_FROM_ONE}|\\mathbb ?(N(_\{{?0\}}?)?|[NZ]_\{{\\ge ?0\}})", text):
        first = "1" if re.fullmatch(_FROM_ONE, text) else "0"
        span.start, span.end, counted = _moved([], first), _moved([], r"\infty"), []
        p.usage.doubts += ["ℕ is read as starting at 0, and may start at 1"] * text.endswith("N")
    elif (among := _index(whole)) and among.accent != "mathbb" and not among.sub:
        span.among, counted = whole, []
    else:
        raise p.error(f"cannot read the set {text}; write its ends, as in \\{{1, \\ldots, n\\}}")
    if any((p.value_of(b) - p.value_of(a)).doit() != 1 for a, b in pairwise(counted)):
        raise p.error("a range runs by ones")
    for each in left_out:
        span.skipped += _cut(each[1:-1], (",",))[0] if spelled(each).startswith(r"\{") else [[]]
    if marks and not all(span.skipped):
        raise p.error("list what is left out of a set, as in \\setminus \\{i\\}")
    return span


def note(p: "Parser", start: Tokens, end: Tokens) -> None:
    """Keep a printed range for the operators that print none. One that moves with an index is of no use to them."""
    moving = {name.base for name in p.bound} | {"i", "j"}
    if spelled(start).isdigit() and moving.isdisjoint(each.text.lstrip("\\") for each in end):
        p.usage.spans[spelled(start), spelled(end)] = start, end


def _spans(p: "Parser") -> list[tuple[Tokens, Tokens]]:
    v = p.vocabulary
    return list((v.ranges.spans | (v.usage or p.usage).spans).values())


def ends(p: "Parser", span: Span) -> tuple[sp.Expr, sp.Expr]:
    """An end that is not printed is that of the one range that is printed elsewhere. With none, it is 1 to N."""
    if span.start and span.end:
        note(p, span.start, span.end)
        return p.whole_number(p.value_of(span.start)), p.whole_number(p.value_of(span.end))
    if span.among:
        return sp.S.One, size(p, span.among)
    printed = _stated(p, span.name) or _spans(p)
    if len(printed) > 1 and p.vocabulary.usage:
        raise p.error(f"{written(span.name)} has no range, and the others differ; print its ends")
    start, end = printed[0] if printed else (_moved([], "1"), _moved([], _count(p)))
    first, last = (p.whole_number(p.value_of(each)) for each in (span.start or start, span.end or end))
    p.usage.notes.append(f"where it has no range, {written(span.name)} is taken to run from {first} to {last}")
    if not printed:
        doubt = f"the range of {written(span.name)} is not stated; print its ends"
        if not span.end and _count(p) in p.text.split():
            p.usage.doubts.insert(0, Supposed(f"{doubt} to say that it is {first} to {last}"))
        p.usage.doubts.append(doubt)
        p.implied += [] if span.end else [sp.Ge(last, 1, evaluate=False)]
    return first, last


def size(p: "Parser", among: Tokens) -> sp.Expr:
    """How many members a set has that is only named. They are numbered from 1, so nothing else may number its terms."""
    name, seen = Cursor(among).name(), p.vocabulary.usage or Usage()
    p.usage.sets.add(name)
    numbered = any(index.isdigit() for letter in seen.indexed for index in seen.indices.get(letter, ()))
    customary = name == Name("N", "mathcal") and seen.spans.keys() <= {("1", "N")}
    if len(seen.sets) > 1 or ((numbered or seen.spans) and not customary):
        raise p.error(f"it is not stated which terms the set {spelled(among)} holds; write a range from 1 to n")
    count = p.whole_number(p.value_of(_moved([], "N"))) if customary else sp.Symbol(f"N_{name.base}", integer=True)
    p.usage.notes.append(f"the set {spelled(among)} is taken as 1, ..., {count}")
    p.usage.doubts.append(f"it is not stated what the set {spelled(among)} holds")
    p.implied.append(sp.Ge(count, 1, evaluate=False))
    return count


def _stated(p: "Parser", name: Name) -> list[tuple[Tokens, Tokens]]:
    """The range that the hypotheses or the text give this index. A lower bound alone may be no more than that."""
    bounds = p.vocabulary.ranges.bounds.get(name, [])
    low = {each.lts + (each.rel_op in "<>") for each in bounds if each.lts.is_Integer}
    high = {str(each.gts) + "-1" * (each.rel_op in "<>") for each in bounds if str(each.lts) == written(name)}
    if len(low) != 1 or len(high) > 1 or not all(re.fullmatch(r"([A-Za-z]|[0-9]+)(-1)?", each) for each in high):
        return []
    if not high:
        if _spans(p) and p.vocabulary.usage:
            return []
        p.usage.doubts.append(f"{written(name)} is taken to run without end; print its ends")
    return [(_moved([], str(min(low))), _moved([], min(high, default=r"\infty")))]


def is_stated(p: "Parser", span: Span) -> bool:
    """Whether its range is found elsewhere. A first reading cannot tell, and takes it that it is."""
    v = p.vocabulary
    counted = span.skipped and _count(p) in p.text.split()
    return bool(_stated(p, span.name) or _spans(p) or counted or not (v.usage or v.literal))


def _count(p: "Parser") -> str:
    """The letter for the number of terms, where nothing states it."""
    v = p.vocabulary
    used = (v.usage.numbers if v.usage else set()) | v.known.keys()
    return next((letter for letter in "nNMK" if Name(letter) in used and Name(letter) not in p.bound), "N")
