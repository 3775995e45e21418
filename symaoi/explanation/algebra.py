"""The lines between two formulas that are equal by rational algebra and definitions.

Terms that both sides have are set aside. The first of a few tactics that applies to the others gives the next lines,
from the left or from the right, until every term has its partner.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp

from symaoi.explanation import factoring, shapes
from symaoi.explanation.bench import Bench, Move, by_definition, written_out
from symaoi.explanation.chains import Reason
from symaoi.explanation.paths import Path, cite, joined
from symaoi.search.tidy import length

_LONG = 130  # A middle form of more than this size tells a reader nothing.
_ROUNDS = 14
_TOGETHER = ("bringing to a common denominator",)
_SAME = ("rearranging",)  # Stands too for writing out names, until it is known which.
Terms = list[sp.Expr]


class Step(NamedTuple):
    """What the unpaired terms of one side become. `back` is the reason where that side is the right one."""

    terms: Terms
    reason: Reason
    back: Reason = ()


Tactic = Callable[[Terms, Terms, Bench], list[Step]]  # Of one side's unpaired terms, and those of the other side.


def bridge(left: sp.Expr, right: sp.Expr, bench: Bench) -> list[Move]:
    """Moves from `left` to `right`, which `bench.same` must hold to be the same."""
    paths = Path(left), Path(right)

    def record(side: int, steps: Sequence[Step]) -> None:
        paths[side].moves += [Move(shapes.added([*paired[side], *s.terms]), s.reason, s.back) for s in steps]

    for _ in range(_ROUNDS):
        paired, own = _pairs(paths[0].end, paths[1].end, bench)
        if not any(own):
            break
        options = ((side, tactic(own[side], own[1 - side], bench)) for tactic, side in _TACTICS)
        if found := next((each for each in options if each[1]), None):
            record(*found)
            continue
        for side, steps in enumerate(_multiplying(*own) or _by_fractions(*own, bench)):
            record(side, steps)
        break
    ours, theirs = paths[0], paths[1].reversed()
    return _condensed(Path(left, [*ours.moves, Move(theirs.start, _SAME), *theirs.moves]), bench)


def through_exponentials(left: sp.Expr, right: sp.Expr, bench: Bench) -> list[Move]:
    """The same for sides that agree once each term has one exponential. Empty if they do not."""

    def combined(e: sp.Expr) -> sp.Expr:
        terms = shapes.multiplied_out(e, lambda bracket: bracket.has(sp.exp))
        return shapes.added(list(map(shapes.merged, terms))) if any(shapes.merged(x) != x for x in terms) else e

    ours, theirs = combined(left), combined(right)
    if not (left - right).has(sp.exp) or not bench.same(ours, theirs):
        return []
    laws = ("by the laws of powers",)
    return [Move(ours, laws), *bridge(ours, theirs, bench), *[Move(right, laws)] * (theirs is not right)]


def _condensed(path: Path, bench: Bench) -> list[Move]:
    """One line for each run of moves with one reason. One that only swaps names gets its definitions."""
    kept = Path(path.start)
    for move in path.moves:
        if move.reason == _SAME and shapes.look_alike(kept.end, move.new):
            continue
        if kept.moves and kept.moves[-1].reason == move.reason:
            kept.moves.pop()
        kept.moves.append(move)
    for i, (old, move) in enumerate(zip(kept.stops, kept.moves)):
        if move.reason == _SAME and (names := _needed(old, move.new, bench)):
            kept.moves[i] = Move(move.new, joined([by_definition(name, value) for name, value in names.items()]))
        elif move.reason == _SAME and set(shapes.varied(old)) != set(shapes.varied(move.new)):
            kept.moves[i] = Move(move.new, ("renaming the index",))
    return kept.moves


def shorter(e: sp.Expr, bench: Bench, *others: sp.Expr) -> sp.Expr | None:
    """The same formula, if rational algebra writes it clearly shorter, or one of `others` does."""
    options = [factoring.factored(e, bench), sp.Add(*shapes.multiplied_out(e))] if len(shapes.leaves(e)) < 12 else []
    best = min([*options, *(each for each in others if bench.same(each, e))], key=shapes.size, default=e)
    return best if shapes.size(best) < shapes.size(e) - 1 else None


def _alike(a: sp.Expr, b: sp.Expr, bench: Bench) -> bool:
    """Whether a reader sees at once that two terms are equal: their brackets match one by one."""
    if a == b or not bench.same(a, b):
        return bool(a == b)
    if factoring.cancelled(a, bench)[1] or factoring.cancelled(b, bench)[1]:
        return False
    for ours, theirs in zip(factoring.powers(a), factoring.powers(b)):
        waiting = [each for each in theirs.elements() if each.is_Add]
        for bracket in (each for each in ours.elements() if each.is_Add):
            twin = next((each for each in waiting if bench.ratio(bracket, each)), None)
            sizes = sorted([shapes.size(bracket), shapes.size(twin or bracket)])
            if twin is None or sizes[1] > 1.5 * sizes[0] + 2:
                return False
            waiting.remove(twin)
        if waiting:
            return False
    return True


def _pairs(left: sp.Expr, right: sp.Expr, bench: Bench) -> tuple[tuple[Terms, Terms], tuple[Terms, Terms]]:
    """On each side, the terms that have a partner on the other; then on each side, those that have none."""
    ours, theirs, own, others = [], [], [], shapes.terms(right)
    for term in shapes.terms(left):
        if (twin := next((each for each in others if _alike(term, each, bench)), None)) is None:
            own.append(term)
        else:
            ours.append(term)
            theirs.append(others.pop(others.index(twin)))
    return (ours, theirs), (own, others)


def _cancelling(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    results = [factoring.cancelled(term, bench) for term in own]
    told = list(dict.fromkeys(each for _, gone in results for each in gone))
    what = (*shapes.listed(told), ", which is not 0" if len(told) == 1 else ", which are not 0")
    terms = [term for term, _ in results]
    return [Step(terms, ("cancelling ", *what), ("multiplying above and below by ", *what))] if told else []


def _collecting(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    terms = shapes.terms(sp.Add(*own))
    return [Step(terms, ("collecting terms",), ("splitting terms",))] if len(terms) < len(own) else []


def _opening(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    """Multiply out just the brackets that hide a term of the other side."""

    @cache
    def opened(term: sp.Expr, depth: int) -> tuple[float, Terms]:
        """The best way to open the term, with how much of the other side that brings to light."""
        if depth and any(_alike(term, each, bench) for each in other):
            return shapes.size(term) + 0.5, [term]
        above, below = factoring.powers(term)
        options: list[tuple[float, Terms]] = [(0, [term])]
        for bracket in (each for each, n in above.items() if each.is_Add and n == 1 and depth < 3):
            rest = factoring.quotient(above - Counter([bracket]), below)
            pieces = [each for part in shapes.terms(bracket) for each in shapes.terms(shapes.product([part, rest]))]
            gains, found = zip(*(opened(each, depth + 1) for each in pieces))
            cost = max(len(pieces) - 1, (sum(map(shapes.size, pieces)) - shapes.size(term)) / 2)
            options.append((sum(gains) - cost, [each for terms in found for each in terms]))
        return max(options, key=lambda option: option[0])

    results = [found if gain else None for gain, found in (opened(term, 0) for term in own)]
    terms = [each for term, more in zip(own, results) for each in more or [term]]
    if not any(results):
        return []
    if all(len(sp.Mul.make_args(sp.numer(x))) == 1 and _has_a_bar(x) for x, more in zip(own, results) if more):
        return [Step(terms, ("dividing term by term",), _TOGETHER)]
    return [Step(terms, ("multiplying out",), ("taking out common factors",))]


def _gathering(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    """The same for the right side, but not if that would have a reader split a term in two."""
    steps = _opening(own, other, bench)
    return [] if steps and _collecting(steps[0].terms, other, bench) else steps


def _inner_sums(e: sp.Expr) -> Iterator[sp.Expr]:
    if e.is_Add or e.is_Mul or (e.is_Pow and e.exp.is_Integer):
        yield from (each for arg in e.args for each in _inner_sums(arg))
        yield from [e] * bool(e.is_Add)


def _shrunk(bracket: sp.Expr, other: Terms, bench: Bench) -> sp.Expr | None:
    """The bracket with its terms collected, if it is shorter so and the other side does not have it as it is."""
    if shapes.size(bracket) > _LONG or any(bracket in _inner_sums(term) for term in other):
        return None
    new = factoring.factored(bracket, bench)
    plain = not factoring.brackets(sp.denom(new)) or shapes.size(new) < shapes.size(bracket) / 2
    return new if plain and shapes.size(new) < shapes.size(bracket) else None


def _repeated(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    """Simplify a bracket that stands in several places."""
    for bracket, count in Counter(each for term in own for each in _inner_sums(term)).items():
        if count > 1 and (new := _shrunk(bracket, other, bench)) is not None:
            inner = [{x: x.xreplace({bracket: new}) for x in factoring.brackets(term)} for term in own]
            terms = list(map(factoring.with_brackets, own, inner))
            return [Step(terms, ("since ", shapes.equation(bracket, new)))]
    return []


def _tidying(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    """Simplify the brackets of each fraction, and factorise those in which something will cancel."""
    terms, places, verb = [], set(), "factorising"
    for term in own:
        above, below = factoring.powers(term)
        inner = factoring.brackets(term) if any(not each.is_Rational for each in below) else []
        new = {x: short for x in inner if (short := _shrunk(x, other, bench)) is not None}
        if len(own) > 1 and not any(x in below for x in new):
            new = {x: short for x, short in new.items() if shapes.size(short) < shapes.size(x) / 2}
        verb = "simplifying" if new else verb
        if not new and any(each.is_Add for each in below) and shapes.size(term) < _LONG:
            split = {x: y for x in inner if (y := factoring.factored(x, bench)).is_Mul or y.is_Pow}
            gone = factoring.cancelled(factoring.with_brackets(term, split), bench)[1]
            new = split if any(factoring.brackets(x) for x in gone if isinstance(x, sp.Expr)) else {}
        terms.append(factoring.with_brackets(term, new) if new else term)
        places |= {"numerator" if x in above else "denominator" for x in new}
    where = " and the ".join(sorted(places, reverse=True))
    return [Step(terms, (f"{verb} the {where}",), (f"rewriting the {where}",))] if places else []


def _grouping(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    """In a long sum, add up apart each group of terms that comes to less than one of them."""
    if len(own) < 5 or sum(map(shapes.size, own)) < 60:
        return []
    groups = [([term], bench.form(term)) for term in own]
    while True:
        large = [each for each in groups if length(each[1]) > 10]
        gains = [(max(length(a[1]), length(b[1])) - length(a[1] + b[1]), a, b) for a, b in combinations(large, 2)]
        gain, a, b = max(gains, key=lambda each: each[0], default=(-9, groups[0], groups[0]))
        if gain < -2.5:
            break
        groups = [*(each for each in groups if each is not a and each is not b), (a[0] + b[0], a[1] + b[1])]
    kept, lemmas = [], []
    for terms, _ in groups:
        if not 1 < len(terms) < len(own):
            kept += terms
            continue
        above, below = map(list, zip(*map(factoring.powers, terms)))
        common = factoring.quotient(
            *(Counter({x: min(c[x] for c in s) for x in s[0] if x != -1}) for s in (above, below))
        )
        rest = shapes.added([shapes.product([term, 1 / common]) for term in terms])
        value = factoring.factored(rest, bench)
        path = Path(shapes.added(terms), [Move(sp.Mul(common, rest, evaluate=False), ("taking out common factors",))])
        path.moves.append(Move(shapes.product([common, value]), ("since ", shapes.equation(rest, value))))
        if shapes.size(rest) > 12:
            path.moves[-1] = path.moves[-1]._replace(reason=("adding up the bracket",))
        lemmas.append(path.chain(bench))
        kept += shapes.terms(path.end)
    return [Step(kept, ("by ", *cite(*lemmas)))] if lemmas else []


def _written_out(e: sp.Expr, names: dict[Any, sp.Expr], bench: Bench) -> sp.Expr:
    for _ in range(20):
        if (name := next((x for x, _ in bench.definitions(e) if x in names), None)) is None:
            break
        e = written_out(e, name, names[name])
    return e


def _needed(left: sp.Expr, right: sp.Expr, bench: Bench) -> dict[Any, sp.Expr]:
    """The fewest definitions that make the two the same."""
    names = dict(bench.definitions(sp.Tuple(left, right)))
    for value in list(names.values()):
        names |= {name: inner for name, inner in bench.definitions(value) if name not in names}
    for chosen in (each for count in range(min(len(names), 3) + 1) for each in combinations(names.items(), count)):
        if shapes.literally_same(*(_written_out(e, dict(chosen), bench) for e in (left, right))):
            return dict(chosen)
    return names


def _unfolding(own: Terms, other: Terms, bench: Bench) -> list[Step]:
    names = _needed(shapes.added(own), shapes.added(other), bench)
    terms = [_written_out(term, names, bench) for term in own]
    return [Step(shapes.terms(shapes.added(terms)), _SAME)] if terms != own else []


_TACTICS: list[tuple[Tactic, int]] = [
    (_cancelling, 0), (_cancelling, 1), (_collecting, 0), (_opening, 0), (_gathering, 1), (_repeated, 0), (_tidying, 0),
    (_grouping, 0), (_unfolding, 0), (_unfolding, 1),
]  # fmt: skip


def _has_a_bar(term: sp.Expr) -> bool:
    """Whether it is printed as a fraction. SymPy gives exp(-x) a denominator too."""
    return bool(sp.denom(term.xreplace(dict.fromkeys(term.atoms(sp.exp), sp.Dummy()))) != 1)


def _nested(term: sp.Expr) -> Terms:
    """The brackets of a term that hold fractions."""
    return [x for x in factoring.brackets(term) if any(sp.denom(y).free_symbols for y in x.args)]


def _multiplying(own: Terms, other: Terms) -> tuple[list[Step], list[Step]] | None:
    """Where the two sides multiply out alike: open as few brackets as show it."""

    def spread(closed: set[sp.Expr]) -> list[Terms]:
        return [
            [x for term in side for x in shapes.multiplied_out(term, lambda each: each not in closed) if x != 0]
            for side in (own, other)
        ]

    def agree(closed: set[sp.Expr]) -> bool:
        return len({sp.Add(*map(factoring.with_plain_denominator, side)) for side in spread(closed)}) == 1

    closed: set[sp.Expr] = set()
    if not agree(closed):
        return None
    for bracket in dict.fromkeys(each for term in (*own, *other) for each in _inner_sums(term)):
        closed |= {bracket} if agree(closed | {bracket}) else set()
    ours, others = spread(closed)
    collected = shapes.terms(sp.Add(*ours))
    if len(own) == len(other) == 1 and len(ours) == len(others) <= 4:
        sizes = [len(factoring.brackets(each)) for each in (*own, *other)]
        words = "factorising" if sizes[0] < sizes[1] else "multiplying out" if sizes[0] > sizes[1] else _SAME[0]
        if _nested(other[0]) and not _nested(own[0]):
            words = "dividing term by term" if len(ours) > 1 else _SAME[0]
        return [Step(other, (words,))], []
    steps = [Step(ours, ("multiplying out",), ("taking out common factors",))] * (len(own) < len(ours) <= 14)
    if len(collected) < len(ours) <= 5 and steps:
        return [*steps, Step(other, ("collecting terms",))], []
    if len(collected) < len(ours):
        words = "collecting terms" if steps or len(ours) == len(own) else "multiplying out and collecting terms"
        steps.append(Step(collected, (words,), ("splitting terms",)))
    together = (
        len(others) == len(collected) and (len(other) > 1 or len(factoring.brackets(other[0])) < 2) if other else 0
    )
    last = "taking out common factors" if together else "factorising" if len(other) == 1 else "regrouping the terms"
    return steps, [Step(collected, ("multiplying out",), (last,))]


def _to_lowest(terms: Terms, lowest: sp.Expr, bench: Bench) -> list[Step]:
    """From a sum of fractions to `lowest`, which is its value as one fraction."""
    steps, below = [], sp.denom(shapes.added(terms))
    inner = list(map(_nested, terms))
    if any(inner) and len(terms) > 1:
        terms = [factoring.factored(term, bench) if nested else term for term, nested in zip(terms, inner)]
        steps.append(Step(terms, ("writing each term as one fraction",), ("rewriting each fraction",)))
    elif any(inner):
        flat = {x: [factoring.factored(y, bench) if _nested(y) else y for y in x.args] for x in inner[0]}
        tops = {x: factoring.common_denominator(parts, bench) for x, parts in flat.items()}
        new = {x: shapes.over([shapes.added(above)], [under]) for x, (above, under) in tops.items()}
        terms = [factoring.cancelled(factoring.with_brackets(terms[0], new), bench)[0]]
        steps.append(Step(terms, ("clearing the inner fractions",), ("splitting the fractions",)))
        below = sp.denom(terms[0])
    if len(terms) > 1:
        above, below = factoring.common_denominator(terms, bench)
        whole = shapes.over([shapes.added(above)], [below])
        if below != 1 and len(shapes.terms(shapes.added(above))) > 1:
            steps.append(Step([whole], _TOGETHER, ("splitting the fraction",)))
    shown = [step for step in steps if sum(map(shapes.size, step.terms)) < _LONG]
    if len(shown) < len(steps):
        return [
            *shown,
            Step([lowest], _TOGETHER, ("as putting these over one denominator shows",)),
        ]
    gone = factoring.factored(below / sp.denom(lowest), bench).as_coeff_Mul()[1]
    if gone == 1 or sp.denom(gone) != 1:
        words = "simplifying the numerator" if len(terms) > 1 and below != 1 else "simplifying"
        return [*shown, Step([lowest], (words,), ("as multiplying out shows",))]
    return [
        *shown,
        Step([lowest], ("simplifying, and cancelling ", gone), ("as multiplying out and cancelling ", gone, " shows")),
    ]


def _by_fractions(own: Terms, other: Terms, bench: Bench) -> tuple[list[Step], list[Step]]:
    """Take both sides to one fraction."""
    if len(other) < 2:
        return _to_lowest(own, shapes.added(other), bench), []
    lowest = own[0] if len(own) == 1 and shapes.size(own[0]) < 20 else factoring.factored(shapes.added(other), bench)
    ours = [] if len(own) == 1 and _alike(own[0], lowest, bench) else _to_lowest(own, lowest, bench)
    return ours, _to_lowest(other, lowest if ours else own[0], bench)
