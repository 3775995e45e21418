"""The walk over an expression that the LaTeX and the terminal printers share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, Self

import sympy as sp
from flint import fmpz
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.core.relational import Relational

from symaoi import terms
from symaoi.notation import distinct, ranges, shape
from symaoi.notation.names import indexed
from symaoi.notation.names import parts as name_parts
from symaoi.notation.shape import Product

# A divisor that follows one of these could be taken to stand under it, which would change the value.
_NOT_LINEAR = (sp.Derivative, sp.Product, terms.Optimum)


@dataclass(frozen=True)
class Box:
    """Printed text. Where it is too wide for a line, `parts` say the same in pieces that a line may end between."""

    text: str
    parts: tuple["Box", ...] = ()


def row(*pieces: "Box | str") -> Box:
    """Boxes side by side. A string sticks to the box after it, or at the end to the one before."""
    parts: list[Box] = []
    waiting = ""
    for piece in pieces:
        if isinstance(piece, str):
            waiting += piece
        else:
            parts.append(affixed(waiting, piece, ""))
            waiting = ""
    if not parts:
        return Box(waiting)
    parts[-1] = affixed("", parts[-1], waiting)
    return parts[0] if len(parts) == 1 else Box("".join(part.text for part in parts), tuple(parts))


def affixed(before: str, box: Box, after: str) -> Box:
    if not (before or after):
        return box
    return Box(before + box.text + after, row(before, *box.parts, after).parts if len(box.parts) > 1 else ())


def listed(boxes: Sequence[Box], separator: str) -> Box:
    return row(*(affixed(separator * bool(i), box, "") for i, box in enumerate(boxes)))


class Printer(ABC):
    """`words` holds each dialect's fixed pieces, as format strings."""

    words: dict[str, str]
    names = distinct.Names({}, {})
    settled = False  # Whether `names` were chosen for all that it is to print.

    @abstractmethod
    def name(self, name: str) -> str: ...

    @abstractmethod
    def wrap(self, opening: str, inner: Box, closing: str) -> Box: ...

    @abstractmethod
    def fraction(self, above: list[Box], below: list[Box], bare: Sequence[Box | None]) -> Box:
        """`bare` gives a lone sum above or below without its brackets."""

    @abstractmethod
    def times(self, factors: list[Box]) -> Box: ...

    @abstractmethod
    def raised(self, base: Box, power: Box) -> Box: ...

    @abstractmethod
    def cases(self, rows: list[tuple[Box, Box | None]]) -> Box: ...

    def operator(self, kind: str, inner: Box) -> Box:
        """E, P, Var, Cov or an indicator."""
        return row(
            self.words[kind],
            self.wrap("{" if kind == "Indicator" else "[", inner, "}" if kind == "Indicator" else "]"),
        )

    def at(self, body: Box, where: str) -> Box:
        """A value at a point."""
        return self.wrap("(", row(body, where), ")")

    def __call__(self, value: Any) -> str:
        return self.box(value).text

    def box(self, value: Any) -> Box:
        """A whole formula, in which distinct symbols look distinct."""
        return self._for(value).whole(value)

    def sides(self, claim: terms.Claim) -> tuple[Box, Box]:
        """The two sides of a relation, to be set apart."""
        printer = self._for(claim)
        return printer.whole(claim.lhs), printer.whole(claim.rhs)

    def whole(self, value: Any) -> Box:
        """What stands alone or as a whole side. The names have been chosen."""
        if named := ranges.named_root(value):
            name, root = named
            return row(self.word("is root", name, *root.args[2:]), self.part(ranges.equation(root)))
        if not isinstance(value, terms.Claim):
            return self.part(value)
        left, right = self.sides(value)
        return row(left, f" {self.words[value.relation]} ", right)

    def _for(self, value: Any) -> Self:
        return self if self.settled else self.among([value])

    @cached_property
    def _names_for(self) -> Callable[[distinct.Contents], distinct.Names]:
        return lru_cache(maxsize=2000)(partial(distinct.chosen, spell=self.name, show=self.text))

    def among(self, values: Iterable[Any]) -> Self:
        """A printer for these formulas, which gives each symbol one name in all of them."""
        named = self._named(self._names_for(distinct.contents_of(values)))
        printer = copy(named)
        printer.settled, printer.part = True, named.part  # What was printed under these names is not printed again.
        return printer

    def _named(self, names: distinct.Names) -> Self:
        if names == self.names:
            return self
        printer = copy(self)
        printer.names = names
        for cache in ("part", "_names_for"):
            vars(printer).pop(cache, None)
        return printer

    def _under(self, variables: Sequence[Any]) -> Self:
        """The printer for what an operator that binds these applies to."""
        free, bound = self.names
        outer = {thing: name for thing, name in free.items() if thing not in variables}
        return self._named(distinct.Names(outer | {x: bound[x] for x in variables if x in bound}, bound))

    def text(self, value: Any) -> str:
        """A part of a formula."""
        return self.part(value).text

    def word(self, key: str, *values: Any) -> str:
        return self.words[key].format(*(each if isinstance(each, str | int) else self.text(each) for each in values))

    def call(self, head: str, args: Sequence[Any], brackets: str = "()") -> Box:
        boxes = [self.part(arg) for arg in args]
        inner = row(*(affixed("", box, ", ") for box in boxes[:-1]), *boxes[-1:])
        return row(head, self.wrap(brackets[0], inner, brackets[1]))

    @cached_property
    def part(self) -> Callable[[Any], Box]:
        return lru_cache(maxsize=5000)(self._box)

    def _box(self, e: Any) -> Box:
        if isinstance(e, terms.Claim):
            return row(self.part(e.lhs), f" {self.words[e.relation]} ", self.part(e.rhs))
        if isinstance(e, sp.Symbol | UndefinedFunction | sp.IndexedBase):
            return Box(self.name(self.names.free.get(e, e.name)))
        if isinstance(e, sp.Integer):
            return Box(_digits(e))
        if isinstance(e, sp.Float) and shape.is_vast(e):
            digits, power = str(e).split("e")
            scale = self.raised(Box("10"), Box(power.lstrip("+")))
            return self.wrap("(", self.times([Box(digits.rstrip("0").rstrip(".")), scale]), ")")
        if isinstance(e, sp.Add) and (whole := shape.product(e)).number == 1:
            first, *rest = shape.terms(e)
            signed = [
                (
                    " - " if each.number < 0 else " + ",
                    self.product(each._replace(number=abs(each.number)), inner=True),
                )
                for each in rest
            ]
            return row(self.product(first, inner=True), *(piece for pair in signed for piece in pair))
        if isinstance(e, sp.Add):
            return self.product(whole)
        if isinstance(e, sp.Mul) and (lone := shape.product(e)).number == 1 and len(lone.above) == 1 > len(lone.below):
            return self.part(lone.above[0])  # As for -(z - 1), which needs no brackets once it is turned round.
        if isinstance(e, sp.Mul | sp.Rational | sp.Float) or (
            isinstance(e, sp.Pow) and e.exp.is_Rational and e.exp < 0
        ):
            return self.product(shape.product(e))
        if isinstance(e, sp.Pow):
            if e.exp is sp.S.Half:
                return Box(self.word("sqrt", e.base))
            return self.raised(self.tight(e.base), self.part(e.exp))
        return self.condition(e) or self.probability(e) or self.on_range(e) or self.analysis(e) or self.function(e)

    def tight(self, e: sp.Expr) -> Box:
        """As the base of a power, or before a factorial sign."""
        plain = (
            isinstance(e, sp.Symbol)
            and not {"^", "'"} & set(self.names.free.get(e, e.name))
            or (e.is_Integer and e >= 0)
            or e in (sp.pi, sp.E)
        )
        closed = isinstance(
            e,
            (*shape.MEANS, AppliedUndef, sp.Indexed, sp.floor, sp.ceiling, sp.Abs, sp.binomial, sp.gamma, sp.harmonic),
        )
        if isinstance(e, terms.E) and e.args[0].is_Add:  # E[X - μ]² is how some write a variance.
            closed = False
        if (isinstance(e, sp.harmonic) and len(e.args) > 1) or (isinstance(e, sp.Indexed) and "^" in self.text(e.base)):
            closed = False
        return self.part(e) if plain or closed else self.wrap("(", self.part(e), ")")

    def operand(self, e: sp.Expr) -> Box:
        """What a sum, a limit or the like applies to."""
        box = self.part(e)
        p = shape.product(e)
        lone = p.above[0] if p.number == 1 and len(p.above) == 1 and not p.below else None
        loose = isinstance(lone, sp.Add | sp.Mod) or box.text.startswith("-")
        return self.wrap("(", box, ")") if loose else box

    def product(self, p: Product, *, inner: bool = False) -> Box:
        divided = bool(p.below) or p.number.q > 1
        by_a_sum = any(isinstance(each, sp.Sum) for each in p.below)

        def side(number: int, factors: list[sp.Expr]) -> tuple[list[Box], Box | None]:
            boxes = [Box(_digits(number))] * (number != 1 or not factors)
            for i, factor in enumerate(factors):
                big = isinstance(factor, (*shape.BIG, sp.Subs, terms.LimSup, terms.Infimum))
                open_ended = (big and not shape.prime(factor)) or shape.extreme_copy(factor)
                loose = (
                    factor.is_Add
                    or factor.is_Mul
                    or isinstance(factor, sp.Mod)
                    or (factor.is_Rational and (factor < 0 or factor.q > 1))
                )
                loose = (
                    loose
                    or (open_ended and i < len(factors) - 1)
                    or (open_ended and (isinstance(factor, _NOT_LINEAR) or by_a_sum) and divided and factors is p.above)
                    or (isinstance(factor, sp.Piecewise) and (inner or len(factors) > 1))
                )
                boxes.append(self.wrap("(", self.part(factor), ")") if loose else self.part(factor))
            return boxes, self.part(factors[0]) if len(boxes) == 1 and factors else None

        (above, top), (below, bottom) = side(abs(p.number.p), p.above), side(p.number.q, p.below)
        box = self.fraction(above, below, (top, bottom)) if divided else self.times(above)
        return row("-", box) if p.number < 0 else box

    def condition(self, e: Any) -> Box | None:
        if isinstance(e, Relational):
            a, relation, b = shape.comparison(e)
            return row(self.part(a), f" {self.words[relation]} ", self.part(b))
        if isinstance(e, sp.And | sp.Or):
            boxes = [
                self.wrap("(", self.part(a), ")") if isinstance(a, sp.And | sp.Or) else self.part(a) for a in e.args
            ]
            return listed(boxes, self.words[type(e).__name__])
        if isinstance(e, terms.Independent):
            return row(listed([self.part(arg) for arg in e.args], ", "), self.words["Independent"])
        if isinstance(e, sp.Tuple):
            return self.call("", e.args)
        return Box(self.word("text", str(e).lower())) if e in (sp.true, sp.false) else None

    def probability(self, e: Any) -> Box | None:
        if isinstance(e, terms.E | terms.P | terms.Indicator):
            return self.operator(type(e).__name__, self.part(e.args[0]))
        if isinstance(e, terms.ConditionalE | terms.ConditionalP | terms.Var | terms.Cov):
            inner, given = (listed([self.part(each) for each in some], ", ") for some in (e.args[:-1], e.given))
            kind = type(e).__name__.removeprefix("Conditional")
            return self.operator(kind, row(inner, self.words["given"], given) if e.given else inner)
        if isinstance(e, terms.Transform):
            return self.call(self.transform(type(e).__name__, e.args[0], self.primes(e.args[2])), e.args[1:2])
        if isinstance(e, terms.RandomSum):
            return self.copies(e, lambda index: self.word("Sum", index, 1, e.args[1], ""))
        if extreme := shape.extreme_copy(e):
            below, count = f" {self.words['<=']} ", self.text(e.args[2])
            return self.copies(e, lambda index: self.word(extreme, below.join(["1", index, count])))
        if isinstance(e, terms.OrderStatistic):
            variable, rank, count = e.args
            bare = variable.is_Symbol and "_" not in self.text(variable)
            ranked = self.part(variable) if bare else self.wrap("(", self.part(variable), ")")
            return row(ranked, self.word("rank", rank, count))
        return None

    def on_range(self, e: Any) -> Box | None:
        """A hypothesis on every index, an optimum or a root."""
        if not isinstance(e, terms.ForAll | terms.Optimum | terms.Root):
            return None
        under, (body, x, over, *_) = self._under(distinct.variables(e)), e.args
        if isinstance(e, terms.Root):
            head = self.word("Root", under.text(x), *e.args[2:])
            return row(head, self.wrap("{", under.part(ranges.equation(e)), "}"))
        if isinstance(e, terms.Optimum):
            return row(self.word(type(e).__name__, under.extent(x, over)), under.operand(body))
        said = listed([under.whole(each) for each in ranges.chained(ranges.conjuncts(body))], self.words["and"])
        joint = self.words["and" if isinstance(body, terms.ForAll) else "ForAll"]
        return row(said, joint, Box(under.extent(x, over)))

    def extent(self, x: sp.Symbol, over: Any) -> str:
        """The range of a variable. It says whether that is whole only where the letter suggests otherwise."""
        conditions = ranges.chained(ranges.conjuncts(over), x)
        said = [self.text(each) for each in conditions]
        if bool(x.is_integer) != (x.name[0] in "ijklmnKLMN" and not shape.is_greek(x)):
            return ", ".join([self.word("integer" if x.is_integer else "real", x), *said])
        subjects = [getattr(each, "lhs", None) for each in conditions[:1]]
        named = [each.rhs if isinstance(each, terms.Claim) else each for each in subjects] == [x]
        return ", ".join(said if named else [self.text(x), *said])

    def transform(self, kind: str, variable: sp.Expr, primes: str) -> str:
        """Its name. Only a variable with nothing raised can take the star of a Laplace transform."""
        text = self.text(variable)
        name = name_parts(self.names.free.get(variable, variable.name)) if variable.is_Symbol else None
        if kind == "laplace" and name and not {"^", "'"} & set(text):
            return self.word("starred'" if primes else "starred", text, primes)
        return self.word(kind, self.script(text), primes)

    def script(self, text: str) -> str:
        return text if len(text) == 1 else self.word("group", text)

    def copies(self, total: sp.Expr, head: Callable[[str], str]) -> Box:
        """Each random variable of the summand bears the index. `head` gives the operator over that index."""
        summand, (free, bound) = total.args[0], self.names
        index = bound.get(total, "i")
        copied = {x: indexed(free.get(x, x.name), index) for x in summand.atoms(terms.RandomVariable)}
        inside = self._named(distinct.Names(free | copied, bound))
        return row(head(index), inside.operand(summand))

    def primes(self, order: int) -> str:
        return "'" * order if order < 4 else self.word("order", int(order))

    def analysis(self, e: Any) -> Box | None:
        if isinstance(e, sp.Derivative | sp.Subs) and (found := shape.prime(e)):
            return self.call(self.text(found[0].func) + self.primes(found[1]), found[0].args)
        if isinstance(e, sp.Sum | sp.Product | sp.Integral) and all(len(each) == 3 for each in e.limits):
            bound = distinct.variables(e)
            but = None if isinstance(e, sp.Integral) else ranges.left_out(e)
            box = self._under(bound).operand(but[0] if but else e.function)
            for i, (x, *ends) in enumerate(e.limits):
                index, outer = self._under(bound).text(x), self._under(bound[i + 1 :])
                start, end = map(outer.text, ends)
                skipped = f", {index} {self.words['!=']} {outer.text(but[1])}" if but and not i else ""
                box = row(
                    self.word(type(e).__name__, index, start, end, skipped),
                    box,
                    self.word("dx", index) * isinstance(e, sp.Integral),
                )
            return box
        under = self._under(distinct.variables(e))
        if isinstance(e, terms.Stieltjes):
            body, x, variable, start, end = e.args
            index = under.text(x)
            against = self.word("dF", self.script(self.text(variable)), index)
            return row(self.word("Integral", index, start, end), under.operand(body), against)
        if isinstance(e, sp.Limit):
            body, x, point, side = e.args
            mark = "" if point.is_infinite or str(side) == "+-" else self.word("side", str(side))
            return row(
                self.word("Limit", under.text(x), (self.tight(point).text if mark else self.text(point)) + mark),
                under.operand(body),
            )
        if isinstance(e, sp.Derivative):
            heads = [self.word("d" if n == 1 else "dn", x, n) for x, n in reversed(e.variable_count)]
            factors = shape.product(e.expr)
            several = len(factors.above) + len(factors.below) > 1  # A fraction may be broken over lines.
            return row("".join(heads), self.wrap("(", self.part(e.expr), ")") if several else self.operand(e.expr))
        if isinstance(e, sp.Subs):
            points = (f"{under.text(x)} = {self.text(point)}" for x, point in zip(e.variables, e.point))
            loose = isinstance(e.expr, sp.Sum | sp.Product | sp.Limit)
            body = self.wrap("(", under.part(e.expr), ")") if loose else under.operand(e.expr)
            return self.at(body, self.word("at", ", ".join(points)))
        if isinstance(e, terms.LimSup | terms.Infimum):
            return row(self.word(type(e).__name__, under.text(e.args[1]), *e.args[2:]), under.operand(e.args[0]))
        return None

    def function(self, e: Any) -> Box:
        kind = type(e).__name__
        if isinstance(e, sp.Piecewise):
            return self.cases(
                [
                    (self.part(a), None if test is sp.true else self.part(test))
                    for a, test in (pair.args for pair in e.args)
                ]
            )
        if isinstance(e, AppliedUndef):
            return self.call(self.text(e.func), e.args)
        if isinstance(e, sp.Indexed):
            return Box(self.word("Indexed", self.text(e.base), ", ".join(map(self.text, e.indices))))
        if isinstance(e, sp.harmonic):
            order = self.word("order", e.args[1]) if len(e.args) > 1 else ""
            return Box(self.word("harmonic", self.script(self.text(e.args[0]))) + order)
        if (inner := shape.positive_part(e)) is not None:
            return row(self.wrap("(", self.part(inner), ")"), self.words["positive"])
        if isinstance(e, sp.gamma):
            return self.call(self.name("Gamma"), e.args)
        if isinstance(e, sp.Min | sp.Max):
            return self.call(self.words[kind], shape.extremes(e), "{}")
        if isinstance(e, sp.floor | sp.ceiling | sp.Abs):
            return self.call("", e.args, {"floor": "⌊⌋", "ceiling": "⌈⌉", "Abs": "||"}[kind])
        if isinstance(e, sp.factorial):
            return row(self.tight(e.args[0]), "!")
        if isinstance(e, sp.exp):
            return self.raised(Box("e"), self.product(rate) if (rate := shape.decay(e)) else self.part(e.args[0]))
        if isinstance(e, sp.KroneckerDelta):
            return self.operator("Indicator", self.part(sp.Eq(*e.args, evaluate=False)))
        if isinstance(e, sp.Mod):
            return row(self.tight(e.args[0]), self.words[kind], self.tight(e.args[1]))
        if isinstance(e, sp.Lambda):
            return row(", ".join(map(self.text, e.variables)), self.words["Lambda"], self.part(e.expr))
        if kind in ("binomial", "Pi", "Exp1", "Infinity", "NegativeInfinity", "NaN", "ComplexInfinity"):
            return Box(self.word(kind, *e.args))
        head = self.words.get(kind) if kind == "log" else self.word("operator", kind)
        return self.call(head or "", e.args) if e.args else Box(self.word("text", str(e)))


def _digits(number: Any) -> str:
    """Python's own `str` refuses very long integers."""
    return str(fmpz(int(number)))
