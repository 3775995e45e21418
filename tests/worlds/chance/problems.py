"""Random expressions with a closed form, and the slips that make a claim about them nearly true."""

from contextlib import suppress

import sympy as sp
from sympy import Eq, Integral, Max, Min, exp, floor, log, oo

from symaoi import Cov, E, Independent, Indicator, P, RandomSum, Stieltjes, Var, laplace, pgf, positive_part
from worlds.chance import names
from worlds.chance.names import (  # fmt: skip
    CONTINUOUS,
    COUNTS,
    DISCRETE,
    HALF,
    N0,
    B,
    F,
    N,
    S,
    T,
    U,
    V,
    X,
    Y,
    Z,
    a,
    b,
    c,
    k,
    lam,
    mu,
    n,
    p,
    s,
    t,
    x,
)


def _compared(rng, left, right):
    return sp.Rel(left, right, rng.choice(["<", "<=", ">", ">=", "<", ">", "=="]))


def _level(rng, y):
    return rng.choice([n, 0, 1, 2] if y.is_integer else [t, t, t, 0, 1, HALF])


def _smooth(rng, y):
    return rng.choice([y, y, y**2, (y + t) ** 2, exp(-s * y), y * exp(-s * y)])


def _kinked(rng, y):
    level = _level(rng, y)
    options = [Min(y, level), Max(y, level), positive_part(y - level), positive_part(level - y), abs(y - level)]
    return rng.choice([*options, rng.choice([1, y]) * Indicator(_compared(rng, y, level))]) ** rng.choice([1, 1, 2])


def _of_two(rng, y, z):
    event = _compared(rng, *rng.choice([(y, z), (y, z), (y, z + t), (y + z, t), (Min(y, z), t), (Max(y, z), t)]))
    options = [Min(y, z), Max(y, z), positive_part(y - z), z * positive_part(y - z), abs(y - z), y * z, (y + z) ** 2]
    return rng.choice([*options, exp(-s * Min(y, z)), *[Indicator(event)] * 3, *[y * Indicator(event)] * 2])


def _pair(rng):
    first = rng.choice([X, X, X, Y, U, *rng.sample(CONTINUOUS, 1)])
    second = rng.choice(
        [each for each in [Y, Y, Z, S, S, S, B, F, *rng.sample(CONTINUOUS + DISCRETE, 3)] if each != first]
    )
    return rng.sample([first, second], 2)


def _mean(body):
    return P(body.args[0]) if isinstance(body, Indicator) else E(body)


def density(rng):
    y = rng.choice(CONTINUOUS)
    return _mean(rng.choice([_smooth(rng, y), _kinked(rng, y), _kinked(rng, y)]))


def growth(rng):
    """Means that diverge for some parameters, or for all."""
    y = rng.choice([*CONTINUOUS, names.PARETO, names.G, names.K])
    return E(rng.choice([exp(c * y), y * exp(c * y), y**2, y**3, exp(lam * y)] + [1 / y] * (not y.is_integer)))


def masses(rng):
    y = rng.choice(DISCRETE)
    return rng.choice([E(_smooth(rng, y)), _mean(_kinked(rng, y)), E(1 / (y + 1)), pgf(y, p), E(y * (y - 1)), Var(y)])


def two_variables(rng):
    return _mean(_of_two(rng, *_pair(rng)))


def transform(rng):
    y = rng.choice([S, S, S + X, S + T, 2 * S + t, Min(S, X), *rng.sample(CONTINUOUS + DISCRETE, 3)])
    plain = laplace(y, s)
    options = [plain, laplace(y, s, rng.randint(1, 2)), laplace(y, 0, rng.randint(0, 2)), sp.Derivative(plain, s)]
    return rng.choice([*options, sp.Limit((1 - plain) / s, s, 0), sp.Limit((plain - 1 + s * E(y)) / s**2, s, 0)])


def given_an_event(rng):
    if rng.random() < 0.5:
        y = rng.choice(CONTINUOUS + DISCRETE)
        event, body = _compared(rng, y, _level(rng, y)), rng.choice([y, y - t, y**2, exp(-s * y)])
        return rng.choice([E(body, given=event), Var(y, given=event), P(y > t + 1, given=event)])
    y, z = _pair(rng)
    return E(rng.choice([y, z, y - z, exp(-s * y)]), given=_compared(rng, y, z))


def given_a_value(rng):
    y, z = _pair(rng)
    return E(_of_two(rng, *rng.sample([y, z], 2)), given=Eq(y, rng.choice([_level(rng, y), 1])))


def given_a_variable(rng):
    y, z = _pair(rng)
    inner = E(rng.choice([y * z, y + z, _of_two(rng, y, z)]), given=y)
    return rng.choice([E(inner), E(y * inner), Var(inner), E(Var(rng.choice([y * z, y + z]), given=y))])


def second_moments(rng):
    y, z = _pair(rng)
    return rng.choice([Var(y), Var(y - 2 * z), Var(y * z), Cov(y, y + z), Cov(y, Min(y, z)), Var(_kinked(rng, y))])


def against_a_law(rng):
    y = rng.choice([S, S, V, F, X, rng.choice(CONTINUOUS), rng.choice(DISCRETE)])
    ends = rng.choice([(0, oo), (0, t), (t, oo), (HALF, 2), (t, t + 1)])
    return Stieltjes(rng.choice([1, x, x**2, exp(-s * x), x - t, Min(x, t)]), x, y, *ends)


def copies(rng):
    count = rng.choice([N, N0, n, *rng.sample(COUNTS, 3)])
    total = RandomSum(rng.choice([each for each in (S, S, Y, F, B, V) if each != count]), count)
    return rng.choice([E(total), E(total**2), Var(total), laplace(total, s), E(count * total), Cov(total, count)])


def integral(rng):
    decay = rng.choice([lam, mu - lam, mu - c])
    options = [
        Integral(rng.choice([1, x, x**2]) * log(rng.choice([1 + a * x, x, a + x])), (x, 0, b)),
        Integral(1 / (rng.choice([1, t, -1]) + a * x), (x, 0, b)),
        Integral(rng.choice([floor(x), floor(a * x), x * floor(x), sp.ceiling(x), x - floor(x)]), (x, 0, rng.choice([n, b]))),
        Integral(rng.choice([floor(x), sp.ceiling(x), floor(x / b)]) * exp(-lam * x), (x, 0, oo)),
        Integral(x ** rng.choice([k, k - 1, 2]) * exp(-decay * x), (x, *rng.choice([(0, oo), (t, oo), (0, t)]))),
        Integral(rng.choice([1, x]) * exp(-lam * x) * exp(-mu * (t - x)), (x, 0, t)),
        Integral(rng.choice([1, x, exp(-s * x)]) * P(_compared(rng, rng.choice([S, X, U, F]), x)), (x, 0, rng.choice([oo, t]))),
        E(rng.choice([floor(X), sp.ceiling(X), log(1 + U), Integral(x**2, (x, 0, X))])),
    ]  # fmt: skip
    return rng.choice(options)


KINDS = [density, density, growth, masses, masses, two_variables, two_variables, transform, given_an_event]
KINDS += [given_an_event, given_a_value, given_a_variable, second_moments, against_a_law, copies, integral, integral]


def narrowed(rng, e):
    """Hypotheses under which a closed form is likelier to exist."""
    options = [(lam < mu, lam, mu), (c < lam, c, lam), (c < mu, c, mu), (t < b, t, b), (t > 0, t), (a > 1, a)]
    return [test for test, *needed in options if all(map(e.has, needed)) and rng.random() < 0.7]


_OTHER_TIE = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_WIDER = {t > 0: [], t >= 0: [], s > 0: [s >= 0], p < 1: [p <= 1], p > 0: [p >= 0], n >= 1: [n >= 0], k >= 1: [k >= 0]}


def slips(rng, e, right, given):
    """(name, left side, relation, right side, hypotheses) for claims that differ a little from `e == right`."""
    found = [
        ("bound", e, rng.choice(["<", "<=", ">=", ">"]), right + rng.choice([0, 0, 1, -1]), given),
        ("small term", e, "==", right + rng.choice([sp.Rational(1, 1000), right / 100]), given),
    ]
    for each in given:
        rest = [other for other in given if other != each]
        if isinstance(each, Independent):
            found.append(("no independence", e, "==", right, rest))
        elif each in _WIDER or not any(each in listed for listed in names.RANGES.values()):
            found.append(("wider range", e, "==", right, rest + _WIDER.get(each, [])))
    for test in sorted(e.atoms(sp.Rel), key=names.text):
        if test.rel_op in _OTHER_TIE:
            with suppress(ValueError):  # The other tie may make a condition of probability 0.
                other = e.xreplace({test: sp.Rel(test.lhs, test.rhs, _OTHER_TIE[test.rel_op])})
                found += [("other tie", other, "==", right, given), ("other tie", other, "==", e, given)]
    for old, new in ((N, N0), (S, V), (n, t), (mu, lam), (Z, X)):
        if e.has(old) and (change := _replaced(old, new, e, right, given)):
            found.append((f"{old.name} as {new.name}", change[0], "==", *change[1:]))
    return rng.sample(found, min(3, len(found)))


def _replaced(old, new, e, right, given):
    """The left side, right side and hypotheses with another name, unless that makes no law or no condition."""
    try:
        e, right = e.xreplace({old: new}), right.xreplace({old: new})
    except ValueError:
        return None
    counted = [*names.variables(e), *e.atoms(RandomSum)]
    if right.has(sp.zoo, sp.nan) or (old == n and any(each.has(t) for each in counted)):
        return None
    kept = [each for each in given if not each.has(old) and not isinstance(each, Independent)]
    return e, right, list(dict.fromkeys(kept + names.hypotheses(e, right)))
