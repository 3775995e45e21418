"""Exact ages, tails and quantiles: against known values, the simulator, tables, and one method against another."""

import json
from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from claim_cases import rows
from flint import fmpq

from symaoi import AgeModel, InputError, Root
from symaoi.ages import Simulation, Tails, ages, best_rate, distribution, figures
from symaoi.ages.optimum import at_rate
from symaoi.derivation import Runner, load
from symaoi.derivation.loading import bundled
from symaoi.inversion import Distribution
from symaoi.inversion.expansion import Expansion
from symaoi.inversion.fourier import Fourier
from symaoi.queues import Queue, simulate

DISCIPLINES = ("fcfs", "lcfs", "blocking", "replace")
s = sp.Symbol("s")


def age(cli, command):
    queue, arrivals, service, *rest = command.split()
    return cli("age", queue, "--arrivals", arrivals, "--service", service, *rest)


@pytest.mark.parametrize("row", rows("more-ages"), ids=lambda row: " ".join(map(str, list(row.values())[:3])))
def test_known_values(cli, row):
    tail = f"--tail {row['at']}" if "at" in row else ""
    found = json.loads(age(cli, f"{row['queue']} {row['arrivals']} {row['service']} {tail} --json").out)
    assert found["exact"]
    for name in {"peak", "average", "tail"} & set(row):
        if "." in row[name]:
            assert float(sp.sympify(found[name])) == pytest.approx(float(row[name]), abs=1e-10)
        else:
            assert Fraction(found[name]) == Fraction(row[name])


@pytest.mark.parametrize("discipline", DISCIPLINES)
@pytest.mark.parametrize(
    ("arrivals", "service", "convention"),
    [
        ("exp:1/2", "erlang:3,4", "slot-start"),
        ("exp:1/2", "det:1", "slot-start"),
        ("exp:1/2", "gamma:1.37,1.5", "slot-start"),
        ("erlang:1,1/2", "pmf:0=1/4,0.3=1/4,2=1/2", "slot-start"),
        ("exp:1/2", "continuous-uniform:0,2", "slot-start"),
        ("geo:0.2", "geo:3/4", "slot-start"),
        ("geo:0.2", "det:3", "slot-end"),
        ("geo:0.1", "uniform:1,12", "sawtooth"),
    ],
)
def test_formulas_agree_with_the_simulator(discipline, arrivals, service, convention):
    queue = Queue(discipline, arrivals, service)
    means, law = ages(queue, convention), distribution(queue, convention)
    run = simulate(queue, slots=300_000, level=0.9999, convention=convention, tails=[4.5], quantiles=[0.6])
    assert run.peak.covers(float(means.peak)) and run.average.covers(float(means.average))
    tail, quantile = law.tail(4.5), law.quantile(0.6)
    assert tail.rigorous and run.tails[0].covers(float(tail)) and run.tails[0].high - run.tails[0].low < 0.04
    assert quantile.rigorous and run.quantiles[0].covers(float(quantile))


@pytest.mark.parametrize(
    "queue",
    [
        *(f"{each} {law} exp:1" for each in ("fcfs", "lcfs") for law in ("erlang:2,1", "gamma:1/3,1/5", "geo:1/2")),
        "fcfs continuous-uniform:0,3 exp:1",
        "fcfs pmf:0=1/2,5=1/2 exp:1",
        "fcfs det:2 geo:3/4",
        "fcfs uniform:1,30 geo:0.1",
        "fcfs uniform:1,3 det:1",
        "replace det:1 pmf:1=1/3,3=2/3",
        "blocking geo:1 uniform:1,4",
        *(f"lcfs at-will:3/2 {law}" for law in ("exp:1", "erlang:2,3", "continuous-uniform:0,2", "pmf:0=1/2,2=1/2")),
    ],
)
def test_ages_of_other_arrivals_agree_with_the_simulator(queue):
    queue = Queue(*queue.split())
    means, run = ages(queue), simulate(queue, slots=300_000, level=0.9999)
    assert run.peak.covers(float(means.peak)) and run.average.covers(float(means.average))


@pytest.mark.parametrize("laws", ["det:3/2 exp:1", "gamma:1/2,1 exp:2", "uniform:1,20 geo:1/3", "det:3 det:1"])
def test_tails_under_preemption_with_any_arrivals(laws):
    queue = Queue("lcfs", *laws.split())
    law, run = distribution(queue), simulate(queue, slots=300_000, level=0.9999, tails=[2], quantiles=[0.8])
    assert run.tails[0].covers(float(law.tail(2))) and run.quantiles[0].covers(float(law.quantile(0.8)))


@pytest.mark.parametrize(
    ("queue", "values"),
    [
        ("fcfs exp:a gamma:b,c", "a=1/2 b=3/2 c=2"),
        ("replace exp:mu det:lambda", "mu=2 lambda=1/3"),
        ("blocking geo:a uniform:1,n", "a=1/5 n=4"),
        ("replace geo:a geo:b", "a=1/5 b=1/3"),
        ("fcfs det:x exp:sigma", "x=2 sigma=1"),
        ("fcfs det:3 geo:a", "a=1/2"),
    ],
)
def test_closed_forms_agree_with_numbers(queue, values):
    general = Queue(*queue.split())
    numbers = {name: sp.Rational(value) for name, value in (pair.split("=") for pair in values.split())}
    closed, exact = ages(general), ages(Queue(general.discipline, *(law.at(numbers) for law in general.laws)))
    for name in ("peak", "average"):
        value = getattr(closed, name).subs({each: numbers[each.name] for each in general.symbols})
        value = value.replace(Root, lambda body, x, *_: sp.nsolve(body, x, 0))
        assert float(value) == pytest.approx(float(getattr(exact, name)), rel=1e-12)


@pytest.mark.parametrize("discipline", DISCIPLINES)
@pytest.mark.parametrize("kind", ["exp", "geo"])
def test_a_tail_in_symbols_agrees_with_numbers(discipline, kind):
    closed = distribution(Queue(discipline, f"{kind}:s", f"{kind}:z")).tail(3).value
    numbers = {each: sp.Rational(1, 5 if each.name == "s" else 2) for each in closed.free_symbols}
    exact = distribution(Queue(discipline, f"{kind}:1/5", f"{kind}:1/2")).tail(3).value
    assert sp.expand(closed.subs(numbers) - exact) == 0


def test_the_bound_on_a_root_holds():
    found = ages(Queue("fcfs", "det:2", "exp:1"))
    with mpmath.workdps(40):
        peak = 2 + 1 / (1 + mpmath.lambertw(-2 * mpmath.exp(-2)) / 2)
        assert 0 < abs(mpmath.mpf(str(found.peak)) - peak) <= found.error <= 1e-14


def test_the_series_at_infinity_encloses_known_inverses():
    with mpmath.workdps(40):
        for transform, exact in [
            ((1 - 2 * sp.sqrt(2) * (s + 2) ** sp.Rational(-3, 2)) / s, mpmath.gammainc(1.5, 7, regularized=True)),
            (1 / (s + sp.exp(-s)), sum((-1) ** k * mpmath.mpf(3.5 - k) ** k / mpmath.factorial(k) for k in range(4))),
        ]:
            ball = Expansion(transform, s, fmpq(4)).enclosure(fmpq(7, 2))
            assert ball.rad() < 1e-20 and abs(mpmath.mpf(ball.mid().str(35, radius=False)) - exact) <= float(ball.rad())


@pytest.mark.parametrize("discipline", DISCIPLINES)
@pytest.mark.parametrize("service", ["det:1", "gamma:1/2,1", "erlang:4,5"])
def test_the_fourier_series_is_within_its_estimate(discipline, service):
    law = distribution(Queue(discipline, "exp:1/2", service))
    for time in (2, 5):  # With det:1 the density jumps at 2.
        ball = Fourier((1 - law.transform) / law.point, law.point).enclosure(fmpq(time))
        assert ball.rad() < 1e-4 and ball.contains(float(law.tail(time)))


@pytest.mark.parametrize("at", ["1e4", "1e9", "1e15"])
def test_rounding_does_not_spoil_a_tail_far_out(at):
    found = distribution(Queue("fcfs", "exp:1/2", "det:1")).tail(at)
    assert abs(found.value) <= found.error <= 1e-9


def test_an_error_that_is_only_estimated_says_so(cli):
    assert "(estimated error 1e-09)" in age(cli, "fcfs exp:0.001 det:1 --tail 9000").out


def test_a_far_tail_in_slots_agrees_with_its_closed_form():
    found = distribution(Queue("lcfs", "geo:1/1000", "det:1")).tail(30_000)
    assert 0 < found.error < 1e-25
    assert abs(sp.Rational(str(found.value)) - sp.Rational(999, 1000) ** 30_000) <= found.error


@pytest.mark.parametrize(("share", "slot"), [("1/2", 1), ("0.5001", 2), ("75%", 2), ("0.76", 3)])
def test_a_quantile_is_the_least_age_that_reaches_the_share(share, slot):
    assert distribution(Queue("lcfs", "geo:1/2", "det:1")).quantile(share).value == slot


def test_a_table_has_the_distribution_of_its_queue():
    a, b = sp.symbols("z mu", positive=True)
    rows = [(0, 1, a, ["x0", 0]), (1, 0, b, ["x1", 0])]
    table = AgeModel(time="continuous", ages=["x0", "x1"], transitions=rows)
    ours, theirs = table.distribution({a: 2, b: 3}), distribution(Queue("blocking", "exp:2", "exp:3"))
    assert sp.expand(ours.tail(2).value - theirs.tail(2).value) == 0
    assert sp.expand(table.distribution().tail(2).value.subs({a: 2, b: 3}) - theirs.tail(2).value) == 0
    assert ours.quantile(0.9) == theirs.quantile(0.9) and len(ours.figure().axes) == 2
    run = table.simulate({a: 2, b: 3}, transitions=30_000, level=0.999, tails=[2], quantiles=[0.9])
    assert run.tails[0].covers(float(ours.tail(2))) and run.quantiles[0].covers(float(ours.quantile(0.9)))
    with pytest.raises(InputError, match="a quantile needs numbers for mu"):
        table.distribution({a: 1}).quantile(0.5)

    p, q = sp.Rational(3, 10), sp.Rational(1, 2)
    idle = [(0, 0, 1 - p, ["x0", 0]), (0, 0, p * q, [0, 0]), (0, 1, p * (1 - q), ["x0", 0])]
    busy = [(1, 0, q, ["x1", 0]), (1, 1, 1 - q, ["x0", "x1"])]
    slotted = AgeModel(time="discrete", ages=["x0", "x1"], transitions=idle + busy)
    tail = distribution(Queue("blocking", f"geo:{p}", f"geo:{q}")).tail(7)
    assert slotted.distribution().tail(7) == tail
    assert slotted.simulate(transitions=30_000, level=0.999, tails=[7]).tails[0].covers(float(tail))


def test_each_derived_result_agrees_with_the_simulation_that_the_report_shows():
    runner = Runner(load([bundled() / "age_distributions"]).derivations)
    shown = [(step, each) for step in runner.steps for each in step.exhibits if isinstance(each, Simulation | Tails)]
    assert len(shown) == 14
    for step, exhibit in shown:
        result = runner.result(step)
        (table,) = exhibit.blocks(result)
        assert result.status == "proved" and result.is_as_declared and not table.flagged, step.id


def test_complex_and_repeated_poles():
    """The tail is exp(-t)·(1 + sin t + t·cos t/10), near enough to a law for this."""
    t = sp.Symbol("t", positive=True)
    tail = sp.exp(-t) * (1 + sp.sin(t) + t * sp.cos(t) / 10)
    found = Distribution(1 - s * sp.laplace_transform(tail, t, s, noconds=True), s, slotted=False).tail(2)
    assert 0 < abs(sp.Rational(str(found.value)) - tail.subs(t, 2)) <= found.error < 1e-14


@pytest.mark.parametrize("measure", ["peak", "average"])
@pytest.mark.parametrize(
    "queue",
    ["fcfs exp:a det:1", "fcfs exp:a erlang:3,2", "lcfs exp:a gamma:5/2,2", "fcfs geo:a uniform:1,9", "lcfs geo:a det:4"],
)  # fmt: skip
def test_the_enclosure_holds_the_best_rate(queue, measure):
    queue = Queue(*queue.split())
    best = best_rate(queue, measure)
    (low, high), (least, most), top = best.enclosure

    def at(rate):
        return getattr(ages(at_rate(queue, rate)), measure).evalf(30)

    assert low <= best.rate <= high < low * (1 + 1e-8) and least <= at(best.rate) <= most < least * (1 + 1e-8)
    others = [best.rate * sp.Rational(each, 10**5) for each in (10**5 - 1, 10**5 + 1, 10**4, 120_000)]
    assert all(at(rate) > at(best.rate) for rate in others if rate < top)


def test_known_best_rates(cli):
    low, high = best_rate(Queue("lcfs", "exp:1", "det:2")).enclosure.rate
    assert low <= sp.Rational(1, 2) <= high
    found = json.loads(cli("age", "fcfs", "--service", "exp:1", "--optimize", "--json").out)["optimum"]
    quartic = [x**4 - 2 * x**3 + x**2 - 2 * x + 1 for x in map(Fraction, found["enclosure"]["rate"])]
    assert found["certified"] and quartic[0] > 0 > quartic[1]
    falling = best_rate(Queue("blocking", "exp:1", "det:1"))
    assert falling.edge and falling.enclosure.rate == (1000, 1000)


def test_a_search_that_is_not_certified_says_so(cli):
    assert "numerical search, which could not be certified" in age(cli, "infinite geo uniform:1,15 --optimize").out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fcfs det:2 exp:1 --tail 3", "no formula for the distribution of the age of fcfs unless arrivals are exponential"),
        ("blocking erlang:2,1 erlang:2,1", "a transition table (AgeModel)"),
        ("lcfs exp:1 exp:1 --tail -1", "from 0 to"),
        ("lcfs exp:1 exp:1 --quantile 99", "strictly between 0 and 1"),
        ("lcfs exp:a exp:1 --quantile 0.5", "needs numbers for a"),
        ("lcfs exp:a det:1 --tail 2", "no closed form in symbols"),
        ("lcfs geo:0.5 det:n --tail 2", "the values of a law must be numbers"),
        ("lcfs geo:0.5 det:2 --tail x", "taken at a number"),
    ],
)  # fmt: skip
def test_bad_input(cli, command, cause):
    done = age(cli, command)
    assert done.code == 2 and cause in done.err


def test_the_simulator_stands_in_for_a_tail_with_no_formula(cli):
    found = json.loads(age(cli, "fcfs det:1 exp:1000 --tail 3/4 --quantile 0.5 --simulate --slots 1e4 --json").out)
    assert found["exact"] and not found["distribution"]["tail"]["exact"]
    assert [float(found[name]) for name in ("tail", "quantile")] == pytest.approx([0.251, 0.501], abs=1e-3)


def test_a_tail_that_the_run_never_saw_is_not_reliable():
    assert not simulate(Queue("lcfs", "exp:1", "exp:1"), slots=10_000, tails=[40]).tails[0].reliable


@pytest.mark.parametrize("run", ["--slots 10", "--slots 2000"])
def test_a_run_that_is_too_short_still_gives_the_exact_ages(cli, run):
    done = age(cli, f"lcfs geo:1/1000 det:1 --simulate {run}")
    assert done.code == 0 and "not simulated" in done.out and "average  1000" in done.out


@pytest.mark.parametrize("queue", ["fcfs geo:0.3 geo:3/4", "lcfs exp:1 det:1", "infinite exp:1 erlang:2,1"])
def test_the_figure(cli, tmp_path, queue):
    discipline, arrivals, service = queue.split()
    laws = ("--arrivals", arrivals, "--service", service)
    assert cli("figure", "distribution", discipline, *laws, "--simulate", "--slots", 20_000, "--out", "f.svg").code == 0
    assert all(each in (tmp_path / "f.svg").read_text(encoding="utf-8") for each in ("P[A &gt; x]", "simulation"))


def test_a_name_is_one_symbol_in_every_law_and_in_the_tail():
    queue = Queue("fcfs", "exp:1/2", "erlang:k,k")
    (k,) = queue.symbols
    assert ages(queue).average.subs(k, 2) == sp.Rational(53, 16)
    assert distribution(Queue("lcfs", "exp:mu", "exp:mu")).tail("3/mu").value == 4 * sp.exp(-3)


def test_a_closed_form_says_that_a_rate_must_be_positive():
    queue = Queue("fcfs", "exp:1-p", "exp:1")
    (p,), given = queue.symbols, sp.And(*ages(queue).given)
    assert given.subs(p, sp.S.Half) and not given.subs(p, 2)


@pytest.mark.parametrize(("service", "average"), [("exp:1", 500_001), ("geo:1/2", 500_001.5)])
def test_a_root_too_near_to_zero_for_any_precision(service, average):
    assert float(ages(Queue("fcfs", "det:1000000", service)).average) == average


def test_a_million_phases_are_nearly_a_constant():
    assert float(ages(Queue("fcfs", "exp:1/2", "erlang:1e6,1e6")).average) == pytest.approx(3.1487213, abs=1e-6)


def test_what_is_a_whole_number_is_given_as_one():
    assert distribution(Queue("fcfs", "exp:1/2", "det:1")).tail(1) == (1, 0, True)
    assert ages(Queue("lcfs", "pmf:0=1/2,3=1/2", "exp:1")).peak == 4


@pytest.mark.parametrize(("share", "shown"), [("0.999", "99.9% of"), ("1/3", "1/3 of"), ("50%", "50% of")])
def test_a_share_is_never_rounded(cli, share, shown):
    assert f"quantile {shown}" in age(cli, f"lcfs geo:1/2 det:1 --quantile {share}").out


def test_a_share_finer_than_the_fourier_series(cli):
    assert "nine decimals" in age(cli, "fcfs exp:0.95 det:1 --quantile 0.9999999999").err


@pytest.mark.parametrize("arrivals", ["gamma:0.01,0.01", "pmf:0=1/2,1=1/2"])
def test_times_below_the_clock_of_the_simulator_are_refused(arrivals):
    with pytest.raises(InputError, match="clock"):
        simulate(Queue("lcfs", arrivals, "gamma:0.01,0.01"), slots=10_000)
    queue = Queue("lcfs", "exp:1", "gamma:0.01,0.01")
    assert simulate(queue, slots=10_000, level=0.999).peak.covers(float(ages(queue).peak))


def test_a_sawtooth_in_slots_is_drawn_up_to_its_peak():
    queue = Queue("fcfs", "det:5", "det:3")
    (plot,) = figures.sample_path(queue, 30, 0, "sawtooth").axes
    (peaks,) = (line for line in plot.lines if line.get_label() == "peak")
    assert set(peaks.get_ydata()) == {8}


def test_a_closed_form_with_poles_of_high_order(cli):
    found = json.loads(age(cli, "replace exp:l erlang:2,m --tail 4 --json").out)["tail"]
    exact = distribution(Queue("replace", "exp:1", "erlang:2,3"))
    fourier = Fourier((1 - exact.transform) / exact.point, exact.point).enclosure(4)
    assert float(sp.sympify(found).subs({"l": 1, "m": 3})) == pytest.approx(float(fourier), abs=1e-8)


def test_sympy_reads_a_sum_in_json(cli):
    found = json.loads(age(cli, "fcfs at-will:1 erlang:k,1 --json").out)["peak"]
    assert float(sp.sympify(found).subs("k", 2).doit()) == pytest.approx(3 + 3 * float(sp.exp(-1)))
