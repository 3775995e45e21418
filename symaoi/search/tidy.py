"""Choosing a short way to write a normal form. The kernel checks the choice like any other claim."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import prod

from symaoi.kernel.context import Context
from symaoi.kernel.ratio import Ratio, from_monomial
from symaoi.kernel.term import Term, add, le, make, mul, term
from symaoi.search.tactics import attempt, coefficients

_LARGE = 60  # With more terms than this, only factor.


def tidy(c: Context, value: Ratio, definitions: Sequence[tuple[Term, Ratio]] = ()) -> Term:
    """`definitions` pairs a symbol with its value; one is used where it makes the result shorter."""
    versions = [value]
    for symbol, meaning in definitions[:3] if len(value.num) <= _LARGE else ():
        for version in list(versions):
            versions += _in_terms_of(version, symbol, meaning)
    return _written(
        c,
        min(sorted(dict.fromkeys(versions), key=length)[:2], key=lambda each: sum(map(length, _parts(each)))),
    )


def definitions(c: Context, defined: Sequence[Term]) -> list[tuple[Term, Ratio]]:
    """The symbols that `c` rewrites, each with its value."""
    return [(each, c.normal(each)) for each in defined if each in c.rules]


def _in_terms_of(value: Ratio, symbol: Term, meaning: Ratio) -> Iterator[Ratio]:
    for atom in meaning.atoms:
        line = coefficients((meaning - Ratio.of(symbol)).numerator, atom)
        if line and len(line) == 2 and atom in value.atoms:
            yield value.replace({atom: -line[0] / line[1]})


@lru_cache(maxsize=5000)
def length(value: Ratio) -> float:
    """Roughly how long the value is when factored."""
    total = 1.0
    for factor, power in value.factors()[1]:
        sizes = [1 if atom.op in ("sym", "rv") else 2.5 for atom in factor.atoms]
        for powers in factor.num.monoms():
            total += sum(size + 0.3 * (n > 1) for size, n in zip(sizes, powers) if n) + (len(factor.num) > 1)
        total += 0.3 * (abs(power) > 1)
    return total


@lru_cache(maxsize=5000)
def _parts(value: Ratio) -> tuple[Ratio, ...]:
    """The value as a sum, split for as long as that makes it shorter."""
    if len(value.num) < 2 or len(value.num) > _LARGE:
        return (value,)
    whole = length(value)
    best = _shortest(_sums(value), 1.25 * whole)
    size = len(value.num) + 2 * len(value.den)
    if len(best) < 2 or any(len(part.num) + 2 * len(part.den) >= size for part in best):
        return (value,)
    parts = tuple(each for part in best for each in _parts(part))
    fractions = not value.is_polynomial and len({part.denominator for part in parts}) > 1  # Such as 1/λ + 1/μ.
    return parts if sum(map(length, parts)) < whole + (1.01 if fractions else -1) else (value,)


def _shortest(sums: Iterable[Iterable[Ratio]], most: float) -> list[Ratio]:
    """The first of the shortest, if its length is at most `most`. One that grows too long is not worked out further."""
    best: list[Ratio] = []
    for parts in sums:
        listed, so_far = [], 0.0
        for part in parts:
            listed.append(part)
            if (so_far := so_far + length(part)) > most:
                break
        else:
            if so_far < most or not best:
                best, most = listed, so_far
    return best


def _sums(value: Ratio) -> Iterator[Iterable[Ratio]]:
    """Ways to write the value as a sum: by the powers of some atoms, or by a factor of the denominator."""
    special = {atom for atom in value.atoms if atom.op != "sym"}
    for atoms in [special] * (len(special) > 1) + [{atom} for atom in value.atoms]:
        parts = value.numerator.collect(atoms)
        if 1 < len(parts) <= 8:
            yield (from_monomial(key) * part / value.denominator for key, part in parts.items())
    for factor, n in value.factors()[1]:
        for atom in factor.atoms if n < 0 and len(factor.num) > 1 else ():
            line = coefficients(factor, atom)
            rest = line and len(line) == 2 and attempt((value * factor**-n).replace, {atom: -line[0] / line[1]})
            if rest and (value.denominator / rest.denominator).is_polynomial:  # No new denominator.
                yield [part for part in (rest * factor**n, value - rest * factor**n) if part]


def _written(c: Context, value: Ratio) -> Term:
    written = add(_factored(c, part) for part in _parts(value))
    scale, *factors = written.factors if written.op == "mul" else [written]
    if scale.op == "num" and scale.number < 0:
        for i, factor in enumerate(factors):  # 2p(p - 1) reads better than -2p(1 - p).
            if factor.op == "add" and len(factor.terms) == 2:
                return mul([-scale, *factors[:i], _polynomial(c, -c.normal(factor)), *factors[i + 1 :]])
    return written


def _factored(c: Context, value: Ratio) -> Term:
    scale, factors = value.factors()
    parts: list[Term] = []
    factors_done: set[Term] = set()
    exponentials: dict[Term | None, list[tuple[Term, int]]] = {}
    powers = {f.term.base: f.term for f, n in factors if n == 1 and f.term.op == "pow"}
    for factor, n in sorted(factors, key=lambda pair: pair[0].term.op == "pow"):
        if n < 0 and (base := next((b for b in powers if b.free and (c.normal(b) / factor).constant), None)):
            scale *= ((factor / c.normal(base)).constant or 1) ** n  # b^e/b is b^(e - 1).
            factors_done.add(powers[base])
            parts.append(base ** (powers.pop(base).exponent + n))
            continue
        if factor.term in factors_done:
            continue
        if len(factor.num) == 1 and (atom := factor.atoms[0]).op in ("pow", "exp"):
            exponentials.setdefault(atom.exponent if atom.op == "pow" else None, []).append((atom, n))
            continue
        if _looks_negative(c, factor):
            factor, scale = -factor, -scale if n % 2 else scale
        written = _polynomial(c, factor)
        parts.append(written if n == 1 else written**n)
    for exponent, group in exponentials.items():
        parts += _powers(c, exponent, group)
    return mul([term(scale), *parts])


def _polynomial(c: Context, value: Ratio) -> Term:
    if len(value.num) == 1:
        return value.term
    parts = _parts(value)
    return add(
        _factored(c, part)
        for part in (parts if len(parts) > 1 else (from_monomial(m) * k for k, m in value.monomials()))
    )


def _powers(c: Context, exponent: Term | None, group: list[tuple[Term, int]]) -> list[Term]:
    """Exponentials as one, and numbers with one exponent as one."""
    if exponent is None:
        return [make("exp", _factored(c, c.normal(add(atom.argument * n for atom, n in group))))]
    numbers = [atom.base.number**n for atom, n in group if atom.base.op == "num"]
    others = [(atom.base**exponent, n) for atom, n in group if atom.base.op != "num"]
    return [term(prod(numbers)) ** exponent] * bool(numbers) + [each if n == 1 else each**n for each, n in others]


def _looks_negative(c: Context, factor: Ratio) -> bool:
    signs = [1 if k > 0 else -1 for k in factor.num.coeffs()]
    if len(set(signs)) == 1:
        return signs[0] < 0
    for negative in (True, False) if len(signs) <= 5 else ():
        if attempt(c.holds, le(factor.term, 0) if negative else le(0, factor.term)):
            return negative
    constant = next((k for k, key in factor.monomials() if not key), 0)
    integers = all(atom.op == "sym" and atom.symbol.is_integer for atom in factor.atoms)
    return sum(signs) < 0 or (sum(signs) == 0 and constant < 0 and not integers)
