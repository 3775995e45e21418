"""Names under which distinct symbols never print alike, such as `lam` and `lambda`, or a sum's k and a free k."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef, UndefinedFunction

from symaoi import terms
from symaoi.notation import shape
from symaoi.notation.names import indexed

_ON_RANGE = terms.ForAll | terms.Optimum  # These bind their variable in their range too.


class Names(NamedTuple):
    """The new names of those that need one. A symbol has its name in `bound` wherever an operator binds it.

    A sum of copies, and their least or greatest, has the name of its index there.
    """

    free: dict[Any, str]
    bound: dict[Any, str]


class Contents(NamedTuple):
    free: frozenset[Any]  # Symbols, functions and sequences.
    fixed: frozenset[Any]  # What prints as a name but has none to change: e, π, Γ, a sequence's term, a transform.
    scopes: frozenset[
        tuple[Any, frozenset[Any], bool]
    ]  # A bound variable, what is free under it, and if it is a point's.
    copies: frozenset[Any] = frozenset()


def variables(e: Any) -> tuple[Any, ...]:
    """Those that the operator binds in its first argument."""
    if isinstance(e, sp.Limit | terms.LimSup | terms.Infimum | terms.Stieltjes | terms.Root | _ON_RANGE):
        return (e.args[1],)
    if isinstance(e, sp.Sum | sp.Product | sp.Integral):
        return tuple(each[0] for each in e.limits if len(each) == 3)
    return tuple(e.variables) if isinstance(e, sp.Subs) else ()


@lru_cache(maxsize=20_000)
def _contents(e: Any) -> Contents:
    if isinstance(e, sp.Symbol | sp.IndexedBase | UndefinedFunction):
        return Contents(frozenset([e]), frozenset(), frozenset())
    if isinstance(e, sp.Subs) and (found := shape.prime(e)):
        return _contents(found[0])
    named = e in (sp.E, sp.pi) or isinstance(e, sp.Indexed | terms.Transform | sp.gamma | sp.harmonic)
    own = [sp.E] if isinstance(e, sp.exp) else [e] * named
    whole = _joined(map(_contents, _parts(e)))
    copies = [e] if isinstance(e, terms.RandomSum) or shape.extreme_copy(e) else []
    whole = whole._replace(fixed=whole.fixed.union(own), copies=whole.copies.union(copies))
    if not (bound := variables(e)):
        return whole
    body = _contents(e.args[0]).free
    if isinstance(e, sp.Sum | sp.Product | sp.Integral):
        free = body
        for limit in e.limits:
            free = (free - {limit[0]} if len(limit) == 3 else free | {limit[0]}) | _contents(limit[1:]).free
    elif isinstance(e, _ON_RANGE):
        body = whole.free
        free = body - set(bound)
    else:
        outside = e.args[2:3] if isinstance(e, sp.Limit) else e.args[2:]
        free = (body - set(bound)) | _contents(tuple(outside)).free
    return whole._replace(free=free, scopes=whole.scopes | {(x, body, isinstance(e, sp.Subs)) for x in bound})


def free(e: Any) -> frozenset[Any]:
    """Its free symbols, functions and sequences."""
    return _contents(e).free


def _parts(e: Any) -> Iterable[Any]:
    if isinstance(e, terms.Claim):
        return e.lhs, e.rhs
    if isinstance(e, AppliedUndef):
        return e.func, *e.args
    return e if isinstance(e, tuple) else e.args if isinstance(e, sp.Basic) else ()


def _joined(parts: Iterable[Contents]) -> Contents:
    listed = list(parts)
    if len(listed) < 2:
        return listed[0] if listed else Contents(frozenset(), frozenset(), frozenset())
    return Contents(*(first.union(*others) for first, *others in zip(*listed)))


def contents_of(values: Iterable[Any]) -> Contents:
    """All that the names for these expressions depend on."""
    return _joined(map(_contents, values))


def chosen(contents: Contents, spell: Callable[[str], str], show: Callable[[Any], str]) -> Names:
    """Names for some expressions together. `spell` prints a name, and `show` an expression with no name changed."""

    def look(name: str) -> str:
        return _look(spell(name))

    def unused(thing: Any, taken: set[str]) -> str:
        name, marks = thing.name, 0
        while look(name) in taken:
            marks += 1  # A prime on a function would read as a derivative.
            name = thing.name + ("'" * marks if isinstance(thing, sp.Symbol) else f"^{{{'*' * marks}}}")
        return name

    names = Names({}, {})
    fixed = {_look(show(e).partition("(")[0].removesuffix(r"\left")) for e in contents.fixed}
    taken, usual = set(fixed), {look(thing.name) for thing in contents.free}
    sequences = {thing for thing in contents.free if isinstance(thing, sp.IndexedBase)}  # S_j does not look like S.
    copied = {x for each in contents.copies for x in each.args[0].atoms(terms.RandomVariable)}
    alone = {x for x in sequences if [look(y.name) for y in sequences | copied].count(look(x.name)) == 1}
    for thing in sorted(contents.free - alone, key=_precedence):
        if look(thing.name) in taken:
            names.free[thing] = unused(thing, taken | usual)
        taken.add(look(names.free.get(thing, thing.name)))
    beside = {look(x.name) for x, _, _ in contents.scopes}
    for x, body, point in sorted(contents.scopes, key=lambda scope: _precedence(scope[0])):
        others = {look(names.free.get(y) or names.bound.get(y) or y.name) for y in body - {x}}
        if x not in names.bound and look(x.name) in others | (fixed if point else taken):
            names.bound[x] = unused(x, taken | beside | set(map(look, names.bound.values())))
    taken |= beside
    for total in sorted(contents.copies, key=lambda each: len(_contents(each).copies)):
        inner = {names.bound[each] for each in _contents(total.args[0]).copies}
        letters = (letter * count for count in range(1, 100) for letter in "ijklmn")
        names.bound[total] = next(
            i
            for i in letters
            if not {i, *(look(indexed(names.free.get(x, x.name), i)) for x in copied)} & (taken | inner)
        )
    return names


@lru_cache(maxsize=5000)
def _look(text: str) -> str:
    return re.sub(r"[{}\s]", "", text)


@lru_cache(maxsize=5000, typed=True)
def _precedence(thing: Any) -> tuple[Any, ...]:
    """Functions and random variables keep their names first, and a `Dummy` last. The order is the same in every run."""
    if not isinstance(thing, sp.Symbol):
        return 0, thing.name, str(getattr(thing, "_kwargs", "")), 0
    rank = 3 if isinstance(thing, sp.Dummy) else 1 if isinstance(thing, terms.RandomVariable) else 2
    kind = sorted(thing.assumptions0.items()), getattr(thing, "parameters", ())
    return rank, thing.name, str(kind), getattr(thing, "dummy_index", 0)
