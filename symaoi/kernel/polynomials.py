"""FLINT's costly operations on polynomials, within bounds.

Nothing interrupts FLINT. So what is sure to be quick runs here, what may be slow runs in a child process, and what
would not fit in memory is refused.
"""

import math
from collections.abc import Callable
from typing import Any

from flint import fmpq

from symaoi.kernel.processes import apart
from symaoi.kernel.refusals import check, time_left

MAX_BITS, MAX_TERMS, MAX_DEGREE = 2_000_000, 200_000, 100_000
_MAX_WORDS = 4_000_000  # In all the coefficients of a result.
_QUICK = 2_000_000  # Operations on machine words that take a small part of a second.

Polynomial = Any  # FLINT's fmpq_mpoly.


def _bits(p: Polynomial) -> int:
    return int(max(map(fmpq.height_bits, p.coeffs()), default=0))


def _words(p: Polynomial) -> int:
    """The length of the longest coefficient."""
    return 1 + _bits(p) // 64


def _box(p: Polynomial, power: int = 1) -> int:
    """How many terms there is room for, given the degree in each variable."""
    return math.prod(max(int(degree), 0) * power + 1 for degree in p.degrees())


def _apart(ring: Any, compute: Callable[[], list[tuple[Polynomial, int]]]) -> list[tuple[Polynomial, int]]:
    """Polynomials, each with a power, computed in a child process."""

    def spelled() -> list[Any]:
        found = compute()
        check(all(len(p) <= MAX_TERMS and len(p) * _words(p) <= _MAX_WORDS for p, _ in found), "it is too large")
        return [([(tuple(map(int, key)), int(k.p), int(k.q)) for key, k in p.terms()], int(n)) for p, n in found]

    return [(ring.from_dict({key: fmpq(p, q) for key, p, q in terms}), n) for terms, n in apart(spelled)]


def times(a: Polynomial, b: Polynomial) -> Polynomial:
    pairs = len(a) * len(b)
    if pairs <= 16 or a.is_one() or b.is_one():
        return a * b
    work = pairs * (_words(a) + _words(b))
    if work <= _QUICK:
        return a * b
    check(work <= 500 * MAX_TERMS, "a product has too many terms to expand")
    return _apart(a.context(), lambda: [(a * b, 1)])[0][0]


def power(p: Polynomial, n: int) -> Polynomial:
    """For n ≥ 0."""
    if n < 2 or p.is_one():
        return p**n
    bits = n * (_bits(p) + (len(p) - 1).bit_length())
    check(bits <= MAX_BITS, "a power is too large to expand")
    check(len(p) <= 1 or n <= 5000, "a power has too many terms to expand")
    terms = min(_box(p, n), math.comb(len(p) + n - 1, n))
    check(terms <= MAX_TERMS, "a power has too many terms to expand")
    words = terms * (1 + bits // 64)
    check(words <= 4 * _MAX_WORDS, "a power is too large to expand")
    return p**n if words * len(p) <= _QUICK else _apart(p.context(), lambda: [(p**n, 1)])[0][0]


def _one_in_the_other(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial] | None:
    """Both without their common factor, if the shorter divides the longer but for a monomial. That is quick to see."""
    in_a, in_b = a.term_content(), b.term_content()
    (short, in_short), (long, in_long) = sorted([(a / in_a, in_a), (b / in_b, in_b)], key=lambda pair: len(pair[0]))
    fits = all(m <= n for m, n in zip(short.degrees(), long.degrees()))
    if not fits or _box(long) * len(short) * _words(long) > 20 * _QUICK:
        return None
    quotient, rest = divmod(long, short)
    common = in_a.gcd(in_b)
    found = in_short / common, quotient * in_long / common
    return None if rest else found if len(a) <= len(b) else (found[1], found[0])


def cancelled(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Both without their common factor. Neither may be 0."""

    def divided() -> list[tuple[Polynomial, int]]:
        common = a.gcd(b)
        return [(a, 1), (b, 1)] if common.is_one() else [(a / common, 1), (b / common, 1)]

    time_left()
    if min(len(a), len(b)) > 4 and (found := _one_in_the_other(a, b)):
        return found
    quick = len(a) == 1 or len(b) == 1
    if not quick:
        degree = max(a.total_degree(), b.total_degree())
        check(degree <= MAX_DEGREE, "a fraction is of too high a degree to cancel")
        quick = degree <= 24 or (degree <= 400 and max(_box(a), _box(b)) <= 100_000)
        quick = quick and (len(a) * _words(a) + len(b) * _words(b)) * degree <= _QUICK // 2
    (a, _), (b, _) = divided() if quick else _apart(a.context(), divided)
    return a, b


def factored(p: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """A number, and factors with their powers. Of a very large polynomial only the common monomial is taken out."""

    def split() -> list[tuple[Polynomial, int]]:
        scale, factors = p.factor()
        return [(p.context().constant(scale), 1), *factors]

    time_left()
    degree = p.total_degree()
    if degree == 0:
        return p.leading_coefficient(), []
    if degree <= 1 or len(p) == 1 or (degree <= 40 and len(p) <= 2000 and _bits(p) <= 1000):
        return p.factor()
    if degree <= 400 and len(p) <= 20_000:
        (scale, _), *factors = _apart(p.context(), split)
        return scale.leading_coefficient(), factors
    common = p.term_content()
    rest = p / common
    lead = rest.leading_coefficient()
    return lead, [*common.factor()[1], (rest / lead, 1)]
