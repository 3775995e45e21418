"""The reader takes what the page shows, or says that it cannot."""

import json

import pytest
import sympy as sp

from symaoi import E, RandomVariable, pgf
from symaoi.kernel import door
from symaoi.notation import latex, plain
from symaoi.search.written import form
from symaoi.tex.formulas import claims
from symaoi.tex.formulas.vocabulary import Vocabulary


def status(cli, tex, given=()):
    done = cli("prove", "--json", *(f"--given={each}" for each in given), "--", tex)
    return "error" if done.code == 2 else json.loads(done.out)["status"]


def meaning(tex, words=None):
    (value,) = claims.read(tex, vocabulary=words)[0].values
    return form(door.value(value), {})


@pytest.fixture
def check(cli, tmp_path):
    """The status of each step of a paper, by its id."""

    def run(*lines):
        (tmp_path / "paper.tex").write_text("\n".join(lines))
        done = cli("check", "paper.tex", "--json")
        return {step["id"]: step["status"] for step in json.loads(done.out)["steps"]} if done.out else done.err

    return run


def equation(text):
    return rf"\begin{{equation}} {text} \end{{equation}}"


WRAPPERS = [
    "{@}", "{{@}}", r"\textcolor{red}{@}", r"\textcolor[rgb]{1,0,0}{@}", r"{\color{blue} @}", r"\boxed{@}",
    r"\mbox{$@$}", r"\hl{$@$}", r"\colorbox{yellow}{$@$}", r"\fcolorbox{red}{white}{$@$}", r"\added[id=A]{@}",
    r"\replaced{@}{7}", r"\DIFdel{+7}\DIFadd{@}", r"\deleted{7}@", r"\mathop{@}", r"\ensuremath{@}", r"\smash{@}",
    r"\newcommand{\rev}[1]{{\color{red}#1}}\rev{@}", r"\def\m{{@}}\m ",
]  # fmt: skip
PLACES = [
    ("a @", "+1"), ("a @", "-b"), ("@^2", "ab"), ("@^2", "a+b"), ("@c", "a+b"), ("-@", "a+b"), ("0.2@", "5"),
    ("2@", "3"), (r"\sum_{k=1}^3 @", "k+b"), ("a/@", "b+c"), ("@!", "2n"), (r"\ln @", "a+b"), ("x_{@}", "1"),
    (r"\frac{@}{2}", "a+b"), ("@ b)^2", "(a +"), (r"\sqrt[3]{@}c", "a+b"), ("@^2", r"\sum_{k=1}^3 k"),
]  # fmt: skip


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_what_prints_no_brackets_groups_nothing(wrapper):
    for place, part in PLACES:
        assert meaning(place.replace("@", wrapper.replace("@", part))) == meaning(place.replace("@", part)), place


@pytest.mark.parametrize(
    ("tex", "same"),
    [
        (r"1{,}000 x", "1000x"), (r"1\,000\,000", "1000000"), (r"a \phantom{+1} + b", "a+b"),
        (r"x^\boxed{a+b}", "x^{a+b}"), (r"\def\n{10}\frac\n2", "5"), (r"\def\s{a+b}\sqrt\s", r"\sqrt{a+b}"),
        (r"{a+b \over c}d", "(a+b)d/c"), (r"\frac 1 2 x", "x/2"), (r"\mathbb{E}X^2", "E[X^2]"),
        (r"\mathbb{E}{\left[X\right]}^2", "(E[X])^2"), ("E(X)^2", "(E[X])^2"), (r"a \mathbin{+} b", "a+b"),
        (r"\mu^{-1}(1-p)", r"(1-p)/\mu"),
        (r"\ifmmode a \else b \fi", "a"), (r"\ifnum1>0 a \else b \fi", "a"),
        (r"a \hspace{1cm} + b", "a+b"), (r"a \; b \, c", "abc"),
    ],
)  # fmt: skip
def test_read_as_printed(tex, same):
    assert meaning(tex) == meaning(same)


@pytest.mark.parametrize(
    "tex",
    [
        "E(X - E[X])^2", r"E[X - \mu]^2", "E(XY)^2", "E(X - a)(1 + a)", "E X^2", "E|X|", r"\mathbb{E}XY",
        r"\mathbb{E}^{\pi}[X]", "f^{-1}(x)", r"\log^{-1} x", r"\log^{(2)} x", "1,000 x = x", "x = 0,5", "0{,}5",
        r"\max(1,000, x)", r"2\,3^k", "{x^2}^3", "x^2{3}", r"2\,{}^nC_k", r"a \cancel{+1}", r"a \sout{b}",
        r"a \textcolor{white}{+1}", r"\mathbf{ab}^2", r"a \mathbf{+1}", r"a \mbox{+1}", "Cov(x, y)", r"2{\frac12}",
        r"\sum_{k=1}^n k^{(2)}", r"\min_{x, y} (x - y)^2", "ln x", "max_k a", "0.333... = 1/3", r"\sum_{i=1}^2 x_{min}",
        r"\ifdim1pt>0pt a \else b \fi", r"a = b \quad c",
        r"E[(\sum_{i=1}^2 i X_i)^2]", r"x = 1 \quad -1 < x < 2", r"\begin{align} 1 &= 1 \quad \text{for } x > 0 \\ &= 0 \end{align}",
    ],
)  # fmt: skip
def test_refused(cli, tex):
    assert status(cli, tex) == "error"


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"\begin{align} |x| &= x, & x &\ge 0 \\ |x| &= -x, & x &< 0 \end{align}", "proved"),
        (r"\begin{align} |x| &= x & x &\ge -1 \end{align}", "refuted"),
        (r"x^2 \ge x \hspace{1cm} x \ge 1", "proved"),
        (r"x^2 \ge x ~~~ x \ge 1", "proved"),
        (r"x^2 \ge x, \quad 2x > 2", "undecided"),
        (r"x^2 = x, \quad x = 1", "undecided"),
        (r"x > 1 \Rightarrow x^2 > x", "proved"),
        (r"\begin{align} |x| &= x, \\ x &\ge 0 \end{align}", "undecided"),
        (r"x + x = 2x, \quad x x = 2x", "refuted"),
        ("f^2(x) = f(f(x))", "undecided"),
        (r"\sum_{k=1}^2 k + k = 6", "undecided"),
        (r"\sum_{i=1}^2 \sum_{j=1}^2 p_{ij} = p_{1,1} + p_{1,2} + p_{2,1} + p_{2,2}", "proved"),
        (r"\begin{align} ab &= a \\ &\hspace{2cm} b \end{align}", "proved"),
        (r"a_n = a_j, \quad j = n", "proved"),
        (r"\begin{gather} a + b = a \\ + b \end{gather}", "proved"),
    ],
)
def test_a_condition_is_not_taken_for_a_claim(cli, tex, expected):
    assert status(cli, tex) == expected


@pytest.mark.parametrize(
    "rest",
    [r", \\ &\quad + p", r". \\ &\quad - p", r", + p", r"\quad p", r"\quad \text{as } p \to 0", ",5", r"\quad \pm 1"],
)
def test_no_verdict_on_a_formula_cut_short(check, rest):
    assert check(rf"\begin{{align}} p + p &= 2p {rest} \end{{align}}") == {}


@pytest.mark.parametrize(
    "given",
    [
        [r"S \in \mathbb{R}^+"], [r"S \in \mathbb{R}"], [r"S \in [0, \infty)"], ["0 < S < 1"], [r"0 \le S \le 1"],
        ["S > 0"], [r"S \ge -2"], [r"S \ge 1/2"], ["|S| < 3"], ["S > 0", "independent S, X"],
    ],
)  # fmt: skip
def test_a_range_is_not_overridden(cli, check, given):
    assert status(cli, r"E[S^2] \ge E[S]", given) in ("refuted", "undecided")
    lines = [f"% symaoi: {'given ' * (not each.startswith('indep'))}{each}" for each in given]
    assert check(*lines, "% symaoi: claim", equation(r"E[S^2] \ge E[S]"))["eq1"] in ("refuted", "undecided")


@pytest.mark.parametrize(
    ("tex", "given", "expected"),
    [
        (r"E[S^2] \ge E[S]", ["real S"], "refuted"),
        (r"E[S^2] \ge E[S]", ["random S", "S > 0"], "proved"),
        (r"E[S^2] \ge E[S]", ["random S", r"S \in \mathbb{R}^+"], "error"),
        (r"E[XY] \ge 1", [r"X \ge 0", "independent X, Y"], "refuted"),
        (r"n^2 \ge n", ["real n", r"n \in \mathbb{N}"], "error"),
        (r"E[X] \ge 2 + 0 \cdot E[W]", ["define W = X-1"], "refuted"),
        (r"E[W] \ge 1", ["define W = X-1"], "refuted"),
        (r"E[W^2] = E[W]^2", ["define W = X-1"], "refuted"),
        ("E[W] = E[X] - 1", ["define W = X-1"], "proved"),
        (r"\lfloor n/2 \rfloor = n/2", ["integer n, m", "define m = n/2"], "refuted"),
        (r"\rho\mu = \lambda", [r"define \rho = \lambda/\mu", r"\mu > 0"], "proved"),
        ("e > 2", ["e > 0"], "error"),
        ("x_1 + x_2 > 0", ["x_i > 0"], "proved"),
        (r"E[S] \ge 1", ["P(S > 0) = 1"], "conditional"),
        ("f(2) = 4", ["define f(x) = x^2"], "proved"),
    ],
)
def test_declarations_hold(cli, tex, given, expected):
    assert status(cli, tex, given) == expected


def test_a_real_is_not_taken_as_an_integer(cli):
    assert status(cli, r"x^2 + 0 \cdot x! \ge x", [r"x \in \mathbb{R}^+"]) not in ("proved", "conditional")


RULE = equation(r"q_{k+1} = \rho q_k, \quad k \ge 0")


def test_a_rule_holds_for_every_index(check):
    found = check("% symaoi: given 0 < \\rho < 1", RULE, "% symaoi: from (1)", equation(r"q_7 = \rho q_6"))
    assert found == {"eq1": "assumed", "eq2": "proved"}


def test_a_closed_form_of_a_sequence_is_not_refuted(check):
    found = check(r"% symaoi: given 0 < \rho < 1, n \ge 0", RULE, "% symaoi: from (1)", equation(r"q_n = \rho^n q_0"))
    assert found["eq2"] != "refuted"


def test_a_term_beside_a_sequence_moves_with_it(check):
    rule = equation(r"q_{k+1} = q_k + a_k, \quad k \ge 0")
    right, wrong = equation("q_2 = q_0 + a_0 + a_1"), equation("q_2 - q_1 = q_1 - q_0")
    found = check(rule, "% symaoi: from (1)", right, "% symaoi: from (1)", wrong)
    assert found["eq2"] == "proved" != found["eq3"]


def test_labels_and_single_terms_stay_names(check):
    total, first, rest = r"\sum_{k=0}^\infty \pi_k = 1", r"\pi_0 = 1 - \rho", r"1 - \pi_0 = \rho"
    slip = r"(\lambda_1 + T_n)^2 = \lambda_1^2 + T_n^2"
    found = check(*map(equation, (total, first, rest, slip)))
    assert list(found.values()) == ["assumed", "defined", "proved", "refuted"]


def test_a_defined_term_is_a_term(check):
    found = check("% symaoi: define q_0 = 1", RULE, "% symaoi: from (1)", equation(r"q_1 + q_0 = \rho q_0 + 1"))
    assert found["eq2"] not in ("refuted", "assumed")


@pytest.mark.parametrize(
    ("printed", "options", "expected"),
    [
        (r"|p| = p, \quad p \ge 0", [], "same"),
        (r"|p| = p, \quad p > 1", [], "same"),
        (r"|p| = p, \quad p < 5", [], "same"),
        (r"|p| = p \textcolor{red}{+1}", [], "differs"),
        (r"|p| = p, \quad p < 0", [], "differs"),
        (r"|p| = p, \quad p > -1", [], "differs"),
        ("= p", [], "same"),
        ("= p", ["--strict"], "partly"),
    ],
)
@pytest.mark.parametrize("declared", ["given=p >= 0", ""])
def test_a_paper_against_its_step(cli, write, tmp_path, printed, options, expected, declared):
    symbol = "" if declared else 'p = sp.Symbol("p", nonnegative=True)\n'
    write(f'{symbol}d = Derivation("d")\nd.claim("a", sp.Abs(p, evaluate=False), "==", p, equation=1, {declared})\n')
    (tmp_path / "a.tex").write_text(equation(printed))
    done = cli("check", "--paper", "a.tex", "--json", *options)
    assert (json.loads(done.out)["displays"][0]["status"], done.code) == (expected, expected != "same")


k, x, z = sp.Symbol("k", integer=True), sp.Symbol("x"), sp.Symbol("z")


@pytest.mark.parametrize(
    ("a", "b"),
    [
        sp.symbols("lam lambda"), sp.symbols("x1 x_1"), (x, sp.Dummy("x")), (sp.Dummy("x"), sp.Dummy("x")),
        (x, sp.Symbol("x", positive=True)), (RandomVariable("S"), sp.Symbol("S")), (sp.Symbol("e"), sp.E),
        (sp.Symbol("pi"), sp.pi), (sp.IndexedBase("a")[1], sp.Symbol("a_1")),
        (sp.Function("lam")(x), sp.Function("lambda")(x)), (pgf(RandomVariable("S"), z), sp.Function("L_S")(z)),
    ],
    ids=str,
)  # fmt: skip
@pytest.mark.parametrize("printer", [latex, plain])
def test_distinct_things_print_apart(printer, a, b):
    left, right = printer(sp.Lt(a, b, evaluate=False)).replace("{", "").replace("}", "").replace(">", "<").split(" < ")
    assert left != right


def test_names_are_the_same_throughout_a_step():
    a, b = sp.symbols("lam lambda")
    assert [latex.among([a, b])(each) for each in (a, b)] == [r"\lambda", r"\lambda'"]
    assert (plain(b, among=[a]), plain(b)) == ("λ'", "λ")


def test_a_bound_variable_prints_apart_from_a_free_one():
    assert plain(k * sp.Sum(k**2, (k, 1, k))) == "k sum(k' = 1..k) (k')²"
    assert plain(sp.Sum(k, (k, 1, 3)) + sp.Sum(k**2, (k, 1, 3))).count("'") == 0


@pytest.mark.parametrize(
    "value",
    [
        sp.Sum((d := sp.Dummy("k", integer=True)) * k, (d, 1, k)),
        sp.Sum(sp.Sum(d * k**2, (d, 1, k)), (k, 1, 3)),
        sp.Integral((d := sp.Dummy("x")) * x, (d, 0, x)),
        sp.Limit(d + x, d, 1, "+"),
        z + sp.Subs(z + x, z, 1),
        E(RandomVariable("S") - x) ** 2,
    ],
    ids=str,
)
def test_it_reads_back(value):
    assert meaning(latex(value), Vocabulary.of([k, x, z, RandomVariable("S")])) == form(door.value(value), {})


def test_brackets_where_the_reach_is_unclear():
    assert latex(sp.Subs(z + x, z, 1)) == r"\left. (x + z) \right|_{z = 1}"
    assert plain(sp.exp(x**2)) == "e^(x²)"
    assert plain(sp.Derivative(x**3, x) / x) == "(d/dx x³)/x"


def test_a_flush_row_that_opens_with_a_minus_is_not_glued_on(check):
    found = check(r"\begin{align} &(a+b)^2 = a^2 + 2ab + b^2 \\ &-2ab = a^2 + b^2 - (a+b)^2 \end{align}")
    assert "refuted" not in found.values()
