"""Reading the functions that a variable's law determines: S^*(s), M_S(s), F_S(x), f_S(x), and the dF of an integral."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from symaoi.notation import names, plain
from symaoi.notation.names import Name
from symaoi.notation.shape import MEANS
from symaoi.terms import Described, Finite, P, RandomVariable, Stieltjes, laplace, pgf
from symaoi.tex.formulas import copies, means
from symaoi.tex.formulas.vocabulary import key, written
from symaoi.tex.source.tokens import Token, spelled

if TYPE_CHECKING:
    from symaoi.tex.formulas.parser import Parser

Rule = Callable[["Parser", sp.Expr, sp.Expr, int], sp.Expr]  # From the variable, the point and the derivative's order.
_MARKS = re.compile(r"(\*?)('*)(?:\(([0-9]{1,2})\))?")


class _Head(NamedTuple):
    """What stands before the bracket. `name` has the star, and `order` counts the primes."""

    name: Name
    subscript: list[Token]
    order: int


def read(p: "Parser") -> sp.Expr | None:
    """The value of the function that begins here, if one of these does and its name is not declared otherwise."""
    start, v = p.at, p.vocabulary
    head = _head(p)
    if head and not any(head.name in each for each in (v.known, v.same, v.abbreviations, p.bound)):
        rule, subject = _meaning(p, head)
        if rule and subject is not None and _has_value(rule, subject, head.order):
            return rule(p, subject, _point(p, head.name, rule is _density), head.order)
    p.at = start
    return None


def _head(p: "Parser") -> _Head | None:
    name, subscript, marks = p.base(), list[Token](), ""
    while mark := p.take("_", "^", "'"):
        if mark == "_" and not subscript:
            subscript = p.argument()
        else:
            marks += mark if mark != "^" else spelled(p.argument()).replace(r"\prime", "'").replace(" ", "")
    found = _MARKS.fullmatch(name.sup + marks)
    if not found or p.peek() != "(":
        return None
    name = key(name._replace(sub=spelled(subscript) or name.sub, sup=found[1]))
    return _Head(name, subscript, len(found[2]) + int(found[3] or 0))


def _meaning(p: "Parser", head: _Head) -> tuple[Rule | None, sp.Expr | None]:
    """Which function it is, and of what."""
    name, v = head.name, p.vocabulary
    bare = name._replace(accent="", sup="")
    transformed = (name.accent, name.sup) in (("tilde", ""), ("", "*"))
    if transformed and (own := variable(p, bare, name)) is not None:
        return _laplace, own
    if name.accent == "mathcal" and name.base == "L" and not name.sup and name.sub:
        return _laplace, variable(p, _of(name), name) or _compound(p, head.subscript)
    subject, letter = None, name.base
    if bare in v.distributions or (v.usage and bare in v.usage.integrators):
        subject, letter = owner(p, bare), "F"
    elif name.sub and name.base in ("F", "f", "M"):
        subject = variable(p, _of(name), name)
    if transformed and letter in "Ff":
        if letter == "F" and subject is not None and bare not in v.elsewhere.integrators:
            p.usage.doubts.append(f"{written(name)} is read as E[exp(-s {subject})], and may be that divided by s")
        return _laplace, subject
    return _RULES.get((letter, name.accent + name.sup)), subject


def _of(name: Name) -> Name:
    """The name that its subscript spells."""
    return key(names.parts(name.sub) or Name(name.sub))


def variable(p: "Parser", name: Name, head: Name) -> RandomVariable | None:
    """The random variable of this name, if it is one, where it is the subject of the function `head`."""
    v = p.vocabulary
    name = copies.split(name)[0] if copies.is_term(v, name) else v.same.get(name, name)
    if isinstance(v.known.get(name), RandomVariable) or (v.transforms and v.is_inferred_random(name)):
        return v.symbol(name)
    if name not in v.known and name.base[:1].isupper():
        p.usage.heads.setdefault(name, set()).add(head)
        p.usage.alone |= {name} & v.ranges.spread
    return None


def _compound(p: "Parser", subscript: list[Token]) -> sp.Expr | None:
    """A subscript such as `W + S`, or a name that is defined as that."""
    texts = [each.text for each in subscript]
    defined = key(Name(spelled(subscript))) in p.vocabulary.abbreviations
    if not (
        defined or p.vocabulary.literal or {"+", "-", "(", r"\sum", r"\frac", r"\{"} & set(texts) or texts[:1] == ["2"]
    ):
        return None
    with means.averaging(p):
        value = p.value_of(subscript)
    return value if value.has(RandomVariable) or not (p.vocabulary.usage or p.vocabulary.literal) else None


def _has_value(rule: Rule, subject: sp.Expr, order: int) -> bool:
    """An arbitrary law need have no density, and no distribution function need have a derivative."""
    if rule in (_laplace, _moments):
        return True
    return not order and (rule is not _density or isinstance(subject, Described | Finite))


def _point(p: "Parser", name: Name, may_be_random: bool) -> sp.Expr:
    point, *more = p.bracketed(p.listed)
    if more:
        raise p.error(f"{written(name)} takes one argument")
    if _is_random(point) and not may_be_random:
        raise p.error(f"cannot read {written(name)} at a random point; write it as a mean over independent variables")
    return point


def _is_random(value: sp.Basic) -> bool:
    return isinstance(value, RandomVariable) or (not isinstance(value, MEANS) and any(map(_is_random, value.args)))


def generating(p: "Parser", subject: RandomVariable, point: sp.Expr, order: int) -> sp.Expr:
    """L_S is the PGF of a variable with whole values, and the Laplace transform of any other."""
    if not subject.is_integer:
        if _is_random(point):
            raise p.error(f"cannot read the transform of {subject} at a random point")
        return _laplace(p, subject, point, order)
    v = p.vocabulary
    guessed = any(written(name) == subject.name for name in v.guessed | (v.usage.in_means if v.usage else set()))
    continuous = any(isinstance(x, RandomVariable) and not x.is_integer for x in v.known.values())
    if guessed and (continuous or str(point) == "s"):
        p.usage.doubts.append(f"L_{subject} is read as a PGF; write {subject}^*(s) for the Laplace transform")
    return pgf(subject, point, order)


def _laplace(p: "Parser", subject: sp.Expr, point: sp.Expr, order: int) -> sp.Expr:
    x = plain(subject)
    p.usage.notes.append(f"the transform of {x} is taken as E[{plain(sp.exp(-sp.Symbol('s') * subject))}]")
    if subject.is_integer and any(str(each) == "z" for each in point.free_symbols):
        p.usage.doubts.append(f"this is read as the Laplace transform of {x}, and may be its PGF; write L_{x} for that")
    return laplace(subject, point, order)


def _moments(p: "Parser", subject: sp.Expr, point: sp.Expr, order: int) -> sp.Expr:
    p.usage.notes.append(f"M_{subject} is taken as the moment generating function")
    if str(point) == "z":
        p.usage.doubts.append(f"M_{subject}(z) is read as E[exp(z {subject})], and may be a PGF")
    value = laplace(subject, sp.Mul(-1, point, evaluate=False) if not point.is_Rational else -point, order)
    return sp.Mul(-1, value, evaluate=False) if order % 2 else value


def _below(p: "Parser", subject: sp.Expr, point: sp.Expr, _: int) -> sp.Expr:
    return P(sp.Le(subject, point, evaluate=False))


def _above(p: "Parser", subject: sp.Expr, point: sp.Expr, _: int) -> sp.Expr:
    return P(sp.Gt(subject, point, evaluate=False))


def _density(p: "Parser", subject: sp.Expr, point: sp.Expr, _: int) -> sp.Expr:
    """For a discrete law, the mass."""
    if not isinstance(subject, Described) or subject.whole:
        if _is_random(point):
            raise p.error(f"cannot read the mass of {subject} at a random point")
        p.usage.notes.append(f"f_{subject} is taken as the mass function")
        return P(sp.Eq(subject, point, evaluate=False))
    law = subject.description
    p.usage.notes += p.vocabulary.notes.get(subject.name, ())
    inside = [sp.Ge(point, law.start, evaluate=False), *[sp.Le(point, law.end, evaluate=False)] * (law.end != sp.oo)]
    pair = sp.functions.elementary.piecewise.ExprCondPair
    rows = (law.weight(point), sp.And(*inside, evaluate=False) if inside[1:] else inside[0]), (sp.S.Zero, sp.true)
    return sp.Basic.__new__(sp.Piecewise, *(sp.Basic.__new__(pair, *row) for row in rows))


_RULES: dict[tuple[str, str], Rule] = {
    ("M", ""): _moments,
    ("F", ""): _below,
    ("F", "bar"): _above,
    ("f", ""): _density,
}


def doubt(p: "Parser", function: Name) -> str:
    """Why a function that is read as an arbitrary one may be meant as that of a law."""
    v, own = p.vocabulary, function._replace(accent="", sup="")
    for name in (own, _of(function)) if function.sub else (own,):
        if isinstance(v.known.get(name), RandomVariable) or v.is_inferred_random(name):
            return f"{written(function)} is read as any function, and may be one that the law of {written(name)} gives"
    return ""


def owner(p: "Parser", function: Name) -> RandomVariable:
    """The variable whose distribution function this is. A bare F is that of the only one there is."""
    v = p.vocabulary
    if function.accent or not function.base[0].isupper() or function in v.known:
        raise p.error("an integral ends with a differential such as dx, or dF_S(x) for the law of S")
    if function in v.distributions or function.sub:
        name = v.distributions.get(function) or _of(function)
    else:
        found = {name for name, x in v.known.items() if isinstance(x, RandomVariable)}
        found |= {name for name in v.ranges.spread - v.known.keys() - v.constants if name.base[0].isupper()}
        found |= v.usage.in_means if v.usage else set()
        arbitrary = found - v.laws.keys() or found
        if not (v.usage or v.literal or len(arbitrary) == 1):
            return RandomVariable(function.base)  # A first reading cannot tell.
        if len(arbitrary) != 1:
            raise p.error(f"say whose law {function.base} is, as in d{function.base}_S(x) or S \\sim {function.base}")
        (name,) = arbitrary
        taken = f"{function.base} is taken as the distribution function of {written(name)}"
        (p.usage.notes if v.transforms and found == arbitrary else p.usage.doubts).append(taken)
        p.usage.notes.append(taken)
    name = v.same.get(name, name)
    if name not in v.known and name.base[0].isupper() and name not in v.abbreviations:
        p.usage.in_means.add(name)
        p.usage.alone.add(name)
        return v.random_variable(name)
    if not isinstance(subject := v.symbol(name), RandomVariable):
        raise p.error(f"d{written(function)} needs the law of a random variable, and {written(name)} is not one")
    return subject


def integral(p: "Parser", body: sp.Expr, x: sp.Symbol, function: Name, start: sp.Expr, end: sp.Expr) -> sp.Expr:
    """∫ body dF(x)."""
    p.usage.integrators.add(function)
    subject = owner(p, function)
    atoms = subject.is_integer or not isinstance(subject, Described)
    if atoms and (open_ := [start] * (start not in (0, -sp.oo)) + [end] * (end != sp.oo)):
        p.usage.doubts.append(
            f"{subject} may have an atom at {plain(open_[0])}, and authors differ on whether it counts"
        )
        p.usage.notes.append(
            f"an integral against d{written(function)} counts an atom at its end, and at its start if that is 0"
        )
    return Stieltjes(body, x, subject, start, end)
