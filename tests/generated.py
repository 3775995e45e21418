"""Random claims with a brute-force oracle in exact fractions. The oracle shares nothing with the engine.

Run `python tests/generated.py COUNT [SEED]` for a long run.
"""

import itertools
import math
import random
import sys
from collections import Counter
from fractions import Fraction

import sympy as sp

from symaoi import E, Finite, Geometric, Independent, Indicator, P, RandomVariable, closed_form, pgf, prove

p = sp.Symbol("p")
j, k, n, t = sp.symbols("j k n t", integer=True)
S, V, X = RandomVariable("S"), RandomVariable("V"), Geometric("X", p)
CUT = 110  # Terms of an infinite sum that the oracle adds up; their ratios are at most 3/5.
TINY = Fraction(1, 10**9)
LAWS = [{1: 1}, {2: 1}, {1: Fraction(1, 3), 3: Fraction(2, 3)}, {2: Fraction(1, 4), 5: Fraction(3, 4)}]


def value(e, at):
    """`at` maps symbols to fractions and random variables to {value: probability}; they are independent."""
    if e in at:
        return at[e]
    if e.is_Rational:
        return Fraction(int(e.p), int(e.q))
    if e in (sp.true, sp.false):
        return bool(e)
    if isinstance(e, sp.Sum):
        *inner, (index, a, b) = e.limits
        body = sp.Sum(e.function, *inner) if inner else e.function
        last = CUT if b is sp.oo else int(value(b, at))
        return sum((value(body, at | {index: Fraction(i)}) for i in range(int(value(a, at)), last + 1)), Fraction(0))
    if isinstance(e, sp.Piecewise):
        return next(value(branch, at) for branch, test in e.args if value(test, at))
    if isinstance(e, pgf):
        x, z, order = e.args
        return sum(
            m * math.perm(int(v), int(order)) * value(z, at) ** int(v - int(order)) for v, m in at["laws"][x].items()
        )
    if isinstance(e, E | P):
        variables = sorted(e.atoms(RandomVariable), key=str)
        laws = [at["laws"].get(x) or {i: at[p] * (1 - at[p]) ** (i - 1) for i in range(1, CUT)} for x in variables]
        return sum(
            math.prod(law[v] for law, v in zip(laws, values))
            * value(e.args[0], at | dict(zip(variables, map(Fraction, values))))
            for values in itertools.product(*laws)
        )
    args = [value(arg, at) for arg in e.args]
    if e.is_Relational:
        a, b = args
        return {"==": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[e.rel_op]
    return {
        sp.Add: lambda *a: sum(a), sp.Mul: lambda *a: math.prod(a), sp.Pow: lambda a, b: a ** int(b),
        sp.Min: min, sp.Max: max, sp.Abs: abs, sp.And: lambda *a: all(a), sp.Or: lambda *a: any(a),
        sp.floor: lambda a: Fraction(math.floor(a)), sp.ceiling: lambda a: Fraction(math.ceil(a)),
        sp.Mod: lambda a, b: a % b, Indicator: Fraction, sp.factorial: lambda a: Fraction(math.factorial(int(a))),
        sp.binomial: lambda a, b: Fraction(math.comb(int(a), int(b)) if b >= 0 else 0),
    }[e.func](*args)  # fmt: skip


def problem(rng):
    """An expression, its hypotheses, and the values of n and t to try."""
    small, pick = rng.randint, rng.choice

    def kink(i):
        c = pick([t, t + 1, 2, 3, n])
        options = [sp.Min(i, c), sp.Max(i - c, 0), Indicator(i <= c), Indicator(sp.Eq(i, c)), sp.Abs(i - c), 1, 1]
        return pick([*options, sp.floor(i / pick([2, 3, t])), sp.ceiling(i / pick([2, t])), sp.Mod(i, 2)])

    def polynomial(i):
        return pick([1, i, i + small(-2, 2), i**2, i * (n - i), 2 * i - t])

    kind, start = pick(["finite", "finite", "series", "double", "binomial", "rational", "mean", "mean"]), small(0, 2)
    if kind == "finite":
        e = sp.Sum(
            polynomial(k) * kink(k) * pick([1, 1, p**k, (1 - p) ** k, 2**k]), (k, pick([start, t]), n + small(-1, 1))
        )
    elif kind == "series":
        e = sp.Sum(polynomial(k) * kink(k) * pick([p, 1 - p, sp.S.Half, -p]) ** k, (k, pick([start, t]), sp.oo))
    elif kind == "double":
        e = sp.Sum(
            pick([1, j, sp.Min(j, k), p**j, Indicator(j + k <= n)]) * polynomial(k),
            (j, start, pick([k, t, n - k])),
            (k, 1, n),
        )
    elif kind == "binomial":
        e = sp.Sum(
            polynomial(k) * sp.binomial(n, k) * pick([1, (-1) ** k, p**k * (1 - p) ** (n - k)]),
            (k, start, n + small(-1, 1)),
        )
    elif kind == "rational":
        e = sp.Sum(1 / ((k + (a := small(1, 3))) * (k + a + small(1, 3))), (k, start, n))
    else:
        a, b = rng.sample([X, S, V], 2)
        event = pick([a <= b, a < b + small(0, 2), sp.Eq(a + b, small(2, 5)), a > t, sp.Eq(a, b), sp.Min(a, b) > 2])
        e = pick([P(event), E(pick([a, a * b, p**a]) * Indicator(event)), E(sp.Max(a - b, 0)), E(b * kink(a))])
    low = pick([0, 0, 1, -2]) if kind != "binomial" else pick([0, 1])
    return e, [p > 0, p < 1, n >= low, t >= 1, Independent(X, S, V)], range(low, 6)


def near_misses(rng, exact):
    c = sp.Integer(rng.randint(0, 3))
    yield "==", exact.subs(n, n + 1) if exact.has(n) else exact.subs(t, t + 1) if exact.has(t) else exact + p / 1000
    yield "==", exact + rng.choice([Indicator(sp.Eq(n, c)), p**n / 7, Indicator(t > n + c)])
    yield rng.choice(["<=", "<", ">="]), exact + rng.choice([0, p - sp.S.Half, n - c, t - 1])


def _holds(lhs, relation, rhs, at):
    gap = value(lhs, at) - value(rhs, at)
    gap = 0 if abs(gap) < TINY and (lhs.has(sp.oo) or lhs.has(X)) else gap
    return {"==": gap == 0, "<=": gap <= 0, "<": gap < 0, ">=": gap >= 0}[relation]


def judge(rng, lhs, relation, rhs, given, ns):
    """The engine's status, after holding it against the oracle."""
    verdict = prove(lhs, relation, rhs, given=given, time_limit=5)
    claim = f"{lhs} {relation} {rhs} given {given}"
    if verdict:
        for count in ns:
            at = {p: Fraction(rng.randint(8, 12), 20), n: Fraction(count), t: Fraction(rng.randint(1, 4))}
            at["laws"] = {S: rng.choice(LAWS), V: rng.choice(LAWS)}
            if all(value(each, at) for each in verdict.denominators):
                assert _holds(lhs, relation, rhs, at), f"wrongly {verdict.status}: {claim}, at {at}"
    elif verdict.status == "refuted":
        w = verdict.witness
        at = {name: value(v, {}) for name, v in w.values if not isinstance(v, Finite)}
        at["laws"] = {
            name: {int(v): value(m, {}) for v, m in law.masses} for name, law in w.values if isinstance(law, Finite)
        }
        assert all(value(each, at) for each in given[:-1]), f"the witness breaks a hypothesis: {claim}"
        exact = not (lhs.has(sp.oo) or lhs.has(X))
        if exact or (abs(at[p] - Fraction(1, 2)) <= Fraction(1, 10) and at[n] < 30 and at[t] < 30):
            slack = 0 if exact else TINY
            assert abs(value(lhs, at) - value(w.left, {})) <= slack, f"the witness misreads the left side: {claim}"
            assert abs(value(rhs, at) - value(w.right, {})) <= slack, f"the witness misreads the right side: {claim}"
        assert not _holds(w.left, relation, w.right, {}), f"wrongly refuted: {claim}"
    return verdict.status


def run(count, seed):
    """Judge at least `count` claims, and count their statuses."""
    rng, counts = random.Random(seed), Counter()
    while counts.total() - counts["no closed form"] < count:
        e, given, ns = problem(rng)
        found = closed_form(e, given=given, time_limit=5)
        if not found:
            counts["no closed form"] += 1
            continue
        for relation, rhs in [("==", found.claim.rhs), *near_misses(rng, found.claim.rhs)]:
            counts[judge(rng, e, relation, rhs, given, ns)] += 1
    return counts


if __name__ == "__main__":
    print(dict(run(int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0)))
