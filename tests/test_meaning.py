"""What a step means: abbreviations, a model's quantities, ties, citing and refuting."""

import pytest
import sympy as sp
from symaoi.papers.discrete_queues import theorem1
from sympy import Derivative, Eq, Integral, Limit, Rational, Subs, Sum

from symaoi import AgeModel, Derivation, E, Finite, Geometric, Independent, InputError, RandomVariable, pgf, prove
from symaoi.derivation import Runner

lam, mu, rho, A, B, p, q, x, z = sp.symbols("lambda mu rho A B p q x z")
k, n = sp.symbols("k n", integer=True)
S, T, X, Y = map(RandomVariable, "STXY")
f = sp.Function("f")
RATES = [lam > 0, lam < mu]


def result(step):
    step.time_limit = 10
    return Runner([step.derivation]).result(step)


def status(step):
    found = result(step)
    assert "bug report" not in found.verdict.reason
    return "does not follow" if found.does_not_follow else found.status


def loaded():
    d = Derivation("d", given=RATES)
    d.define("rho", rho, lam / mu)
    return d


def queue(lhs=A, rhs=1 / lam):
    d = Derivation("d", given=RATES, model=[A])
    return d, d.premise("age", lhs, "==", rhs, source="The model.")


@pytest.mark.parametrize(
    ("lhs", "right", "wrong"),
    [
        (Derivative(rho, lam), 1 / mu, 0),
        (Integral(rho, (lam, 0, mu)), mu / 2, lam),
        (Limit(rho, mu, sp.oo), 0, rho),
        (Subs(rho, lam, mu / 2), Rational(1, 2), rho),
        (Integral(1, (x, 0, rho)), lam / mu, lam),
        (Derivative(E(Geometric("G", rho)), lam), -mu / lam**2, 0),
        (Derivative(rho**2, rho), 2 * lam / mu, 0),
    ],
)
def test_an_abbreviation_moves_wherever_it_stands(lhs, right, wrong):
    d = loaded()
    assert status(d.claim("right", lhs, "==", right)) == "proved"
    assert status(d.claim("wrong", lhs, "==", wrong)) == "refuted"


def test_what_a_varied_name_is_made_of_is_not_held_still():
    assert status(loaded().claim("still", Derivative(lam, rho), "==", 0)) == "undecided"


def test_a_defined_name_can_be_solved_for_and_from():
    d = loaded()
    law = d.premise("law", A * (1 - rho), "==", 1, source="The model.")
    assert d.solve("rate", lam, "rho").rhs == mu * rho
    assert sp.cancel(d.solve("load", rho, law).rhs - (1 - 1 / A)) == 0


@pytest.mark.parametrize("premise", [(A, 1 / lam), (1 / lam, A), (A * lam, 1), (A * (mu + 1), mu / lam + 1 / lam)])
def test_a_quantity_is_a_function_of_its_parameters(premise):
    d, age = queue(*premise)
    assert status(d.claim("slope", Derivative(A, lam), "==", -1 / lam**2, using=age)) == "proved"
    assert status(d.claim("half", Subs(A, lam, lam / 2), "==", 2 * A, using=age)) == "proved"
    assert status(d.claim("flat", Derivative(A, lam), "==", 0, using=age)) == "refuted"
    assert status(d.claim("uncited", Derivative(A, lam), "==", 0)) == "undecided"
    assert status(d.claim("outside", Subs(A, lam, 2 * mu), "==", 1 / (2 * mu), using=age)) == "undecided"


def test_a_bundled_age_can_be_differentiated():
    rate, peak = theorem1.lam, theorem1.peak
    d = Derivation("d", given=[rate > 0, rate < 1], model=[peak])
    unit = theorem1.peak_age.where({S: Finite("S", {1: 1})})
    assert status(d.claim("slope", Derivative(peak, rate), "==", -1 / rate**2, using=unit)) == "proved"


def test_a_special_case_does_not_pass_for_the_general_one():
    d, age = queue()
    at_one = d.claim("at-one", A, "==", 1, given=mu > 1, using=age.where({lam: 1}))
    assert result(at_one).verdict.assumptions == ("A is taken at lambda = 1",)
    for id, lhs, rhs in (("flat", Derivative(A, lam), 0), ("scaled", A * lam, lam)):
        assert not result(d.claim(id, lhs, "==", rhs, given=mu > 1, using=at_one)).verdict
    assert not result(d.claim("doubled", A, "==", 2 / lam, using=age.where({lam: lam / 2}))).verdict


def test_a_function_of_the_model_takes_a_parameter_for_its_argument():
    d = Derivation("d", given=[lam > 0, mu > 0], model=[f, A])
    law = d.premise("law", lam * f(lam), "==", 1, for_all=lam, source="The model.")
    age = d.premise("age", A, "==", f(lam), source="The model.")
    assert status(d.claim("elsewhere", f(mu / 2), "==", 2 / mu, using=law)) == "proved"
    assert status(d.claim("here", A, "==", 1 / lam, using=[law, age])) == "proved"
    assert not result(d.claim("same", f(1), "==", f(2), using=law)).verdict


@pytest.mark.parametrize("tie", [Eq(rho, lam / mu), Eq(lam / mu, rho)])
def test_an_equation_moves_the_name_that_it_gives(tie):
    assert prove(Derivative(rho, lam), "==", 1 / mu, given=[tie, mu > 0]).status == "proved"
    assert prove(Integral(rho, (lam, 0, 1)), "==", rho, given=[tie, mu > 0]).status == "refuted"


@pytest.mark.parametrize(
    ("lhs", "tie"),
    [
        (Derivative(rho, lam), Eq(rho * mu, lam)),
        (Derivative(rho, lam), Eq(rho * mu - lam, 0)),
        (Derivative(E(S), mu), Eq(E(S), 1 / mu)),
        (Derivative(f(x), mu), Eq(f(x), 1 / mu)),
    ],
)
def test_an_equation_that_gives_no_name_leaves_a_derivative_open(lhs, tie):
    verdict = prove(lhs, "==", 0, given=[tie, mu > 0])
    assert verdict.status == "undecided" and "may depend on" in verdict.reason


def test_a_premise_on_plain_names_ties_them_even_if_it_is_not_cited():
    d = Derivation("d", given=RATES)
    age = d.premise("age", A, "==", 1 / lam, source="The model.")
    assert status(d.claim("flat", Derivative(A, lam), "==", 0)) == "undecided"
    assert status(d.claim("slope", Derivative(A, lam), "==", -1 / lam**2, using=age)) == "proved"
    assert status(d.claim("apart", Derivative(lam * mu, lam), "==", mu)) == "proved"
    assert status(d.claim("uncited", A * lam, "==", 1)) == "does not follow"


def test_a_premise_read_with_a_definition_stays_where_that_holds():
    base = Derivation("base", given=[lam > 0, mu > 0])
    age = base.premise("age", A, "==", 1 / lam, source="The model.")
    case = Derivation("case", extends=base)
    case.define("double", lam, 2 * mu)
    special = case.claim("special", A, "==", 1 / (2 * mu), using=age)
    assert status(special) == "proved"
    with pytest.raises(InputError, match="other definitions"):
        result(Derivation("other", given=base.given).claim("tie", lam, "==", 2 * mu, using=[age, special]))


def test_an_extension_may_say_what_an_arbitrary_function_is():
    base = Derivation("base", given=lam > 0, model=[A])
    age = base.premise("age", A, "==", f(lam), source="The model.")
    steady = base.claim("steady", Limit(f(x), x, 1, "-"), "==", f(1))
    case = Derivation("case", extends=base)
    case.define("f", f(x), sp.floor(x) / x)
    assert status(case.claim("value", A * lam, "==", sp.floor(lam), using=age)) == "proved"
    with pytest.raises(InputError, match="smooth"):
        result(case.claim("jump", 0, "==", 1, using=steady))


@pytest.mark.parametrize("model", [[], [Y]])
def test_a_random_definition_needs_no_citing(model):
    d = Derivation("d", model=model)
    d.define("shifted", Y, X + 1)
    assert status(d.claim("mean", E(Y), "==", E(X) + 1)) == "proved"
    assert status(d.claim("slip", E(Y), "==", E(X))) == "refuted"


def test_independence_of_a_defined_variable_is_not_that_of_its_parts():
    d = Derivation("d", given=Independent(Y, S))
    d.define("capped", Y, sp.Min(X, 2))
    product = d.claim("product", E(Y * S), "==", E(Y) * E(S))
    assert status(product) == "proved"
    assert not result(d.claim("parts", E(X * S), "==", E(X) * E(S))).verdict
    assert not result(Derivation("e").claim("away", E(Y * S), "==", E(Y) * E(S), using=product)).verdict


def test_independence_that_one_step_adds_is_never_dropped():
    d = Derivation("d", model=[A])
    G = Geometric("G", Rational(1, 2))
    mean = d.premise("mean", A, "==", E(G * S), source="The model.")
    apart = d.claim("apart", A, "==", 2 * E(S), given=Independent(G, S), using=mean)
    assert status(apart) == "proved"
    assert not result(d.claim("again", A, "==", 2 * E(S), using=apart)).verdict


def test_a_models_own_independence_travels_unseen():
    G = Geometric("G", Rational(1, 2))
    d = Derivation("d", given=Independent(G, S), model=[A])
    mean = d.premise("mean", A, "==", E(G * S), source="The model.")
    apart = d.claim("apart", A, "==", 2 * E(S), using=mean)
    e = Derivation("e", model=[A])
    again = e.claim("again", A, "==", 2 * E(S), using=apart)
    assert status(again) == "proved"
    assert not result(e.claim("same", A, "==", 2 * E(G), using=again.where({S: G}))).verdict


def test_the_range_of_a_cited_law_has_to_be_met():
    mean = Derivation("d").claim("mean", E(Geometric("G", p)), "==", 1 / p)
    assert status(Derivation("e").claim("small", p, "<=", 1, using=mean)) == "refuted"


def test_a_refuted_step_is_no_theorem_to_instantiate():
    d = Derivation("d")
    wrong = d.claim("wrong", E(X * S), "==", E(X) * E(S))
    found = result(d.claim("worse", E(X**2), "==", E(X) ** 2, using=wrong.where({S: X})))
    assert found.status == "undecided" and "wrong is not proved" in found.verdict.reason


def test_does_not_follow_has_values_that_meet_every_step_used():
    d = Derivation("d", given=lam > 0, model=[A])
    bound = d.premise("bound", A, ">=", 1 / lam, source="The model.")
    found = result(d.claim("more", A, ">=", 2 / lam, using=bound))
    values = dict(found.verdict.witness.values)
    assert found.does_not_follow and 1 / values[lam] <= values[A] < 2 / values[lam]


def test_a_witness_takes_a_function_from_the_step_that_gives_it():
    d = Derivation("d")
    square = d.premise("square", f(x), "==", x**2, for_all=x, source="The model.")
    assert status(d.claim("five", f(2), "==", 5, using=square)) == "refuted"


def test_a_witness_meets_a_hypothesis_on_a_quantity():
    d, age = queue()
    found = result(d.claim("small", lam, "<", Rational(1, 100), given=A > 5, using=age))
    assert found.status == "refuted" and dict(found.verdict.witness.values)[lam] < Rational(1, 5)
    assert status(d.claim("true", lam, "<", Rational(1, 5), given=A > 5, using=age)) == "proved"
    assert not result(d.claim("dropped", lam, "<", Rational(1, 5), using="true")).verdict


def test_a_table_is_cited_under_its_own_hypotheses():
    model = AgeModel(time="continuous", ages=["x"], given=[lam > 0], transitions=[(0, 0, lam, [0])])
    d = Derivation("t", given=mu > 0)
    d.define("rate", lam, 2 * mu)
    age, _ = model.add_to(d, "t")
    assert status(d.claim("slope", Derivative(age.lhs, mu), "==", -1 / (2 * mu**2), using=age)) == "proved"
    assert status(d.claim("flat", Derivative(age.lhs, mu), "==", 0)) == "undecided"


def test_nested_substitutions_are_not_guessed_at():
    assert prove(Subs(Subs(x, x, z), z, 2), "==", z).status == "undecided"
    assert prove(Subs(x - z, (x, z), (1, 2)), "==", -1).status == "proved"


@pytest.mark.parametrize(
    "name", [sp.Symbol("w", complex=True), sp.Symbol("w", infinite=True), sp.Function("w", complex=True)(x)]
)
def test_a_declaration_beyond_the_reals_is_refused(name):
    with pytest.raises(InputError, match="real numbers"):
        prove(name**2, ">=", 0)


def test_a_proof_names_the_moments_that_it_uses():
    assert prove(E(S**2), ">=", E(S) ** 2).assumptions == ("E[S] is finite", "E[S^2] is finite")
    assert prove(pgf(S, z), "<=", 1, given=[z > 0, z < 1]).assumptions == ()


def test_a_foreign_object_or_a_fault_stops_one_step_only(monkeypatch):
    import sympy.stats

    from symaoi.search import sums

    monkeypatch.setattr(sums, "_summed", lambda *_: 1 / 0)
    d, errors = Derivation("d", given=n >= 0), []
    d.define("foreign", x, sympy.stats.Normal("N", 0, 1) + 1)
    d.claim("fault", Sum(k**7, (k, 1, n)), ">=", 0)
    d.claim("after", z + z, "==", 2 * z)
    fault, after = Runner([d]).run(errors=errors).results
    assert "does not read" in str(errors[0]) and after.status == "proved"
    assert fault.status == "undecided" and "ZeroDivisionError" in fault.verdict.reason


def test_the_cross_check_catches_a_broken_rule(monkeypatch):
    from symaoi.kernel import sums

    honest = sums.series
    monkeypatch.setattr(sums, "series", lambda *args: (*honest(*args)[:3], honest(*args)[3] + 1))
    y = sp.Symbol("y_broken")  # No other test may find this proof in a cache.
    verdict = prove(Sum(y**k / sp.factorial(k), (k, 0, sp.oo)), "==", sp.exp(y) + 1, given=y > 0)
    assert verdict.status == "undecided" and "cross-check" in verdict.reason and "bug report" in verdict.reason
    assert prove(Sum(q**k, (k, 0, sp.oo)), "==", 1 / (1 - q), given=[q > 0, q < 1]).as_json()["points"] >= 1


def assume(d, id, lhs, rhs, **options):
    return d.premise(id, lhs, "==", rhs, source="The model.", **options)


def test_a_premise_ties_its_name_only_where_it_holds():
    d = Derivation("d", given=lam > 0)
    light = assume(d, "light", A, lam, given=lam < 1)
    assert status(d.claim("inside", Derivative(A, lam), "==", 1, using=light, given=lam < 1)) == "proved"
    assert status(d.claim("outside", Derivative(A, lam), "==", 1, using=light, given=lam > 2)) == "undecided"
    assert status(d.claim("there", Subs(A, lam, 3), "==", 3, using=light)) == "undecided"


@pytest.mark.parametrize(
    ("lhs", "rhs", "moving"),
    [
        (A * lam, pgf(S, 1 - lam), A),
        (2 * A, E(Geometric("G", lam)), A),
        (E(T), E(Geometric("G", lam)) + 1, E(T)),
        (A * mu, lam, A),
        (A, sp.Max(lam, Rational(1, 4)), A),
    ],
)
def test_what_an_equation_determines_is_not_held_still(lhs, rhs, moving):
    d = Derivation("d", given=[lam > 0, lam < 1])
    assert status(d.claim("given", Derivative(moving, lam), "==", 0, given=Eq(lhs, rhs))) != "proved"
    assert status(d.claim("cited", Derivative(moving, lam), "==", 0, using=assume(d, "tie", lhs, rhs))) != "proved"


def test_a_second_equation_for_one_name_determines_another():
    d = Derivation("d", given=RATES)
    cited = [assume(d, "length", A, lam / (mu - lam)), assume(d, "little", A, lam * B)]
    assume(d, "wait", x, B - 1 / mu)
    assert status(d.claim("flat", Derivative(B, lam), "==", 0, using=cited)) == "undecided"
    assert status(d.claim("length-slope", Derivative(A, lam), "==", mu / (mu - lam) ** 2, using=cited)) == "proved"


def test_what_depends_on_a_defined_name_moves_with_it():
    d = loaded()
    age = assume(d, "age", A, 1 / (1 - rho))
    assert status(d.claim("flat", Derivative(A, rho), "==", 0, using=age)) == "undecided"
    assert status(d.claim("slope", Derivative(A, rho), "==", 1 / (1 - rho) ** 2, using=age)) != "refuted"


@pytest.mark.parametrize("little", [(lam * A, B), (B, lam * A), (lam * A - B, 0)])
def test_a_name_that_the_premises_determine_is_a_quantity_though_not_listed(little):
    d, age = queue(rhs=1 / (mu - lam))
    cited = [age, assume(d, "little", *little)]
    assert status(d.claim("slope", Derivative(B, lam), "==", mu / (mu - lam) ** 2, using=cited)) == "proved"
    assert status(d.claim("flat", Derivative(B, lam), "==", 0, using=cited)) == "refuted"


def test_a_quantity_depends_on_what_its_function_is_made_of():
    base, age = queue(rhs=f(lam))
    one, two = Derivation("one", extends=base), Derivation("two", extends=base)
    one.define("f", f(x), 1 / x + q)
    two.define("f", f(x), 2 / x)
    first = one.claim("value", A, "==", 1 / lam + q, using=age)
    assert status(first) == "proved"
    assert status(one.claim("flat", Derivative(A, q), "==", 0, using=age)) != "proved"
    with pytest.raises(InputError, match="two different systems"):
        result(two.claim("same", A, "==", 1 / lam + q, using=first))
    d, age = queue(rhs=f(lam))
    cited = [age, assume(d, "f", f(x), q * x, for_all=x)]
    assert status(d.claim("slope", Derivative(A, q), "==", 0, using=cited)) == "refuted"


def test_a_table_depends_on_what_its_rates_are_made_of():
    d = Derivation("d", given=[lam > 0, mu > 0])
    d.define("f", f(x), x * mu)
    table = AgeModel(time="continuous", ages=["x"], given=[f(lam) > 0], transitions=[(0, 0, f(lam), [0])])
    age, _ = table.add_to(d, "a")
    assert status(d.claim("slope", Derivative(age.lhs, mu), "==", -1 / (lam * mu**2), using=age)) == "proved"


@pytest.mark.parametrize(("lhs", "quantity"), [(E(T) - 1, E(T)), (A * lam**2, A)])
def test_an_equation_for_all_values_makes_its_quantity_depend_on_them(lhs, quantity):
    d = Derivation("d", model=[A, T])
    cited = assume(d, "law", lhs, 1 / lam, for_all=lam, given=lam > 0)
    assert status(d.claim("flat", Derivative(quantity, lam), "==", 0, given=lam > 0, using=cited)) != "proved"


def test_a_premise_at_one_argument_leaves_a_general_one_general():
    d = Derivation("d", given=[rho > 0, rho < 1], model=[f])
    root = d.premise("here", f(z), ">", 2, source="At one z.")
    cited = assume(d, "all", f(z) * (1 - rho * z), 3, for_all=z, given=z <= 1)
    value = d.claim("value", f(z), "==", 3 / (1 - rho * z), given=z <= 1, using=cited)
    assert status(d.claim("one", f(1), "==", 3 / (1 - rho), using=value)) == "proved"
    above = d.claim("above", f(z), ">", 1, using=root)
    assert status(d.claim("elsewhere", f(-9), ">", 1, using=above)) != "proved"


def test_a_definition_assumes_nothing():
    d = Derivation("d", model=[A])
    cited = d.define("age", A, 1 / (mu - lam))
    assert status(d.claim("apart", (mu - lam) ** 2, ">", 0, using=cited)) != "proved"
    gap = sp.Symbol("w", positive=True)
    d.define("gap", gap, mu - lam, given=mu > lam)
    assert status(d.claim("anywhere", sp.Abs(gap), "==", mu - lam)) in ("undecided", "tested")
    assert status(d.claim("stable", sp.Abs(gap), "==", mu - lam, given=mu > lam)) == "proved"
    with pytest.raises(InputError, match="only a plain symbol"):
        d.define("mean", f(S), E(S))


@pytest.mark.parametrize("claim", ["E[A X] = 1/p^2", r"\frac{d}{dp} E[A] = 0"])
def test_a_constant_that_is_read_as_random_gets_no_verdict(cli, tmp_path, claim):
    paper = tmp_path / "paper.tex"
    paper.write_text(
        "% symaoi: geometric X: p\n% symaoi: given 0 < p < 1\n% symaoi: model A\n% symaoi: premise\n"
        "\\begin{equation} A = 1/p \\end{equation}\n% symaoi: from (1)\n"
        "\\begin{equation} " + claim + " \\end{equation}\n"
    )
    assert "A is random here, and a constant elsewhere" in cli("check", paper).out


def test_a_witness_says_that_two_variables_are_one():
    verdict = prove(E(S * T), "==", E(S) * E(T))
    assert verdict.as_json()["witness"]["values"] == {"S": "pmf:1=1/2,2=1/2", "T": "S"}
    assert "T = S " in str(verdict)


def test_nothing_is_refuted_from_a_formula_that_was_not_found():
    d, age = queue(A * sp.exp(A), lam * sp.exp(lam))
    assert status(d.claim("value", A, "==", lam, using=d.solve("solved", A, age))) == "undecided"


def test_the_argument_of_an_unrelated_function_does_not_undo_a_where():
    d = Derivation("d", given=[lam > 0, mu > 0], model=[A])
    d.define("f", f(lam), 2 * mu)
    value = d.claim("value", A, "==", 2 * lam * mu, using=d.define("age", A, lam * f(1)))
    assert status(d.claim("special", A, "==", mu**2, using=value.where({lam: mu / 2}))) == "proved"


def test_no_witness_chooses_a_name_whose_equation_was_not_read(cli, tmp_path):
    paper = tmp_path / "paper.tex"
    paper.write_text(
        "% symaoi: model A\n\\begin{equation} b \\triangleq \\oint x \\end{equation}\n% symaoi: premise\n"
        "\\begin{equation} A = b + 1 \\end{equation}\n% symaoi: from (2)\n\\begin{equation} A = 2 \\end{equation}\n"
    )
    assert "the equation that gives b was not read" in cli("check", paper).out


def test_a_result_tells_whether_it_is_hedged():
    d = Derivation("d", given=RATES)
    right, wrong = d.claim("right", lam + lam, "==", 2 * lam), d.claim("wrong", lam + lam, "==", lam)
    assert (result(right).is_hedged, result(wrong).is_hedged) == (False, True)
