"""Reading a law that its author gives by a density, by a mass function, or value by value."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp

from symaoi.notation import names
from symaoi.notation.names import Name
from symaoi.terms import Density, Finite, MassFunction
from symaoi.tex.formulas import parting
from symaoi.tex.formulas.conditions import clauses
from symaoi.tex.formulas.cursor import CLOSING, RELATIONS, Cursor, is_letter, outermost
from symaoi.tex.formulas.laws import Law
from symaoi.tex.formulas.parser import Parser
from symaoi.tex.formulas.splitting import CONDITION
from symaoi.tex.formulas.vocabulary import key
from symaoi.tex.source.tokens import Token

_PROBABILITY = re.compile(r"\\Pr|(\\[a-z]+ )?P(rob)?")


class Formula(NamedTuple):
    """`f_X(x) = weight` or `\\Pr[X = point] = weight`. With a `range`, the point is a variable that runs over it."""

    name: Name
    whole: bool
    point: list[Token]
    weight: list[Token]
    range: list[Token]

    @property
    def has_range(self) -> bool:
        return bool(self.range) or self.weight[0].text.startswith(r"\begin ")

    @property
    def is_general(self) -> bool:
        return self.has_range or not self.whole

    @property
    def letter(self) -> Name:
        return Name(self.point[0].text.lstrip("\\"))


def formulas(tokens: Sequence[Token]) -> Iterator[tuple[Formula | None, list[Token]]]:
    """The hypotheses in turn, each with its separator before it, and with the formula for a law that it may be."""
    worded = [token._replace(text=",") if CONDITION.fullmatch(token.text) else token for token in tokens]
    levels = set(outermost(tokens))
    items = list(parting.items([(worded if at in levels else tokens)[at] for at in range(len(tokens))]))
    while items:
        item = items.pop(0)
        if (found := _formula(item[1:])) and len(found.point) == 1 and is_letter(letter := found.point[0].text):
            while items and _bounds(items[0][1:], letter, found.range):
                found.range.extend(items.pop(0))
        yield found, [*item, *(found.range if found else ())]


def _bounds(item: list[Token], letter: str, begun: list[Token]) -> bool:
    """Whether the item is part of this letter's range."""
    texts = [token.text for token in item]
    if RELATIONS.keys().isdisjoint(texts) and r"\in" not in texts:
        return bool(begun)
    return letter in texts and not _formula(item)


def _formula(tokens: list[Token]) -> Formula | None:
    c = Cursor(tokens)
    if whole := bool(_PROBABILITY.fullmatch(c.peek()) and c.peek(1) in ("(", "[", r"\{")):
        c.at = opened = 2
        name = c.name() if c.starts_name() else None
        if not c.take("="):
            return None
    elif c.peek() in ("f", "p") and c.peek(1) == "_":
        whole, head = c.peek() == "p", c.name()
        name, opened = None if head.sup or head.primes else names.parts(head.sub), c.at + 1
        if not c.take("("):
            return None
    else:
        return None
    *_, end = outermost(tokens, opened)
    point, after = tokens[c.at : end], [token.text for token in tokens[end:]]
    plain = not {",", "|", r"\mid", *RELATIONS} & {token.text for token in point}
    if not (name and point and plain and after[2:] and after[0] in CLOSING and after[1] == "="):
        return None
    return Formula(key(name), whole, point, tokens[end + 2 :], [])


def law(stated: Sequence[Formula]) -> Callable[[Parser], Law]:
    """The rule that reads one variable's formulas."""

    def read(p: Parser) -> Law:
        p.at = len(p.tokens)
        if not any(each.is_general for each in stated):
            masses = {p.value_of(each.point): p.value_of(each.weight).doit() for each in stated}
            if len(masses) < len(stated):
                raise stated[-1].point[0].error("a value is listed twice")
            return Law(Finite, [{value.doit(): mass for value, mass in masses.items()}])
        if len(stated) > 1 or len(stated[0].point) > 1 or not is_letter(stated[0].point[0].text):
            raise stated[-1].point[0].error("give a law by one formula in one letter, or value by value")
        return _general(p, stated[0])

    return read


def _general(p: Parser, formula: Formula) -> Law:
    with p.binding(formula.letter, formula.whole) as x:
        weight = p.value_of(formula.weight)
        bounds = p.whole(lambda: clauses(p), formula.range[1:]) if formula.range else []
    if isinstance(weight, sp.Piecewise) and len(weight.args) == 2 and weight.args[1].args == (0, sp.true):
        weight, bounds = weight.args[0].expr, [*bounds, weight.args[0].cond]
    starts, stops = ends(x, [part for each in bounds for part in sp.And.make_args(each)])
    if len(starts) != 1 or len(stops) > 1:
        raise formula.point[0].error(f"this law needs a range with one start, such as {x} > 0 or 1 \\le {x} \\le n")
    over = (x, starts[0], stops[0] if stops else sp.oo)
    counts = [*over[1:], *(each for each, name in p.names.items() if name in p.usage.integers)] * formula.whole
    return Law(MassFunction if formula.whole else Density, [weight, over], counts)


def ends(x: sp.Symbol, bounds: list[Any]) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The least and the greatest values that the bounds allow. There are none if one is no plain bound on x."""
    starts, stops = [], []
    for each in bounds:
        if not isinstance(each, sp.Lt | sp.Le | sp.Gt | sp.Ge) or sum(side.has(x) for side in each.args) != 1:
            return [], []
        step = int(bool(x.is_integer) and "=" not in each.rel_op)
        if each.gts == x:
            starts.append(each.lts.doit() + step)
        elif each.lts != x:
            return [], []
        elif each.gts != sp.oo:
            stops.append(each.gts.doit() - step)
    return starts, stops
