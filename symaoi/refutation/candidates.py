"""Points at which a claim might fail, the simplest first."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Any

from flint import fmpq

from symaoi.kernel import families, laws, signs
from symaoi.kernel.context import Context
from symaoi.kernel.models import model_of, shown
from symaoi.kernel.names import names_in
from symaoi.kernel.operators import MEANS
from symaoi.kernel.term import (
    Term,
    choice,
    conjuncts,
    every,
    is_integer,
    le,
    negation,
    ordered,
    some,
    substitute,
    subterms,
    term,
)
from symaoi.refutation import functions
from symaoi.refutation.numeric import Point, Probe, Unknown
from symaoi.search.tactics import attempt

_REALS = "1/2 1 2 1/4 3/4 0 -1 1/3 3 1/10 9/10 -1/2 2/3 -2 3/2 5 10 1/100 99/100 100 -10 1/1000 999/1000 1000"
_REALS += " 1/10000 9999/10000 1000000 1/1000000 999999/1000000 -1000"
_INTEGERS = "1 2 0 3 4 -1 5 -2 6 7 10 -3 20 50 100 1000 -10 10000 100000 1000000 100000000"
_LAWS = "1=1 2=1 1=1/2,2=1/2 1=1/2,3=1/2 3=1 1=9/10,11=1/10 1=9/10,61=1/10 1=1/3,2=1/3,3=1/3 1=1/10,10=9/10 5=1"
_LAWS += " 1=99/100,101=1/100 2=1/2,5=1/2 1=99/100,2=1/100 1=999/1000,1001=1/1000 100=1 1=9999/10000,10001=1/10000"
_REAL_LAWS = "1=1 1/2=1 0=1/2,1=1/2 2=1 1/2=1/2,3/2=1/2 1=1/2,3=1/2 0=1 1/10=1 0=1/2,1/2=1/2 1/4=1/2,3/4=1/2"
_REAL_LAWS += " 0=9/10,10=1/10 1/10=9/10,10=1/10 1/100=1 1/100=1/2,100=1/2 0=1/3,1=1/3,2=1/3"
_SIGNED_LAWS = "-1=1 -1=1/2,1=1/2 -2=1/2,1/2=1/2 -1=1/3,0=1/3,1=1/3"
_OUTCOMES = "1 1/2 2 1/4 1/10 3 10"  # Of a variable with a density.


def _masses(listed: str) -> list[list[tuple[Fraction, ...]]]:
    return [[tuple(map(Fraction, pair.split("="))) for pair in law.split(",")] for law in listed.split()]


def _law(x: Term, masses: Sequence[tuple[Fraction, ...]]) -> Term:
    return Term("rv", tuple(term(each) for pair in masses for each in pair), x.law._replace(family="finite"))


class Space:
    """The choices for each name of a problem, other than those whose `meanings` follow from the rest.

    `late` holds the names that stand for a model's quantities, which the hypotheses are likely to pin down.
    """

    def __init__(self, goal: Term, hypotheses: Sequence[Term], meanings: dict[Term, Term], late: set[Term]) -> None:
        self.goal, self.meanings, self.late = goal, meanings, late
        self._names: dict[Term, list[Term]] = {}
        self._looks: dict[tuple[Term | None, ...], bool | None] = {}
        hypotheses = [*hypotheses, *families.general_facts(hypotheses)]
        self.hypotheses = [each for each in hypotheses if each.op not in ("forall", "all", "independent")]
        self.hypotheses += [sample for each in hypotheses if each.op == "forall" for sample in _samples(each)]
        self.apart = Context.of(each for each in hypotheses if each.op == "independent")
        whole = every([goal, *hypotheses])
        parts = list(shown(whole))
        self.mixtures = [each for each in parts if each.op in MEANS or each.random]
        self.constants = list(dict.fromkeys(k.number for k in parts if k.op == "num" and abs(k.number) != 1))[:12]
        unknowns = ordered(x for x in names_in(whole) - set(meanings) if x.op != "call")
        self.variables = [x for x in unknowns if x.op == "rv"]
        self.calls = {f.function.head: len(f.arguments) for f in parts if f.op == "call" and not model_of(f)}
        self.axes: list[tuple[str, Any, list[Any]]] = [
            ("numbers", x, self._numbers(x)) for x in unknowns if x.op == "sym"
        ]
        self.axes += [("laws", x, self._laws(x)) for x in self.variables]
        linking = [h.statement if h.op == "forall" else h for h in hypotheses if h.op == "forall" or len(h.free) > 1]
        said = set(shown(goal, *linking, *meanings.values()))
        for table, x, options in self.axes:
            if table == "numbers" and x not in said:  # Any value in its range will do.
                del options[1:]
        self.axes += [("functions", head, list(functions.samples(arity))) for head, arity in self.calls.items()]
        if goal.random:
            self.axes += [("outcome", x, [0, 1, 2, 3, 6]) for x in self.variables]

    def admits(self, point: Point, among: Sequence[Term] | None = None) -> bool:
        """Whether a quick look finds no hypothesis broken."""
        probe = Probe(point, rough=bool(self.late))
        for each in (each for each in (self.hypotheses if among is None else among) if not each.random):
            if (key := (each, *self._bearing_on(each, point))) not in self._looks:
                self._looks[key] = probe.truth(each)
            if self._looks[key] is False:
                return False
        return True

    def _bearing_on(self, hypothesis: Term, point: Point) -> list[Term | None]:
        """The choices on which its truth depends. Most points share them with an earlier one."""
        if hypothesis not in self._names:
            self._names[hypothesis] = ordered(hypothesis.free | substitute(hypothesis, self.meanings, laws=True).free)
        names = self._names[hypothesis]
        laws = [point.laws.get(x) for x in names]
        names = [*names, *(x for law in laws if law for x in _symbols(law))]
        polynomials = [each.term for each in point.functions.values()] if self.calls else []
        return [*laws, *map(point.numbers.get, names), *polynomials]

    def _numbers(self, x: Term) -> list[Term]:
        own = [each for each in self.hypotheses if each.free == {x}]
        edges = sorted({each.number for hypothesis in own for each in subterms(hypothesis) if each.op == "num"})
        near = [(a + b) / 2 for a, b in zip(edges, edges[1:])] + [e + step for e in edges for step in (0, 1, -1, 2, 3)]
        seen = [k + step for k in self.constants for step in (0, 1, -1)]
        listed = [Fraction(each) for each in (_INTEGERS if is_integer(x) else _REALS).split()]
        values = [
            term(v)
            for v in dict.fromkeys([*listed[:12], *near, *listed[12:], *seen])
            if v.denominator == 1 or not is_integer(x)
        ]
        return [v for v in values if Probe(Point({x: v})).truth(every(own)) is not False]

    def _laws(self, x: Term) -> list[Term]:
        earlier = self.variables[: self.variables.index(x)] + [y for y in self.variables if y.law.family != "any"]
        linked = [y for y in dict.fromkeys(earlier) if y is not x and not self.apart.independent(x.random, y.random)]
        linked = [y for y in linked if any({x, y} <= each.free for each in self.mixtures)]
        if x.law.family != "any":
            return [x, *(y for y in linked if y.law._replace(name=x.law.name) == x.law and y.key < x.key)]
        masses = _masses(_LAWS)
        masses += [[(Fraction(int(k) + step), Fraction(1))] for k in self.constants if k > 3 for step in (0, 1)]
        if not x.law.whole:
            masses = _masses(_REAL_LAWS) + masses[5:] + [[(k, Fraction(1))] for k in self.constants if k > 0]
            masses[2:2] = _masses(_SIGNED_LAWS) if x.law.least is None else []
        elif x.law.least == 0:
            masses[:1] = _masses("0=1 1=1 0=1/2,1=1/2")
        listed = [_law(x, each) for each in masses]
        copies = [y for y in linked if _fits(y, x)] + [choice(le(y, 1), 2, 1) for y in linked]
        copies += [y * 3 for y in linked if _fits(y, x) and not x.law.whole]
        return listed[:2] + copies + listed[2:]

    def point(self, picks: Sequence[int], fixed: dict[Term, Fraction] | None = None) -> Point | None:
        """The point with these choices, except where `fixed` gives symbols and calls their values."""
        point, fixed = Point(meanings=self.meanings, arities=self.calls), fixed or {}
        for (table, key, options), pick in zip(self.axes, picks):
            getattr(point, table)[key] = term(fixed[key]) if key in fixed else options[pick]
        own = {x: law for x, law in point.laws.items() if law.op == "rv" and law.law.name == x.law.name}
        for x, copy in list(point.laws.items()):
            if x not in own:
                if not copy.random <= own.keys():
                    return None
                point.laws[x] = substitute(copy, own, laws=True)
        indices: dict[Term, Any] = point.outcome
        point.outcome = {}
        for x, index in indices.items():
            values = _outcomes(own[x]) if x in own else []
            if index >= (len(values) if x in own else 1):
                return None
            point.outcome |= {own[x]: values[index]} if x in own else {}
        return point if self._fit(point, fixed) else None

    def _fit(self, point: Point, fixed: dict[Term, Fraction]) -> bool:
        """Correct the polynomials so that they take the values which equations or `fixed` ask of them."""
        asked = [each.sides for each in self.hypotheses if each.op == "eq" and each.left.op == "call"]
        asked += [(call, term(value)) for call, value in fixed.items() if call.op == "call"]
        for head in self.calls:
            wanted = []
            for call, value in asked:
                if call.function.head == head and not model_of(call):
                    try:
                        *place, height = (_fraction(Probe(point)(each)) for each in (*call.arguments, value))
                    except Unknown:
                        continue
                    wanted.append((call.function.orders, place, height))
            if (found := functions.fitted(point.functions[head], wanted)) is None:
                return False
            point.functions[head] = found
        return True

    def simplest(self, count: int) -> Iterator[Point | None]:
        sizes = [len(options) for _, _, options in self.axes]
        picks = (each for rank in range(sum(sizes) + 1) for each in _with_sum(sizes, rank))
        return (self.point(each) for each in islice(picks, count if all(sizes) else 0))

    def meeting(self, count: int) -> Iterator[Point | None]:
        """At the simplest parameters, the late names one by one, keeping only choices that meet the hypotheses."""
        late = [i for i, (table, x, _) in enumerate(self.axes) if table != "outcome" and x in self.late]
        needs = {each: substitute(each, self.meanings, laws=True).free for each in self.hypotheses}
        late = [i for i in late if any(self.axes[i][1] in free for free in needs.values())]
        sizes = [min(len(options), 1) if i in late else len(options) for i, (_, _, options) in enumerate(self.axes)]
        budget = 4 * count

        def extended(picks: list[int], depth: int) -> Iterator[Point]:
            nonlocal budget
            budget -= 1
            waiting = {self.axes[i][1] for i in late[depth:]}
            point = self.point(picks) if budget > 0 else None
            if point and self.admits(point, [each for each, free in needs.items() if waiting.isdisjoint(free)]):
                if depth == len(late):
                    yield point
                    return
                at = late[depth]
                for pick in range(len(self.axes[at][2])):
                    yield from extended([*picks[:at], pick, *picks[at + 1 :]], depth + 1)

        starts = (each for rank in range(sum(sizes) + 1) for each in _with_sum(sizes, rank))
        for start in islice(starts, 12 if late and all(sizes) else 0):
            yield from islice(extended(list(start), 0), 6)

    def farther(self, count: int) -> Iterator[Point | None]:
        """Each axis to its end, integers one by one, then seeded choices."""
        sizes = [len(options) for _, _, options in self.axes]
        if not sizes or not all(sizes):
            return
        for i, (table, x, _) in enumerate(self.axes):
            for others in range(3):
                start = [min(others, size - 1) for size in sizes]
                yield from (self.point([*start[:i], pick, *start[i + 1 :]]) for pick in range(sizes[i]))
                if table == "numbers" and is_integer(x) and not others:
                    yield from (self.point(start, {x: Fraction(n)}) for n in range(130))
        rng = random.Random(0)
        yield from (self.point([rng.randrange(size) for size in sizes]) for _ in range(count))

    def solutions(self, c: Context, reduced: Term | None) -> Iterator[Point | None]:
        """Where z3 finds the case open and the goal false, rounded to ever longer fractions."""
        failure = attempt(c.formula, negation(reduced)) if reduced else signs.TRUE
        if failure is None:
            return
        formulas = signs.relevant(c, [failure, *c.constraints])
        atoms = ordered({atom for each in formulas for atom in each.atoms if atom.op in ("sym", "call")})
        for integers in dict.fromkeys([any(map(is_integer, atoms)), False]) if atoms else ():
            if values := signs.model(formulas, atoms, signs.SEARCH, integers=integers):
                for bound in (1, 2, 4, 10, 100, 10**3, 10**4, 10**5, 10**6, 10**8, 10**12, 10**20, 10**60):
                    fixed = {a: v.limit_denominator(1 if is_integer(a) else bound) for a, v in values.items()}
                    for pick in range(4):
                        yield self.point([min(pick, len(options) - 1) for _, _, options in self.axes], fixed)


@lru_cache(maxsize=1000)
def _symbols(law: Term) -> list[Term]:
    return ordered(x for x in law.free if x.op == "sym")


def _fits(y: Term, x: Term) -> bool:
    """Whether the variable y can stand for the arbitrary one x."""
    above = x.law.least is None or y.law.least is None or y.law.least >= x.law.least
    return above and (y.law.whole or not x.law.whole)


def _outcomes(x: Term) -> list[Term]:
    if x.law.family == "finite":
        return [value for value, _ in x.masses]
    if laws.has_density(x):
        return [term(Fraction(each)) for each in _OUTCOMES.split()]
    return [term(j + (1 if x.law.least is None else x.law.least)) for j in range(7)]


def _samples(fact: Term) -> Iterator[Term]:
    """A general fact at a few values in its range."""
    ranges = every(
        each for each in conjuncts(fact.provided) if each.op != "independent" and not each.free.isdisjoint(fact.general)
    )
    for start in range(3) if fact.general and "quantity" not in fact.ops else ():
        picks = [(x, (start + i) % 3) for i, x in enumerate(fact.general)]
        values = {x: term((1, 2, 5)[i] if is_integer(x) else (Fraction(1, 3), 2, Fraction(7, 9))[i]) for x, i in picks}
        yield substitute(some([negation(ranges), fact.statement]), values)


def _with_sum(sizes: Sequence[int], rank: int) -> Iterator[tuple[int, ...]]:
    if not sizes:
        yield from [()] if rank == 0 else []
        return
    for pick in range(max(0, rank - sum(sizes[1:]) + len(sizes) - 1), min(rank, sizes[0] - 1) + 1):
        yield from ((pick, *rest) for rest in _with_sum(sizes[1:], rank - pick))


def _fraction(value: Any) -> Fraction:
    if not isinstance(value, fmpq):
        raise Unknown
    return Fraction(int(value.p), int(value.q))
