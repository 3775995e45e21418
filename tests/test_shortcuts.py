"""Each shortcut that was taken for speed gives what the long way gives."""

import random
import threading
from bisect import bisect
from fractions import Fraction
from itertools import accumulate, product

import numpy as np
import pytest
import sympy as sp

from symaoi import AgeModel, Derivation, E, Indicator, InputError, RandomVariable, closed_form
from symaoi.ages.exhibits import Simulation
from symaoi.derivation import Runner
from symaoi.derivation.exhibits import LEVEL
from symaoi.derivation.remembering import by_identity
from symaoi.explanation import shapes
from symaoi.kernel import door, solver, sums
from symaoi.kernel.context import Context
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.term import ONE, le, lifted
from symaoi.notation import plain
from symaoi.queues import Queue, cells, deliveries, servers, simulate
from symaoi.queues.intervals import CELLS
from symaoi.queues.sampling import passed
from symaoi.search import sampling
from symaoi.search.tactics import attempt
from symaoi.tables.walking import _Chain

x, y, n = *sp.symbols("x y"), sp.Symbol("n", integer=True)
S, X = RandomVariable("S"), RandomVariable("X")


@pytest.mark.parametrize(
    ("changes", "here"),
    [
        ({}, True),
        ({"degree": 7}, True),
        ({"degree": 8}, False),
        ({"degree": None}, False),
        ({"degree": 2, "integers": True}, False),
        ({"script": f"(declare-const x Real)(assert (< (+ x {10**20}) x))"}, False),
        ({"script": "(declare-const x Real)" + "(assert (< x x))" * 99}, False),
    ],
    ids=["linear", "curved", "steep", "unknown", "integers", "large", "long"],
)
def test_only_a_question_that_is_sure_to_be_quick_is_answered_without_a_thread(monkeypatch, changes, here):
    threads, answer = [], solver._Worker._answer
    monkeypatch.setattr(solver._Worker, "_answer", lambda *a: threads.append(threading.current_thread()) or answer(*a))
    question = solver.Question("(declare-const x Real)(assert (< x x))", False, 10**5, degree=1)._replace(**changes)
    assert solver.ask(question, 30).unsatisfiable
    assert (threads == [threading.current_thread()]) == here


def test_a_small_question_that_takes_more_than_a_brief_try_is_still_answered(monkeypatch):
    monkeypatch.setattr(solver, "_BRIEFLY", 1)
    script = "(declare-const x Real)(declare-const y Real)(assert (< (+ (* x x) (* y y)) (* x y)))"
    question = solver.Question(script, False, 10**5, degree=2)
    assert solver._Worker().at_once(question) is None and solver.ask(question, 30).unsatisfiable


def test_an_interrupted_question_leaves_nothing_asserted_for_the_next(monkeypatch):
    def ask(condition):
        return solver.ask(solver.Question(f"(declare-const x Real)(assert {condition})", False, 10**5, degree=1), 30)

    def interrupted(self):
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(solver.z3.Solver, "check", interrupted)
        ask("(< x x)")
    assert not ask("(< x 1)").unsatisfiable


def test_remembered_arithmetic_tells_apart_values_with_one_hash():
    t = Ratio.of(door.value(x))
    a, b = (t**2 + t * k + 1 for k in (2, 3))
    assert hash(a) == hash(b)
    for k, value in ((2, a), (3, b)):
        results = value + 1, value - t, value * t, value / t, value.collect(set(t.atoms))[((t.atoms[0], 1),)]
        at_2 = [each.replace({t.atoms[0]: Ratio.of(2)}).constant for each in results]
        assert at_2 == [6 + 2 * k, 3 + 2 * k, 10 + 4 * k, Fraction(5 + 2 * k, 2), k]


def test_the_screen_passes_every_inequality_that_signs_prove_and_stops_most_others():
    c = Context.of(map(door.condition, [x > 0, x < 1, X <= 2 * S]))
    bodies = [ONE, *map(door.value, [S, S**2, X, S * X, x**S, sp.Min(S, X), S * Indicator(S <= X), Indicator(S <= X)])]
    screen, stopped, proved = sampling.Screen(c, bodies), 0, 0
    for m, u, v in product(bodies, repeat=3):
        if attempt(c.holds, lifted(le(m * m, u * v))):
            assert screen.may_hold([m, m], [u, v]), (m, u, v)
            proved += 1
        else:
            stopped += not screen.may_hold([m, m], [u, v])
    assert proved > 100 and stopped > 0.8 * (len(bodies) ** 3 - proved)


def test_a_product_is_the_one_that_sympy_builds():
    factors = [x, y, 1 / x, x**2, 1 - x, (1 - x) ** -2, x + y, 2 * x * y, x**n, sp.sqrt(y), sp.exp(x), sp.exp(-y), S]
    factors += [E(S), Indicator(S < X), sp.Pow(abs(x), 2, evaluate=False), sp.Function("f")(x), sp.pi, sp.sqrt(2), 2**n]
    factors += [*map(sp.Rational, ["0", "1", "-1", "3", "2/3"]), sp.Pow(2, -1, evaluate=False)]
    rng = random.Random(0)
    for chosen in (rng.choices(factors, k=rng.randint(1, 4)) for _ in range(1500)):
        z = sp.Symbol("z")  # So that no bracket stands alone.
        assert sp.srepr(shapes.product([z, *chosen]), order="none") == sp.srepr(sp.Mul(z, *chosen), order="none")


def test_lines_that_print_the_same_look_alike():
    f, k = sp.Function("f"), sp.Symbol("k", integer=True)
    pairs = [
        (sp.Mul(y, x, evaluate=False), x * y),
        (sp.Sum(f(k), (k, 1, n)) / x, shapes.total(f(k) / x, k, 1, n)),
        (f(x).diff(x), sp.Subs(f(y).diff(y), y, x)),
    ]
    assert all(plain(a) == plain(b) and shapes.look_alike(a, b) for a, b in pairs)
    assert not shapes.look_alike(x * (x + y), x**2 + x * y)


def test_a_cache_by_identity_tells_apart_what_sympy_takes_for_equal():
    a, b = (sp.Subs(sp.Function("f")(each), each, 1) for each in (x, y))
    calls = []
    variables = by_identity(lambda e: calls.append(e) or e.variables)
    assert a == b and [variables(each) for each in (a, b, a)] == [(x,), (y,), (x,)] and len(calls) == 2


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize("longest", [3, 100], ids=["dense", "sparse"])
def test_vacations_end_where_a_search_finds_them(kind, longest):
    rng = np.random.default_rng(0)
    for count in (0, 1, 2, 50, 500):
        ends, times = (np.cumsum(rng.integers(0, longest + 1, size)).astype(kind) for size in (300, count))
        times = times[times <= ends[-1]]
        assert servers._next_of(ends, times).tolist() == ends[np.searchsorted(ends, times)].tolist()


@pytest.mark.parametrize("count", [0, 1, 30, 300])
def test_counting_the_edges_below_a_draw_gives_what_a_search_does(count):
    rng = np.random.default_rng(0)
    edges, draws = np.sort(rng.integers(0, 100, count) / 100), rng.integers(0, 100, 1000) / 100
    assert passed(edges, draws).tolist() == [bisect(edges, each) for each in draws]


def test_sums_by_cell_leave_out_what_precedes_the_first_cut():
    rng = np.random.default_rng(0)
    cuts = np.sort(np.append(rng.integers(5, 100, CELLS), 100))
    parts = rng.integers(0, 9, 100).astype(float), rng.random(100) < 0.5
    expected = [np.bincount(cells.numbered(cuts), part[cuts[0] :], CELLS).tolist() for part in parts]
    assert cells.summed(cuts, *parts).tolist() == expected


@pytest.mark.parametrize("convention", ["slot-start", "slot-end", "sawtooth"])
def test_one_run_serves_an_exhibit_under_every_convention(convention):
    queue = Queue("fcfs", "geometric:1/4", "geometric:1/2")
    run = simulate(queue, slots=5000, level=LEVEL, convention=convention)
    for measure in ("peak", "average"):
        assert Simulation(measure, [queue], convention, slots=5000)._estimate(queue) == getattr(run, measure)


def test_runs_share_their_packets_only_if_those_are_the_same():
    vacations = ["geometric:1/2", "exponential:1", "deterministic:3", "uniform:1,3"]
    queues = [Queue("fcfs", "pmf:2=1/2,5=1/2", "deterministic:1", each) for each in vacations]
    runs = [(queue, seed) for seed in (0, 1) for queue in queues]
    together = [simulate(queue, slots=5000, seed=seed) for queue, seed in runs]
    for (queue, seed), run in zip(runs, together):
        deliveries._kept.cache_clear()
        assert simulate(queue, slots=5000, seed=seed) == run


@pytest.mark.parametrize("size", [2, 7, 100])
def test_a_table_takes_the_rows_that_a_choice_among_each_states_own_gives(size):
    rng = random.Random(0)
    rows = [(f"s{i}", f"s{(i + step) % size}", 1, [0]) for i in range(size) for step in (1, 0, 3, 5)[: 1 + i % 4]]
    model = AgeModel(time="continuous", ages=["a"], transitions=rows)
    rates = [rng.random() if step or rng.random() < 0.5 else 0.0 for step in (a != b for a, b, *_ in rows)]
    draws, state, expected = [rng.random() for _ in range(3000)], "s0", []
    for draw in draws:
        own = [i for i, row in enumerate(rows) if row[0] == state and rates[i]]
        *edges, total = accumulate(rates[i] for i in own)
        expected.append(own[bisect(edges, draw * total)])
        state = rows[expected[-1]][1]
    chain = _Chain(model, rates)
    assert [row for block in np.split(np.array(draws), [1, 1001]) for row in chain.rows(block)] == expected


def test_a_run_that_reaches_a_state_with_no_way_out_names_it():
    rate = sp.Symbol("r", nonnegative=True)
    rows = [("idle", "busy", 1, ["a"]), ("busy", "idle", rate, [0])]
    with pytest.raises(InputError, match="nothing happens in state busy"):
        AgeModel(time="continuous", ages=["a"], transitions=rows).simulate({rate: 0})


def test_a_block_of_a_sum_is_not_cut_into_blocks_again(monkeypatch):
    t, v = sp.symbols("t v", integer=True, positive=True)
    cut, blocks = [], sums.blocks
    monkeypatch.setattr(sums, "blocks", lambda c, node, size: cut.append(node) or blocks(c, node, size))
    closed_form(sp.Sum(sp.Max(v * sp.ceiling((n - t) / v), t - n) / 3**n, (n, 1, t)))
    assert 0 < len(cut) < 10


@pytest.mark.parametrize("end", [sp.oo, 2, 3, 29])
@pytest.mark.parametrize("body", [sp.floor(n / 3), sp.ceiling(n / 2), sp.Mod(n, 3)])
def test_a_longer_sum_from_0_is_still_cut_into_blocks(body, end):
    found = closed_form(sp.Sum(body / 2**n, (n, 0, end)))
    direct = sum(body.subs(n, i) / 2**i for i in range(min(end, 99) + 1))
    assert found and found.claim.rhs.is_Rational and abs(found.claim.rhs - direct) < 1e-20


def test_a_value_for_a_table_s_simulation_may_be_given_by_another():
    lam, mu = sp.symbols("lambda mu", positive=True)
    model = AgeModel(time="continuous", ages=["a", "b"], transitions=[(0, 1, lam, ["a", 0]), (1, 0, mu, ["b", 0])])
    step = model.add_to(d := Derivation("t"), "t", simulate=[{lam: mu / 2, mu: 1}]).average
    (table,) = step.exhibits[0].blocks(Runner([d]).result(step))
    assert float(table.rows[0][1]) == pytest.approx(model.average_age().subs({lam: 0.5, mu: 1}), abs=1e-4)
    assert not table.flagged
