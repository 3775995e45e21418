"""The cross-check on named and real-valued laws, conditions, transforms and sums of copies."""

import pytest
import sympy as sp
from sympy import Derivative, Eq, Integral, Limit, Max, Min, Rational, Sum, exp, floor, log, oo
from test_crosscheck import check, fact

from symaoi import prove
from symaoi.kernel import door, laws
from symaoi.kernel.context import Context
from symaoi.terms import (
    Bernoulli,
    Binomial,
    Cov,
    Density,
    DiscreteUniform,
    E,
    Erlang,
    Exponential,
    Finite,
    Gamma,
    Geometric,
    Independent,
    Indicator,
    MassFunction,
    P,
    Poisson,
    RandomSum,
    RandomVariable,
    RealVariable,
    Stieltjes,
    Uniform,
    Var,
    laplace,
    pgf,
    positive_part,
)

a, b, lam, mu, s, t, x = sp.symbols("a b lambda mu s t x", positive=True)
k, n = sp.symbols("k n", integer=True, positive=True)
p, half = sp.Symbol("p"), sp.S.Half
X, Y, Z, U = Exponential("X", lam), Exponential("Y", mu), Exponential("Z", lam), Uniform("U", 0, b)
S, T, W, N = RealVariable("S"), RealVariable("T"), RealVariable("W"), RandomVariable("N")
G, K, C = Geometric("G", p), Poisson("K", lam), Gamma("C", a, mu)
PARETO = Density("D", 3 / x**4, (x, 1, oo))


def apart(*variables, **setting):
    return {"given": (Independent(*variables),), **setting}


# A left side, its value, a wrong value, and the setting.
VALUES = [
    (E(X**2), 2 / lam**2, 1 / lam**2, {}),
    (E(Erlang("R", k, mu) ** 2), k * (k + 1) / mu**2, k**2 / mu**2, {}),
    (Var(C), a / mu**2, a * mu**2, {}),
    (E(sp.sqrt(C)), sp.gamma(a + half) / sp.gamma(a) / sp.sqrt(mu), sp.sqrt(a / mu), {}),
    (E(positive_part(U - t)), (b - t) ** 2 / (2 * b), (b - t) / 2, {"given": (t < b,)}),
    (E(Max(X, t) ** 2), t**2 + 2 * exp(-lam * t) * (t / lam + 1 / lam**2), t**2 + 2 / lam**2, {}),
    (E(floor(X)), 1 / (exp(lam) - 1), 1 / lam - half, {}),
    (P(Eq(Max(X - t, 0) + t, X)), exp(-lam * t), 0, {}),
    (E(X * positive_part(Y - X)), lam / (mu * (lam + mu) ** 2), 1 / (lam + mu) ** 2, apart(X, Y)),
    (P(t > X + Z), 1 - exp(-lam * t) * (1 + lam * t), 1 - exp(-lam * t), apart(X, Z)),
    (E(Min(X, Y, Z)), 1 / (2 * lam + mu), 1 / (lam + mu), apart(X, Y, Z)),
    (
        Var(Uniform("A", 0, 3 * half) - 2 * Exponential("X", half)),
        Rational(259, 16),
        16,
        apart(Uniform("A", 0, 3 * half), Exponential("X", half)),
    ),
    (E(X + Y), 1 / lam + 1 / mu, 1 / (lam + mu), {}),
    (P(G > X), 1 - p * exp(-lam) / (1 - (1 - p) * exp(-lam)), 1 - p, apart(G, X)),
    (Var(Bernoulli("B", p)), p * (1 - p), p, {}),
    (E(1 / (Binomial("B", n, p) + 1)), (1 - (1 - p) ** (n + 1)) / ((n + 1) * p), 1 / (n * p + 1), {"given": (p > 0,)}),
    (P(K >= 2), 1 - (1 + lam) * exp(-lam), 1 - lam * exp(-lam), {}),
    (E(DiscreteUniform("D", -n, n) ** 2), n * (n + 1) / 3, n**2 / 3, {}),
    (E(Finite("F", {0: p, half: 1 - p})), (1 - p) / 2, half, {}),
    (E(PARETO), Rational(3, 2), 3, {}),
    (E(Density("D", 1 - sp.Abs(x - 1), (x, 0, 2)) ** 2), Rational(7, 6), 1, {}),
    (E(MassFunction("M", 2**-k, (k, 1, oo))), 2, 1, {}),
    (E(MassFunction("M", 2 * k / (n * (n + 1)), (k, 1, n))), (2 * n + 1) / 3, (n + 1) / 2, {}),
    # Arbitrary real-valued laws and transforms.
    (P(S < X), laplace(S, lam), 1 - laplace(S, lam), apart(S, X)),
    (P(S > 0), 1 - P(Eq(S, 0)), 1, {}),
    (P(S > 0), P(S >= 1) + P((S > 0) & (S < 1)), P(S >= 1), {}),
    (E(abs(V := RealVariable("V", signed=True))), E(V) + 2 * E(positive_part(-V)), E(V), {}),
    (laplace(S, 0, 1), -E(S), E(S), {}),
    (Derivative(laplace(S, s), s), -E(S * exp(-s * S)), E(S * exp(-s * S)), {}),
    (Limit((1 - laplace(S, s)) / s, s, 0), E(S), E(S**2), {}),
    (laplace(X, s, 1), -lam / (lam + s) ** 2, lam / (lam + s) ** 2, {}),
    (pgf(X, half), lam / (lam + log(2)), half, {}),
    (Stieltjes(x, x, S, 0, t), E(S * Indicator(t >= S)), E(S), {}),
    (Stieltjes(1, x, S), 1, P(S > 0), {}),
    (Stieltjes(x, x, X, t), (t + 1 / lam) * exp(-lam * t), 1 / lam, {}),
    (E(W), E(S) - (1 - laplace(S, lam)) / lam, E(S), apart(S, X, facts=(fact(W, "==", Max(S - X, 0)),))),
    # Conditions.
    (E(S, given=S < X), -laplace(S, lam, 1) / laplace(S, lam), E(S), apart(S, X)),
    (E(G - n, given=n < G), 1 / p, 1 / p - n, {"given": (p < 1,)}),
    (E(X, given=X > Y), 1 / lam + 1 / (lam + mu), 1 / lam + 1 / mu, apart(X, Y)),
    (E(positive_part(Y - X), given=Eq(X, t)), exp(-mu * t) / mu, 1 / mu, apart(X, Y)),
    (E(S * T, given=Eq(S, t)), t * E(T), E(S) * E(T), apart(S, T)),
    (E(X * Y, given=X), X / mu, 1 / (lam * mu), apart(X, Y)),
    (E(E(S * T, given=T)), E(S * T), E(S) * E(T), {}),
    (E(E(X * S, given=X)), E(X * S), E(X) * E(S), {}),
    (Var(S), E(Var(S, given=T)) + Var(E(S, given=T)), E(Var(S, given=T)), {}),
    (E(E(S, given=S + T)), E(S), E(T) + 1, {}),
    (P(s + t < X, given=s < X), exp(-lam * t), exp(-lam * (s + t)), {}),
    (Cov(X, X + Y), 1 / lam**2, 0, apart(X, Y)),
    # Sums of copies.
    (E(RandomSum(S, N)), E(N) * E(S), E(S), apart(S, N)),
    (laplace(RandomSum(X, G), s), p * lam / (p * lam + s), lam / (lam + s), apart(X, G)),
    (Var(RandomSum(Bernoulli("B", half), K)), lam / 2, lam / 4, apart(Bernoulli("B", half), K)),
    (Var(RandomSum(S**2, n)), n * Var(S**2), n**2 * Var(S**2), {}),
    (E(RandomSum(G, 2)), 2 / p, 1 / p, {}),
    # Integrals.
    (Integral(floor(x), (x, 0, n)), n * (n - 1) / 2, n**2 / 2, {}),
    (Integral(floor(x) * lam * exp(-lam * x), (x, 0, oo)), 1 / (exp(lam) - 1), 1 / lam, {}),
    (Integral(x ** (n - 1) * exp(-x), (x, t, oo)), sp.uppergamma(n, t), sp.lowergamma(n, t), {}),
]


@pytest.mark.parametrize(("lhs", "right", "wrong", "setting"), VALUES)
def test_a_value_passes_and_a_wrong_one_is_caught(lhs, right, wrong, setting):
    outcome = check(lhs, "==", right, **setting)
    assert outcome.points and not outcome.disagreement
    assert check(lhs, "==", wrong, **setting).disagreement


@pytest.mark.parametrize("variables", [(X, Z), (X, S), (S, T), (K, U), (C, G)])
def test_variables_are_dependent_unless_declared_independent(variables):
    assert check(Cov(*variables), "==", 0).disagreement
    assert not check(Cov(*variables), "==", 0, **apart(*variables)).disagreement


@pytest.mark.parametrize(
    "side",
    [
        E(exp(2 * lam * X)),
        E(exp(lam * X)),
        E(PARETO**3),
        E(S, given=S > 7),
        E(Density("D", x, (x, 0, 1))),
        Sum(E(Density("D", k * x, (x, 0, 1))), (k, 2, 3)),
    ],
)
def test_a_mean_without_a_value_is_a_disagreement(side):
    assert "has no value" in check(side, ">=", 0).disagreement


unit = Exponential("X", 1)
TREACHEROUS = [
    (P(abs(unit - 3) < Rational(1, 40)), "==", exp(-Rational(119, 40)) - exp(-Rational(121, 40))),
    (P((unit - 3) ** 2 < Rational(1, 49)), ">", 0),
    (P(unit > 45), ">", 0),
    (E(unit, given=unit > 45), "==", 46),
    (E(exp(unit * Rational(49, 50))), "==", 50),
    (E(unit**40), "==", sp.factorial(40)),
    (E(exp(-40 * (unit / 40 - 1) ** 2)), ">", 0),
    (E(Gamma("C", Rational(1, 15), 1) ** -Rational(1, 16)), "<", oo),
    (E(Erlang("R", 49, 1)), "==", 49),
    (Limit(s * laplace(X, s), s, oo), "==", lam),
    (Limit(Var(Erlang("R", n, n)), n, oo), "==", 0),
    (Limit(P(t < X) * exp(lam * t), t, oo), "==", 1),
    (E(E(Indicator((unit > Rational(4, 7)) & (unit < Rational(3, 5))), given=unit)), ">", Rational(1, 100)),
    (Integral(P(abs(Uniform("U", 0, Rational(1, 49)) + 3 - x) < Rational(1, 49)), (x, 0, 9)), "==", Rational(2, 49)),
    (P(Geometric("G", half) > Uniform("U", n**n, n**n + 1)), ">", 0),
    (P(Eq(Min(unit, E(unit)), 1)), "==", exp(-1)),
    (E(Poisson("K", 150)), "==", 150),
    (E(floor(PARETO)), "==", Sum(1 / k**3, (k, 1, oo))),
    (Indicator(Eq(unit, 1)), "==", 0),
    (E(Density("D", 1 / (2 * sp.sqrt(1 - x)), (x, 0, 1))), "==", Rational(2, 3)),
]


@pytest.mark.parametrize("claim", TREACHEROUS)
def test_treacherous_numerics_raise_no_alarm(claim):
    assert not check(*claim).disagreement


@pytest.mark.parametrize(
    "lhs",
    [
        E(Density("D", 4 * x - 1, (x, 0, 1))),
        E(U, given=Eq(U, 2 * b)),
        E(X, given=Eq(X + Y, 1)),
        E(RandomSum(S, 2) * RandomSum(S, 3)),
        RandomSum(S, N),
    ],
)
def test_where_the_meaning_is_in_doubt_no_point_is_counted(lhs):
    assert check(lhs, "==", 12345) == (0, "")


def _vetoed(verdict):
    return verdict.status == "undecided" and "the cross-check disagrees" in verdict.reason


def test_a_broken_law_is_caught(monkeypatch):
    honest, rate = laws.described, sp.Symbol("rate_broken", positive=True)  # No other test may meet it in a cache.
    service, twice_as_fast = Exponential("X", rate), door.value(Exponential("X", 2 * rate))
    monkeypatch.setattr(laws, "described", lambda x: honest(twice_as_fast if x == door.value(service) else x))
    assert _vetoed(prove(E(service), "==", 1 / (2 * rate)))


def test_a_broken_side_condition_is_caught(monkeypatch):
    first, second = RealVariable("S_broken"), Exponential("X_broken", lam)
    monkeypatch.setattr(Context, "independent", lambda *args: True)
    assert _vetoed(prove(P(first < second), "==", laplace(first, lam)))


def test_a_sum_of_copies_split_by_its_count_raises_no_alarm():
    m = sp.Symbol("m", integer=True)
    by_count = Sum(Indicator(Eq(N, m)) * RandomSum(S, m), (m, 0, oo))
    assert prove(E(RandomSum(S, N)), "==", E(by_count)).status == "proved"
