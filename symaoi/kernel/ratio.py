"""Exact rational functions over opaque atoms, on FLINT's polynomials."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache, reduce
from typing import Any, Union

from flint import fmpq, fmpq_mpoly_ctx

from symaoi.kernel.polynomials import MAX_TERMS, cancelled, factored, power, times
from symaoi.kernel.refusals import check
from symaoi.kernel.term import ONE, Term, add, mul, term

Scalar = Union["Ratio", int, Fraction]
_LONG = 12  # Terms in two denominators, beyond which it pays to cancel before multiplying.
_KEPT = 10_000  # Results of each kind. The same terms are brought into normal form under many lists of hypotheses.
Monomial = tuple[tuple[Term, int], ...]


@cache
def _ring(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", size), "lex")


@lru_cache(maxsize=20_000)
def _union(a: tuple[Term, ...], b: tuple[Term, ...]) -> tuple[Term, ...]:
    return tuple(sorted({*a, *b}, key=lambda atom: (atom.key, atom.serial)))  # Two atoms can be spelled alike.


@cache
def _one(size: int) -> Any:
    return _ring(size).constant(1)


@lru_cache(maxsize=20_000)
def _places(old: tuple[Term, ...], new: tuple[Term, ...]) -> dict[int, int]:
    return {i: new.index(atom) for i, atom in enumerate(old) if atom in new}


@lru_cache(maxsize=2000)
def _atom(atom: Term) -> "Ratio":
    return Ratio((atom,), _ring(1).gen(0))


@lru_cache(maxsize=2000)
def _constant(numerator: int, denominator: int) -> "Ratio":
    return Ratio((), _ring(0).constant(fmpq(numerator, denominator)))


def _fraction(value: Any) -> Fraction:
    p, q = int(value.p), int(value.q)
    if q == 1:
        return Fraction(p)
    check(p.bit_length() * q.bit_length() <= 10**11, "a fraction is too long")  # Python's gcd is quadratic.
    return Fraction(p, q)


class Ratio:
    """num/den in lowest terms, with a monic denominator, over just the atoms that occur.

    With `reduced`, the caller vouches for all of that, and with `coprime` for all but the atoms. Without `trim`, it
    vouches that every atom occurs before cancelling.
    """

    __slots__ = ("atoms", "num", "den", "_term", "_factors", "_hash", "_number")

    def __init__(
        self,
        atoms: tuple[Term, ...],
        num: Any,
        den: Any = None,
        *,
        trim: bool = True,
        reduced: bool = False,
        coprime: bool = False,
    ) -> None:
        if num.is_zero():
            atoms, num, den = (), _ring(0).constant(0), _one(0)
        elif den is None or den.is_one():
            den = _one(len(atoms))
        elif not (reduced or coprime):
            (num, den), trim = cancelled(num, den), True
            if (lead := den.leading_coefficient()) != 1:
                num, den = num / lead, den / lead
        self.atoms, self.num, self.den = atoms, num, den
        self._term: Term | None = None
        self._factors: Any = None
        self._hash = 0
        self._number: Fraction | None = None
        if trim and not reduced and atoms and not all(degrees := num.degrees()):
            used = tuple(atom for atom, above, below in zip(atoms, degrees, den.degrees()) if above or below)
            self.num, self.den = self._over(used)
            self.atoms = used

    def _over(self, atoms: tuple[Term, ...]) -> tuple[Any, Any]:
        if atoms == self.atoms:
            return self.num, self.den
        ring = _ring(len(atoms))
        if not atoms or not self.atoms:
            return ring.constant(self.num.leading_coefficient()), _one(len(atoms))
        places = _places(self.atoms, atoms)
        den = _one(len(atoms)) if self.den.is_one() else self.den.project_to_context(ring, places)
        return self.num.project_to_context(ring, places), den

    @staticmethod
    def of(value: Scalar | Term) -> "Ratio":
        """A number, or a term as one atom."""
        if isinstance(value, Ratio):
            return value
        return _atom(value) if isinstance(value, Term) else _constant(value.numerator, value.denominator)

    def _with(self, other: Scalar) -> tuple[tuple[Term, ...], Any, Any, Any, Any]:
        other = Ratio.of(other)
        atoms = _union(self.atoms, other.atoms)
        return atoms, *self._over(atoms), *other._over(atoms)

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def __add__(self, other: Scalar) -> "Ratio":
        atoms, a, b, c, d = self._with(other)
        return Ratio(atoms, *_added(a, b, c, d))

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def __mul__(self, other: Scalar) -> "Ratio":
        number, rest = (self, Ratio.of(other)) if not self.atoms else (Ratio.of(other), self)
        if not number.atoms and number:
            return Ratio(rest.atoms, rest.num * number.num.leading_coefficient(), rest.den, reduced=True)
        atoms, a, b, c, d = self._with(other)
        if len(b) + len(d) > _LONG and a and c:
            return _crosswise(atoms, a, b, c, d)
        return Ratio(atoms, times(a, c), times(b, d), trim=False)

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def __truediv__(self, other: Scalar) -> "Ratio":
        atoms, a, b, c, d = self._with(other)
        check(not c.is_zero(), "division by zero")
        if len(b) + len(c) > _LONG and a:
            return _crosswise(atoms, a, b, d, c)
        return Ratio(atoms, times(a, d), times(b, c))

    def __neg__(self) -> "Ratio":
        return Ratio(self.atoms, -self.num, self.den, reduced=True)

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def __sub__(self, other: Scalar) -> "Ratio":
        atoms, a, b, c, d = self._with(other)
        return Ratio(atoms, *_added(a, b, -c, d))

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def __pow__(self, n: int) -> "Ratio":
        if n == 1:
            return self
        if n < 0:
            return (Ratio.of(1) / self) ** -n
        if self.constant in (0, 1, -1):
            return Ratio.of(self.constant ** (n and 2 - n % 2))
        return Ratio(self.atoms, power(self.num, n), power(self.den, n), reduced=n > 0)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ratio):
            return False
        return self is other or (self.atoms == other.atoms and self.num == other.num and self.den == other.den)

    def __hash__(self) -> int:
        if not self._hash and (size := len(self.num)):
            first, last = self.num.coefficient(0), self.num.coefficient(size - 1)
            degrees = self.num.total_degree(), self.den.total_degree()
            self._hash = hash((self.atoms, size, len(self.den), first.p, first.q, last.p, degrees))
        return self._hash

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    @property
    def constant(self) -> Fraction | None:
        if self._number is None and not self.atoms:
            self._number = _fraction(self.num.leading_coefficient())
        return self._number

    @property
    def is_polynomial(self) -> bool:
        return bool(self.den.is_one())

    @property
    def numerator(self) -> "Ratio":
        return self if self.is_polynomial else self._halves()[0]

    @property
    def denominator(self) -> "Ratio":
        return Ratio.of(1) if self.is_polynomial else self._halves()[1]

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def _halves(self) -> tuple["Ratio", "Ratio"]:
        return Ratio(self.atoms, self.num), Ratio(self.atoms, self.den)

    def monomials(self) -> Iterator[tuple[Fraction, Monomial]]:
        """The terms of the numerator."""
        for powers, coefficient in self.num.terms():
            yield _fraction(coefficient), tuple((atom, int(n)) for atom, n in zip(self.atoms, powers) if n)

    def collect(self, atoms: "set[Term] | frozenset[Term]") -> dict[Monomial, "Ratio"]:
        """The coefficient of each monomial in `atoms`; these must not occur in the denominator."""
        picked = tuple([atom in atoms for atom in self.atoms])
        if not any(picked):
            return {(): self} if self else {}
        return dict(self._collected(picked))

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def _collected(self, picked: tuple[bool, ...]) -> dict[Monomial, "Ratio"]:
        check(not any(n > 0 for n, hit in zip(self.den.degrees(), picked) if hit), "not a polynomial")
        groups: dict[Monomial, dict[tuple[int, ...], Any]] = {}
        for powers, coefficient in self.num.terms():
            key = tuple((atom, int(n)) for atom, n, hit in zip(self.atoms, powers, picked) if n and hit)
            groups.setdefault(key, {})[tuple(0 if hit else n for n, hit in zip(powers, picked))] = coefficient
        ring = _ring(len(self.atoms))
        return {key: Ratio(self.atoms, ring.from_dict(rest), self.den) for key, rest in groups.items()}

    def factors(self) -> tuple[Fraction, list[tuple["Ratio", int]]]:
        """A number, and the factors with their powers, negative in the denominator. Huge ones may be reducible."""
        if self.constant is not None:
            return self.constant, []
        if self._factors is None:
            self._factors = self._factorised()
        return self._factors

    @lru_cache(maxsize=10_000)  # noqa: B019  Equal values are made again and again.
    def _factorised(self) -> tuple[Fraction, list[tuple["Ratio", int]]]:
        (top, above), (bottom, below) = factored(self.num), factored(self.den)
        signed = [(factor, int(n)) for factor, n in above] + [(factor, -int(n)) for factor, n in below]
        return _fraction(top / bottom), [(Ratio(self.atoms, factor), n) for factor, n in signed]

    def replace(self, values: Mapping[Term, "Ratio"]) -> "Ratio":
        """Put rational functions in place of atoms. It does not look inside other atoms."""
        above, below = (
            total(part * product(values[atom] ** n for atom, n in key) for key, part in groups.items())
            for groups in (self.numerator.collect(set(values)), self.denominator.collect(set(values)))
        )
        return above / below

    @property
    def term(self) -> Term:
        """The same function as a term; equal functions give the same term."""
        if self._term is None:
            self._term = self._written()
            if len(_sources) > 30_000:
                _sources.clear()
            _sources[self._term] = self
        return self._term

    @lru_cache(maxsize=_KEPT)  # noqa: B019
    def _written(self) -> Term:
        check(len(self.num) <= MAX_TERMS // 4, "a polynomial has too many terms")
        if self.is_polynomial:
            return add(mul([term(c), *_powers(key)]) for c, key in self.monomials())
        scale, below = self.denominator.factors()
        return mul([(self.numerator / scale).term, *(factor.term**-n for factor, n in below)])


_sources: dict[Term, Ratio] = {}


def written_from(node: Term) -> Ratio | None:
    """The rational function whose `term` this is, if that was asked for lately."""
    return _sources.get(node)


def _powers(monomial: Monomial) -> list[Term]:
    return [atom if n == 1 else atom**n for atom, n in monomial] or [ONE]


def _added(a: Any, b: Any, c: Any, d: Any) -> tuple[Any, Any]:
    """a/b + c/d over a common denominator, with nothing cancelled."""
    if b == d:
        return a + c, b
    over_b, over_d = cancelled(d, b) if len(b) > 1 and len(d) > 1 else (d, b)
    return times(a, over_b) + times(c, over_d), times(b, over_b)


def _crosswise(atoms: tuple[Term, ...], a: Any, b: Any, c: Any, d: Any) -> Ratio:
    """a/b · c/d, where each is in lowest terms and none is 0."""
    (a, d), (c, b) = cancelled(a, d), cancelled(c, b)
    lead = b.leading_coefficient() * d.leading_coefficient()
    return Ratio(atoms, times(a, c) / lead, times(b, d) / lead, coprime=True)


def total(parts: Any) -> Ratio:
    """Common factors are cancelled once, at the end."""
    listed = tuple(filter(None, parts))
    return _total(listed) if len(listed) > 1 else listed[0] if listed else Ratio.of(0)


@lru_cache(maxsize=_KEPT)
def _total(listed: tuple[Ratio, ...]) -> Ratio:
    atoms = reduce(_union, (part.atoms for part in listed))
    num, den = listed[0]._over(atoms)
    for part in listed[1:]:
        num, den = _added(num, den, *part._over(atoms))
    return Ratio(atoms, num, den)


def product(parts: Any) -> Ratio:
    listed = tuple(parts)
    return _product(listed) if len(listed) > 1 else listed[0] if listed else Ratio.of(1)


@lru_cache(maxsize=_KEPT)
def _product(listed: tuple[Ratio, ...]) -> Ratio:
    return reduce(Ratio.__mul__, listed)


def from_monomial(monomial: Monomial) -> Ratio:
    return product(Ratio.of(atom) ** n for atom, n in monomial)
