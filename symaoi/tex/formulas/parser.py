"""The grammar of formulas: sums, products, powers, brackets and conditions. Nothing is evaluated while reading."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from symaoi.notation.names import Name
from symaoi.terms import InputError, RandomVariable
from symaoi.terms.binders import Optimum
from symaoi.tex.formulas import copies, distributions, ellipses, operators, special, symbols
from symaoi.tex.formulas.cleaning import DIGITS_APART
from symaoi.tex.formulas.cursor import CLOSING, OPENING, RELATIONS, Cursor, is_letter
from symaoi.tex.formulas.vocabulary import Usage, Vocabulary, written
from symaoi.tex.source.tokens import Token, spelled

_NAME_IN_WORDS = re.compile(r"\\text [a-z]{4,}( [a-z]+){0,5}")
BRACKETS = dict(zip(OPENING, CLOSING))
LOOSE_RELATIONS = (r"\approx", r"\simeq", r"\equiv", r"\sim", r"\propto", r"\ll", r"\gg", r"\lesssim")  # Not read.
MAX_DIGITS = 4000
_ENDS = {
    "",
    "+",
    "-",
    ",",
    ";",
    ":",
    "&",
    r"\\",
    r"\to",
    r"\uparrow",
    r"\downarrow",
    r"\wedge",
    r"\vee",
    r"\in",
    r"\right.",
    r"\quad",
    r"\forall",
}
_ENDS |= {
    *LOOSE_RELATIONS,
    *RELATIONS,
    *BRACKETS.values(),
    r"\choose",
    r"\over",
    *(rf"\text {word}" for word in ("and", "or", "if", "for", "for all", "for every", "for each", "for any", "on")),
}


def negated(value: sp.Expr) -> sp.Expr:
    return -value if value.is_Rational or value is sp.oo else sp.Mul(-1, value, evaluate=False)


def inverse(value: sp.Expr) -> sp.Expr:
    return sp.Pow(value, -1, evaluate=False)


class Parser(Cursor):
    def __init__(self, tokens: Sequence[Token], vocabulary: Vocabulary, usage: Usage) -> None:
        super().__init__(tokens)
        self.vocabulary, self.usage = vocabulary, usage
        self.bound: dict[Name, sp.Symbol] = {}
        self.names: dict[Any, Name] = {}  # The name of each symbol that nothing declares.
        self.sums: dict[str, int] = {}  # For the index of each open sum, how many means are open around that.
        self.terms: copies.Terms = {}
        self.bars = self.means = self.integrals = self.lefts = 0  # How many of each are open.
        self.text = " ".join(token.text for token in tokens)
        self.free = usage.free.setdefault(self.text, set())
        self.implied: list[Any] = []  # Conditions that its notation takes for granted, as j ≠ i does that i ≤ N.
        self.every: set[str] = set()  # The names that it says "for all" of.
        self.ranged: set[str] = set()  # And those whose range it sets apart.

    @contextmanager
    def binding(self, name: Name, integer: bool) -> Iterator[sp.Symbol]:
        symbol, saved = sp.Symbol(written(name), integer=True) if integer else sp.Symbol(written(name)), self.bound
        known: Any = self.vocabulary.known.get(name)
        if self.vocabulary.literal and type(known) in (sp.Symbol, sp.Dummy) and bool(known.is_integer) == integer:
            symbol = known  # A defined name or a quantity of the model may move with it.
        self.bound, names = saved | {name: symbol}, self.names
        self.names = {x: each for x, each in names.items() if x != symbol}
        try:
            yield symbol
        finally:
            self.bound, self.names = saved, self.names | names

    def operand(self) -> sp.Expr:
        """What a sum, a limit or a derivative applies to."""
        return sp.Mul(-1, self.term(operand=True), evaluate=False) if self.take("-") else self.term(operand=True)

    def whole(self, rule: Callable[[], Any], tokens: Sequence[Token] | None = None) -> Any:
        """Read all the tokens, or these, by one rule."""
        saved, (self.bars, self.integrals, self.lefts) = (self.bars, self.integrals, self.lefts), (0, 0, 0)
        try:
            with self.nested(self.tokens if tokens is None else tokens):
                return rule()
        except InputError:
            raise
        except (ValueError, TypeError, NotImplementedError, ZeroDivisionError, RecursionError) as error:
            raise self.error(f"this has no meaning ({' '.join(str(error).split())[:80]})") from None
        finally:
            self.bars, self.integrals, self.lefts = saved

    def value_of(self, tokens: Sequence[Token]) -> sp.Expr:
        return self.whole(self.content, tokens)

    def content(self) -> sp.Expr:
        """What a group in braces holds."""
        start, value = self.peek(), self.expression()
        if word := self.take(r"\over", r"\choose"):
            if start == self.peek() == "d" and self.peek(1) not in _ENDS:
                raise self.error("write a derivative with \\frac")
            other = self.expression()
            return (
                sp.Mul(value, inverse(other), evaluate=False)
                if word == r"\over"
                else operators.binomial(self, value, other)
            )
        return value

    def expression(self) -> sp.Expr:
        if (dotted := ellipses.in_sum(self, _ENDS - {"-", *CLOSING})) is not None:
            return dotted
        terms: list[sp.Expr] = []
        while (sign := self.take("+", "-")) or not terms:
            if terms and sign == "+" and self.peek() == "-":
                sign = self.take("-")
            term = self.term(terms)
            if terms and (outside := _last_bound(terms[-1]) & {x.name for x in term.free_symbols if x.is_Symbol}):
                self.usage.doubts.append(f"the operator over {min(outside)} may reach past its term; add brackets")
            terms.append(negated(term) if sign == "-" else term)
        return sp.Add(*terms, evaluate=False) if len(terms) > 1 else terms[0]

    def _may_be_a_script(self) -> bool:
        """Whether the number here may belong to what stands before it, as in `x^23` and `a2`."""
        before, ahead = self.tokens[self.at - 1].text, 1
        while self.peek(ahead).isdigit():
            ahead += 1
        return before.isdigit() or before == "." or (is_letter(before) and self.peek(ahead) not in ("^", "(", "!"))

    def at_end_of_term(self) -> bool:
        text = self.peek()
        closing_bar = text == "|" and (self.bars or self.peek(1) == "_")
        closes = text in _ENDS or text.startswith((r"\end ", r"\text is "))
        stop = text == "." and not self.peek(1).isdigit()
        return bool(closes or stop or closing_bar or operators.at_differential(self))

    def term(self, earlier: Sequence[sp.Expr] = (), *, operand: bool = False) -> sp.Expr:
        """A product. As the `operand` of a sum or a derivative it stops before an evaluation bar."""
        start = last = self.at
        factors, divided = [self.factor()], False
        while True:
            if self.peek() == "|" and self.peek(1) == "_" and not (operand or self.lefts):
                reach = 1 if isinstance(factors[-1], sp.Derivative) else len(factors)
                factors[-reach:] = [operators.at_point(self, _product(factors[-reach:]), [*earlier, *factors[:-reach]])]
            elif self.at_end_of_term():
                return _product(factors)
            elif ellipses.DOTS in (self.peek(), self.peek(self.peek() == r"\cdot")) and not divided:
                return _product(ellipses.in_product(self, start))
            elif mark := self.take(r"\cdot", "*", "/", r"\bmod"):
                if mark == r"\bmod" and (len(factors) > 1 or earlier):
                    raise self.error("it is unclear what mod applies to; add brackets")
                other = negated(self.factor()) if self.take("-") else self.factor()
                factors = (
                    [sp.Mod(factors[0], other, evaluate=False)]
                    if mark == r"\bmod"
                    else [*factors, inverse(other) if mark == "/" else other]
                )
                divided = mark in ("/", r"\bmod")
            elif divided:
                raise self.error("it is unclear how much stands under the / before this; add brackets")
            elif self.peek().isdigit() and self._may_be_a_script() and not operators.at_indicator(self):
                raise self.error("a number after a factor is ambiguous; add \\cdot or brackets")
            else:
                if not self.tokens[last].text.isdigit():  # As in x^2 3.
                    self.take(DIGITS_APART)
                last = self.at
                mixed = factors[-1].is_Integer and self.peek() == r"\frac"
                factors.append(self.factor())
                if (
                    mixed
                    and factors[-1].is_Mul
                    and all(each.is_Integer or each.is_Pow and each.base.is_Integer for each in factors[-1].args)
                ):
                    raise self.error("this may be a mixed number or a product; add \\cdot or +")

    def factor(self) -> sp.Expr:
        with self.nested():
            value = self.primary()
            raised = False
            if (self.peek(), self.tokens[self.at - 1].text) in (("_", ")"), ("_", "]")):
                self.at += 1
                if spelled(self.argument()) != "+":
                    raise self.error("cannot read this subscript on a bracket")
                value = sp.Max(value, 0, evaluate=False)
            while mark := self.take("^", "!"):
                if raised or (mark == "!" and self.peek() == "!"):
                    raise self.error("this is ambiguous; add brackets")
                raised = mark == "^"
                value = (
                    self.power(value, self.argument())
                    if raised
                    else sp.factorial(self.whole_number(value), evaluate=False)
                )
            return value

    def power(self, base: sp.Expr, script: Sequence[Token]) -> sp.Expr:
        if spelled(script) == "+":
            return sp.Max(base, 0, evaluate=False)
        exponent = self.value_of(script)
        if base.is_Symbol and spelled(script) == "1":
            self.usage.doubts.append(f"nobody raises {base} to the power 1, so its superscripts may be indices")
        value = sp.exp(exponent, evaluate=False) if base is sp.E else sp.Pow(base, exponent, evaluate=False)
        if _digits(value) > MAX_DIGITS:
            raise self.error(f"this number has more than {MAX_DIGITS:,} digits")
        return value

    def whole_number(self, value: sp.Expr) -> sp.Expr:
        """Note that the symbols of a bound or a factorial must be integers."""
        parts = [value]
        while parts:
            part = parts.pop()
            if isinstance(part, RandomVariable) and not part.is_integer:
                raise self.error(f"{part} is real-valued, and a bound or a factorial must be whole")
            self.usage.integers |= {self.names[part]} if part in self.names else set()
            parts += part.args if part.is_Add or part.is_Mul or isinstance(part, sp.Min | sp.Max) else []
        if _digits(value) > 9:
            raise self.error("this number is too large for a bound or a factorial")
        return value

    def primary(self) -> sp.Expr:
        text = self.peek()
        if found := operators.read(self):
            return found[0]
        if text.isascii() and (text.isdigit() or (text == "." and self.peek(1).isdigit())):
            return self.number()
        if text == "{":
            return self.value_of(self.argument())
        if text in BRACKETS:
            value = self.bracketed(self.expression)
            rounding = {r"\lfloor": sp.floor, r"\lceil": sp.ceiling}.get(text)
            return rounding(value, evaluate=False) if rounding else value
        if self.take("|"):
            self.bars += 1
            value = self.expression()
            self.bars -= 1
            self.expect("|")
            return sp.Abs(value, evaluate=False)
        if self.vocabulary.unknowns and not self.at and _NAME_IN_WORDS.fullmatch(text) and self.peek(1) == "=":
            return sp.Symbol(
                self.take(text).removeprefix(r"\text ").replace(" ", "-")
            )  # A word that the formula gives a value.
        if self.starts_name():
            readers = (special.read, distributions.read, symbols.read)
            return next(value for read in readers if (value := read(self)) is not None)
        if text.startswith(r"\text "):
            raise self.error("cannot read words in a formula")
        raise self.error(f"cannot read {text}" if text and text not in _ENDS else "expected a value")

    def number(self) -> sp.Expr:
        digits = ""
        while self.peek() in list("0123456789") or (
            self.peek() == "." and "." not in digits and self.peek(1).isdigit()
        ):
            digits += self.take(self.peek())
        if len(digits) > MAX_DIGITS:
            raise self.error(f"this number has more than {MAX_DIGITS:,} digits")
        if digits[0] == "0" and digits[1:2].isdigit():
            raise self.error("a number starts with 0; write it with no commas, as 1000 or 0.05")
        if self.peek() == "e" and self.peek(1) in ("+", "-") and self.peek(2).isdigit():
            doubt = "this may be a power of ten; write 10^{…} for that"
            if digits == "1" or "." in digits:
                raise self.error(doubt)
            self.usage.doubts.append(doubt)
        return sp.Rational(digits)

    def bracketed(self, rule: Callable[[], Any]) -> Any:
        opening = self.take(*BRACKETS)
        if not opening:
            raise self.error("expected a bracket")
        saved, (self.bars, self.integrals, self.lefts) = (self.bars, self.integrals, self.lefts), (0, 0, 0)
        value = rule()
        self.bars, self.integrals, self.lefts = saved
        self.expect(BRACKETS[opening])
        return value

    def listed(self) -> list[sp.Expr]:
        values = [self.expression()]
        while self.take(","):
            values.append(self.expression())
        return values

    def names_listed(self) -> list[Name]:
        found = [self.name()]
        while self.take(","):
            found.append(self.name())
        return [self.vocabulary.same.get(name, name) for name in found]

    def condition(self) -> Any:
        """Relations joined by commas, `and` and `or`."""
        parts, joints = [self.comparison()], set()
        while joint := self.take(",", r"\wedge", r"\text and", r"\vee", r"\text or"):
            joints.add(sp.Or if joint in (r"\vee", r"\text or") else sp.And)
            parts.append(self.comparison())
        if len(joints) > 1:
            raise self.error("`and` beside `or` is ambiguous; add brackets")
        return joints.pop()(*parts, evaluate=False) if joints else parts[0]

    def comparison(self) -> Any:
        if self.peek() in ("(", "[", r"\{", "{") and self.holds_relation():
            with self.nested():
                return self.bracketed(self.condition)
        sides, relations = [self.expression()], []
        if self.peek() == r"\in" and self.peek(1) in ("(", "["):
            self.at += 1
            bounds = [Relational(sides[0], end, relation, evaluate=False) for end, relation in self.interval()]
            return sp.And(*bounds, evaluate=False) if len(bounds) != 1 else bounds[0]
        while relation := self.take(*RELATIONS):
            relations.append(RELATIONS[relation])
            sides.append(self.expression())
        if not relations:
            raise self.error("expected a relation")
        parts = [Relational(a, b, relation, evaluate=False) for (a, b), relation in zip(pairwise(sides), relations)]
        return sp.And(*parts, evaluate=False) if len(parts) > 1 else parts[0]

    def interval(self) -> list[tuple[sp.Expr, str]]:
        """Each finite end, with how a member lies to it."""
        opening, ends, closing = self.take("(", "["), self.listed(), self.take(")", "]")
        if not (opening and closing and len(ends) == 2) or ends[0] is sp.oo or ends[1] is -sp.oo:
            raise self.error("expected an interval such as (0, 1]")
        bounds = zip(ends, (">" + "=" * (opening == "["), "<" + "=" * (closing == "]")))
        return [(end, relation) for end, relation in bounds if end not in (sp.oo, -sp.oo)]

    def holds_relation(self, ahead: int = 0) -> bool:
        """Whether the bracket that opens there holds a relation, directly or through brackets around all of it."""
        depth = opened = 0
        while self.peek(ahead + opened) in BRACKETS:
            opened += 1
        for at in range(self.at + ahead, len(self.tokens)):
            text = self.tokens[at].text
            depth += (text in BRACKETS) - (text in BRACKETS.values())
            opened = min(opened, depth) if text in BRACKETS.values() else opened
            if depth <= 0 or (text in (*RELATIONS, r"\in") and depth <= opened):
                return depth > 0
        return False


def _last_bound(term: sp.Expr) -> set[str]:
    """The name that a sum or a limit at the end of this term binds."""
    while term.is_Mul:
        term = term.args[-1]
    if isinstance(term, sp.Sum | sp.Product):
        return {term.variables[0].name}
    return {term.args[1].name} if isinstance(term, sp.Limit | Optimum) else set()


def _product(factors: list[sp.Expr]) -> sp.Expr:
    return sp.Mul(*factors, evaluate=False) if len(factors) > 1 else factors[0]


def _digits(value: sp.Expr) -> float:
    """At least the digits that it takes to write the numbers in a value out; a symbol counts for none."""
    if value.is_Rational:
        return math.log10(max(abs(value.p), value.q))
    sizes = [_digits(arg) for arg in value.args if isinstance(arg, sp.Expr)] or [0.0]
    if value.is_Pow or isinstance(value, sp.exp | sp.factorial):
        base = sizes[0] if not isinstance(value, sp.exp) else 0.5
        return base if value.args[-1].free_symbols else math.inf if sizes[-1] > 9 else base * 10 ** sizes[-1]
    return sum(sizes) if value.is_Mul else max(sizes)
