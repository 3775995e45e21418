import pytest
import sympy as sp
from claim_cases import rows

from symaoi import AgeModel, Derivation, InputError
from symaoi.derivation import Runner

lam, mu, lam1, lam2, s, z = sp.symbols("lam mu lam1 lam2 s z")
RATES = [lam > 0, mu > 0]
POINT = {lam: sp.Rational(3, 10), mu: sp.Rational(3, 5), lam1: 1, lam2: 2}


def model_of(row):
    given = RATES + ([lam < 1, mu < 1] if row["time"] == "discrete" else [lam1 > 0, lam2 > 0])
    names = [f"x{i}" for i in range(len(row["transitions"][0][3]))]
    return AgeModel(time=row["time"], ages=names, given=given, transitions=row["transitions"])


@pytest.mark.parametrize("row", rows("models"), ids=lambda row: row["name"])
def test_case(row):
    model = model_of(row)
    run = model.simulate(POINT, transitions=60_000, level=0.999)
    for name in {"peak", "average"} & row.keys():
        found = getattr(model, f"{name}_age")()
        assert sp.cancel(found - sp.sympify(row[name])) == 0
        assert getattr(run, name).covers(float(found.subs(POINT)))
    assert sp.cancel(sum(model.stationary().values())) == 1
    transform = model.pgf(z).subs(z, sp.exp(s)) if row["time"] == "discrete" else model.mgf(s)
    for order in (1, 2, 3):
        assert transform.subs(POINT).diff(s, order).subs(s, 0) == model.moment(order).subs(POINT)


def continuous(transitions, given=RATES, ages=("x0", "x1")):
    return AgeModel(time="continuous", ages=ages, given=given, transitions=transitions)


def test_the_age_of_preemptive_service_is_a_sum_of_two_exponentials():
    assert sp.cancel(model_of(rows("models")[0]).mgf(s) - lam * mu / ((lam - s) * (mu - s))) == 0


def test_idle_ages_and_transient_states_do_no_harm():
    model = continuous([("start", 0, mu, ["x0", "x1"]), (0, 0, lam, [0, "x1"])])
    assert (model.average_age(), model.stationary()) == (1 / lam, {"start": 0, 0: 1})


def test_marked_deliveries():
    rows_ = [(0, 0, lam, [0, "x1"]), (0, 1, mu, ["x0", 0]), (1, 0, mu, ["x1", 0])]
    marked, unmarked = continuous([rows_[0], rows_[1], (*rows_[2], True)]), continuous([(*rows_[0], False), *rows_[1:]])
    assert marked.peak_age() == unmarked.peak_age() != continuous(rows_).peak_age()
    assert marked.simulate(POINT, level=0.999).peak.covers(float(marked.peak_age().subs(POINT)))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: continuous([(0, 0, lam - mu, [0, 0])]), r"row 1 \(0 -> 0\): the rate lam - mu can be negative"),
        (lambda: continuous([(0, 0, lam, [0, 0]), (0, 0, mu, ["x7", 0])]), "row 2: unknown age 'x7'"),
        (lambda: continuous([(0, 0, lam, [0])]), "row 1: it gives 1 new ages"),
        (lambda: continuous([(0, 0, lam, [0, 0]), (1, 1, lam, [0, 0])]), r"several closed classes.*rows 1.*rows 2"),
        (lambda: continuous([(0, 0, lam, ["x1", "x0"])]), "row 1 .* grows without bound"),
        (lambda: continuous([(0, 1, lam, [0, 0])]), "row 1 .* nothing happens in state 1"),
        (lambda: continuous([(0, 0, lam, [0, 0])], [lam > 1, lam < 0]), "contradict"),
        (
            lambda: AgeModel(time="discrete", ages=["a"], transitions=[(0, 0, 0.5, [0]), (0, 0, 0.25, ["a"])]),
            "rows 1, 2: .* sum to 3/4",
        ),
    ],
)
def test_bad_tables(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


@pytest.mark.parametrize(("given", "status"), [(lam > 0, "proved"), (lam >= 0, "conditional")])
def test_a_table_becomes_steps(given, status):
    d = Derivation("d", given=given)
    average, _ = continuous([(0, 0, lam, [0, 0])], given).add_to(d, "m")
    d.claim("wrong", average.lhs, "==", 2 / lam, using=average)
    results = {each.id: each for each in Runner([d]).run().results}
    assert (results["m-average"].status, results["wrong"].status) == (status, "refuted")
    assert [each.id for each in results["m-average"].premises] == ["m-average-method"]
