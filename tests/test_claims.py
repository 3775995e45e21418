import pytest
import sympy as sp
from claim_cases import read, rows

from symaoi import E, Finite, Geometric, Independent, InputError, P, RandomVariable, closed_form, pgf, prove

p, q, z = sp.symbols("p q z")
k, n, t = sp.symbols("k n t", integer=True)
S, X = RandomVariable("S"), Geometric("X", p)
UNIT = [p > 0, p < 1]


@pytest.mark.parametrize("row", rows("claims") + rows("traps") + rows("reach"), ids=lambda row: row["id"])
def test_case(row):
    lhs, relation, rhs, given = read(row)
    verdict = prove(lhs, relation, rhs, given=given)
    expected = [row["status"]] if "status" in row else ["proved", "conditional"] if row["holds"] else ["refuted"]
    assert verdict.status in expected, verdict.reason
    assert bool(verdict.worked) == row["holds"]
    assert str(verdict).startswith(verdict.status)


def test_conditional_lists_its_denominator():
    verdict = prove((p**2 - 1) / (p - 1), "==", p + 1, given=[p > 0, p <= 1])
    assert (verdict.status, verdict.denominators) == ("conditional", (p - 1,)) or verdict.denominators == (1 - p,)
    assert verdict.passes() and not verdict.passes(strict=True)


def test_witness_is_simple_and_has_a_residual():
    verdict = prove((1 - p) ** 2, "==", 1 - p**2, given=UNIT)
    w = verdict.witness
    assert (w.values, w.left, w.right) == (((p, sp.S.Half),), sp.Rational(1, 4), sp.Rational(3, 4))
    assert sp.expand(verdict.residual - 2 * p * (p - 1)) == 0
    assert not verdict


def test_witness_of_a_lower_bound_keeps_the_sides_in_order():
    w = prove(p, ">=", 2, given=UNIT).witness
    assert (w.left, w.right) == (sp.S.Half, 2)


@pytest.mark.parametrize(
    ("value", "given", "expected"),
    [
        (E(X * sp.Max(t - X, 0)), [t >= 1], (2 * (1 - p) ** t - 2) / p**2 + ((t - 1) * (1 - p) ** t + t + 1) / p),
        (P(S <= X), [Independent(X, S)], pgf(S, 1 - p) / (1 - p)),
        (E(Finite("V", {1: p, 4: 1 - p}) ** 2), [], 16 - 15 * p),
    ],
)
def test_closed_form(value, given, expected):
    verdict = closed_form(value, given=UNIT + given)
    assert verdict.status == "proved"
    assert sp.simplify(verdict.claim.rhs - expected) == 0
    assert sp.count_ops(verdict.claim.rhs) <= sp.count_ops(expected) + 4


def test_closed_form_keeps_its_cases():
    found = closed_form(sp.Sum(1, (k, 1, n))).claim.rhs
    assert prove(found, "==", sp.Max(n, 0))
    assert not closed_form(sp.Sum(z**k, (k, 0, sp.oo)))


@pytest.mark.parametrize(
    "given",
    [[p > 1, p < 0], [n > 0, n < 1], [E(S) < 1], [E(S**2) < E(S) ** 2], [X <= 5, p < 1], [p**2 < 0]],
)
def test_contradictory_hypotheses_are_an_error(given):
    with pytest.raises(InputError, match="contradict"):
        prove(p, "==", p + 0 * n, given=given)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: prove("p", "==", p), "expected a SymPy expression"),
        (lambda: prove(p, "=", p), "the relation must be"),
        (lambda: prove(p, "==", p, given=[p == 1]), "write Eq"),
        (lambda: prove(n, "==", sp.Symbol("n")), "two different symbols"),
        (lambda: prove(sp.Symbol("c", imaginary=True) ** 2, ">=", 0), "real numbers"),
        (lambda: prove(p, "==", p, time_limit=0), "positive number"),
        (lambda: Independent(S, S), "twice"),
        (lambda: Geometric("X", 2), "must lie in"),
        (lambda: Finite("V", {1: 0.5, 2: 0.25}), "sum to 3/4"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_time_limit_gives_undecided():
    verdict = prove(sp.Sum(sp.Min(k, t) * z**k, (k, 1, n)), "<=", n * t + 77, given=[z > 0, z < 1], time_limit=1e-4)
    assert verdict.status == "undecided" and "time limit" in verdict.reason


def test_open_verdicts_name_the_construct():
    assert "sin" in prove(sp.sin(p) ** 2 + sp.cos(p) ** 2 + sp.sin(q), "<=", 2).reason.replace("cos", "sin")
    verdict = prove(sp.factorial(n), "<=", n**n, given=n >= 1)
    assert verdict.status == "tested" and not verdict.passes() and verdict.passes(allow=["tested"])


def test_decimals_are_what_they_spell():
    assert prove(0.1234567890123456, "==", 0.1234567890123457).status == "refuted"
    assert prove(sp.Float("0.1") * p + 0.2 * p, "==", 3 * p / 10).status == "proved"


@pytest.mark.parametrize(
    ("lhs", "rhs", "given"),
    [
        (
            sp.Subs(sp.Derivative(pgf(S, z / 2) + sp.Piecewise((z, z <= 1), (5, True)), z), z, 1),
            pgf(S, sp.S.Half, 1) / 2 + 1,
            [],
        ),
        (pgf(S, 2), pgf(S, 2), []),
        (sp.Sum(1, (k, 1, z)), z, [z > 0]),
        (sp.Derivative(q * p, p), q, [sp.Eq(q, p**2)]),
        (E(sp.Piecewise((1 / z, S > 1), (0, True))) * z, P(S > 1) + sp.KroneckerDelta(z, 0), []),
    ],
)
def test_not_proved(lhs, rhs, given):
    assert not prove(lhs, "==", rhs, given=given)


def test_a_witness_respects_what_a_sequence_declares():
    assert prove(sp.IndexedBase("a", positive=True)[k], ">", 0).status != "refuted"
