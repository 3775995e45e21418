"""What a formula is made of, by the names that a paper prints. Two displays may read one name as different symbols."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation import names as spelling
from symaoi.notation.names import Name
from symaoi.terms import ConditionalE, ConditionalP, Cov, E, P, RandomVariable, Stieltjes, Var
from symaoi.terms.operators import Transform
from symaoi.tex.formulas import inferences
from symaoi.tex.formulas.sequences import COUNTERS
from symaoi.tex.formulas.vocabulary import key, written

MEANS = (E, P, ConditionalE, ConditionalP, Var, Cov, Transform, Stieltjes)
CALCULUS = (sp.Derivative, sp.Limit, sp.Subs)
LARGE = (sp.Sum, sp.Product, sp.Integral, *CALCULUS)
COUNTING = frozenset(name.base for name in COUNTERS)


def is_name(value: sp.Expr) -> bool:
    """A symbol, or a function at distinct symbols."""
    call = (
        isinstance(value, AppliedUndef)
        and all(arg.is_Symbol for arg in value.args)
        and len(set(value.args)) == len(value.args)
    )
    return bool(value.is_Symbol or call)


def is_quantity(value: sp.Basic) -> bool:
    """Whether a paper can give it a value: a symbol, a term, a function at a point, a mean or a probability."""
    return isinstance(value, (sp.Symbol, sp.Indexed, AppliedUndef, *MEANS))


def nodes(value: sp.Basic) -> Iterator[Any]:
    """All its parts, but not the letter of a sequence."""
    yield value
    for arg in value.indices if isinstance(value, sp.Indexed) else value.args:
        yield from nodes(arg)


@lru_cache(maxsize=20_000)
def symbols(value: sp.Basic) -> frozenset[sp.Symbol]:
    """The free ones, with those of a law's parameters."""
    letters = {each.base.label for each in value.atoms(sp.Indexed)}
    return frozenset(x for x in value.free_symbols if isinstance(x, sp.Symbol) and x not in letters)


def names(*values: sp.Basic) -> set[str]:
    return {x.name for value in values for x in symbols(value)}


def random_names(*values: sp.Basic) -> set[str]:
    return {x.name for value in values for x in symbols(value) if isinstance(x, RandomVariable)}


def bound_names(value: sp.Basic, kinds: tuple[type, ...] = LARGE) -> set[str]:
    """The variables of its sums, integrals, limits and derivatives."""
    found = (each.args[1:2] if isinstance(each, sp.Limit) else each.variables for each in value.atoms(*kinds))
    return {x.name for variables in found for x in variables}


@lru_cache(maxsize=20_000)
def label(quantity: sp.Basic) -> str:
    """One text for a quantity, however a display took its symbols. The term π₀ and the name π₀ have the same."""
    if isinstance(quantity, sp.Symbol):
        return quantity.name
    if isinstance(quantity, sp.Indexed):
        letter = spelling.parts(quantity.base.name) or Name(quantity.base.name)
        return written(key(letter._replace(sub=",".join(map(str, quantity.indices)).replace("*", ""))))
    if not quantity.args:
        return str(quantity)
    parts = [label(arg) for arg in quantity.args]
    return f"{type(quantity).__name__}({', '.join(sorted(parts) if quantity.is_Add or quantity.is_Mul else parts)})"


@lru_cache(maxsize=20_000)
def as_term(symbol: sp.Basic) -> sp.Basic:
    """A name such as π₀ or π_n as a term of a sequence. Anything else stays as it is."""
    name = spelling.parts(symbol.name) if type(symbol) is sp.Symbol else None
    if not name or name.primes or not (name.sub.isdigit() or name.sub in COUNTING):
        return symbol
    index = sp.Integer(name.sub) if name.sub.isdigit() else sp.Symbol(name.sub, integer=True)
    return sp.IndexedBase(written(name._replace(sub="")))[index]


def general_term(name: str) -> str:
    """X_i for X, X_n, X_{n+1} and X_3."""
    parts = spelling.parts(name) or Name(name)
    indexed = parts.sub.isdigit() or parts.sub.rstrip("+-0123456789") in (*COUNTING, "")
    return written(parts._replace(sub="i")) if indexed else name


def family(quantity: sp.Basic) -> str:
    """What the values of one function, or the terms of one sequence, have in common. Empty for anything else."""
    term = as_term(quantity)
    if isinstance(term, sp.Indexed):
        return f"{term.base.name}[{len(term.indices)}]"
    return f"{term.name}({len(term.args)})" if isinstance(term, AppliedUndef) else ""


@lru_cache(maxsize=20_000)
def quantities(value: sp.Basic) -> frozenset[sp.Basic]:
    """Those at any depth but inside a mean, where only the constants count."""
    free = names(value)

    def found(part: sp.Basic) -> Iterator[sp.Basic]:
        if isinstance(part, sp.Symbol):
            yield from [part] * (part.name in free)
        elif isinstance(part, MEANS):
            yield part
            inside = (each for each in nodes(part) if isinstance(each, sp.Symbol | sp.Indexed | AppliedUndef))
            yield from (x for x in inside if not x.is_Symbol or (x.name in free and not isinstance(x, RandomVariable)))
        else:
            yield from [part] * is_quantity(part)
            for arg in part.indices if isinstance(part, sp.Indexed) else part.args:
                yield from found(arg)

    return frozenset(found(value))


def rebuilt(value: Any, change: Callable[[Any], Any]) -> Any:
    """With each part replaced for which `change` gives something. Nothing is worked out on the way."""
    if (new := change(value)) is not None:
        return new
    if not value.args or isinstance(value, sp.IndexedBase):
        return value
    args = [rebuilt(arg, change) for arg in value.args]
    if all(a is b for a, b in zip(args, value.args)):
        return value
    if isinstance(value, sp.Min | sp.Max | sp.And | sp.Or | sp.Derivative):
        return value.func(*args, evaluate=False)
    if isinstance(value, RandomVariable | AppliedUndef | sp.Indexed | sp.Subs | sp.Lambda):
        return value.func(*args)
    made = sp.Basic.__new__(type(value), *args)
    if isinstance(value, sp.Add | sp.Mul | sp.Pow | sp.Sum | sp.Product | sp.Integral):
        made.is_commutative = True
    return made


def with_values(value: sp.Expr, values: dict[str, sp.Expr]) -> sp.Expr:
    """With these in place of the names, wherever no sum or the like binds them."""

    def change(part: Any) -> Any:
        if isinstance(part, sp.Symbol):
            return values.get(part.name)
        if isinstance(part, LARGE) and (bound := bound_names(part) & values.keys()):
            return with_values(part, {name: each for name, each in values.items() if name not in bound})
        return None

    return rebuilt(value, change)


def counts(value: sp.Basic) -> set[str]:
    """The names that must be whole for it to have a meaning, such as the end of a sum."""
    return {x.name for x in inferences.counts(value) if isinstance(x, sp.Symbol)}
