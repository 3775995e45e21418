"""Work on a second core leaves verdicts and reports as they are."""

import os
import signal
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import pytest
import sympy as sp

from symaoi import Derivation, E, Geometric
from symaoi.derivation import Runner
from symaoi.derivation.ahead import helping
from symaoi.derivation.chores import Chore, meanwhile
from symaoi.derivation.relay import Relay

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the second core is used on Linux only")

SHOWN = """
import sympy as sp
from symaoi import Derivation, E, Geometric
from symaoi.ages.exhibits import SamplePath, Simulation
from symaoi.queues import Queue
from symaoi.report import RestsOn

p, n = sp.Symbol("p", positive=True), sp.Symbol("n", integer=True)
X, queue = Geometric("X", p), Queue("lcfs", "geometric:1/2", "geometric:1/2")
d = Derivation("shown", given=p < 1)
mean = d.claim("mean", E(X), "==", 1 / p)
for i in range(1, 6):
    d.claim(f"shifted{i}", E(i * X + 1), "==", i / p + 1, using=mean)
    last = d.claim(f"series{i}", sp.Sum((n + i) * p**n, (n, 0, sp.oo)), "==", p / (1 - p) ** 2 + i / (1 - p))
d.show(last, Simulation("peak", [queue], formula=sp.Integer(4), slots=5000), SamplePath(queue, 10), RestsOn())
"""


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr("symaoi.derivation.chores.has_second_core", lambda: True)


def test_a_child_does_the_chores_and_leaves_a_fault_to_the_parent():
    fault, place, large = Chore(lambda: 1 / 0), Chore(os.getpid), Chore(lambda: bytes(10**6))
    with meanwhile([fault, place, large]) as batch:
        batch.wait()
    assert place.value != os.getpid() and large.is_done
    with pytest.raises(ZeroDivisionError):
        _ = fault.value


def test_the_parent_does_the_chores_of_a_child_that_died():
    parent = os.getpid()
    chore = Chore(lambda: "done" if os.getpid() == parent else os.kill(os.getpid(), signal.SIGKILL))
    with meanwhile([chore]) as batch:
        batch.wait()
    assert chore.value == "done"


def test_a_parent_that_joins_in_starts_from_the_other_end():
    reading, writing = os.pipe()

    def first():
        os.read(reading, 1)  # Until the child has begun.
        return os.getpid()

    def last():
        os.write(writing, b".")
        return os.getpid()

    chores, joined = [Chore(first), Chore(last)], []
    with meanwhile(chores) as batch:
        batch.wait(joined.append)
    assert all(each.is_done for each in chores) and chores[1].value != os.getpid()
    assert joined == chores[:1] * (chores[0].value == os.getpid())


def until_passed_on(relay, chores):
    """The relay takes in their values when it starts the next child."""
    for _ in range(10_000):
        relay.pass_on(pause=0)
        if all(each.is_done for each in chores):
            return
        time.sleep(0.002)


def test_a_relay_gives_the_later_chores_to_the_next_child():
    step, first = object(), [Chore(os.getpid)]
    later = [Chore(lambda: (os.getpid(), step)) for _ in range(20)]
    with Relay() as relay:
        relay.start(first)
        for each in later * 2:
            relay.add(each, [step])
        until_passed_on(relay, first)
        relay.join()
    assert all(each.is_done for each in first + later) and {each.value[1] for each in later} == {step}
    assert len({os.getpid(), first[0].value, *(each.value[0] for each in later)}) == 3


def test_a_relay_whose_child_is_busy_does_the_later_chores_itself():
    reading, writing = os.pipe()
    slow, later, joined = Chore(lambda: os.read(reading, 1)), [Chore(os.getpid) for _ in range(20)], []
    last = Chore(lambda: os.write(writing, b"."))
    with Relay() as relay:
        relay.start([slow])
        for each in [*later, last]:
            relay.add(each)
        relay.pass_on(pause=0)
        relay.finish(joined.append)
    assert joined[:21] == [*later, last] and {each.value for each in later} == {os.getpid()} and slow.value == b"."


def test_an_expression_arrives_as_it_was_written():
    x, step = sp.Symbol("x", positive=True), object()
    written = [sp.Mul(2, x + 1, evaluate=False), sp.Eq(x, 0, evaluate=False), E(Geometric("X", x)), sp.Function("f")(x)]
    chore = Chore(lambda: (step, written))
    with meanwhile([chore], [step]) as batch:
        batch.wait()
    assert chore.is_done and chore.value[0] is step and sp.srepr(chore.value[1]) == sp.srepr(written)


def test_a_dummy_that_the_child_made_stays_there():
    chore = Chore(sp.Dummy)
    with meanwhile([chore]) as batch:
        batch.wait()
    assert not chore.is_done


@pytest.fixture
def child_goes_first(monkeypatch):
    monkeypatch.setattr("symaoi.derivation.ahead.has_second_core", lambda: True)
    monkeypatch.setattr("symaoi.derivation.ahead._WORTHWHILE", 1)
    monkeypatch.setattr("symaoi.derivation.ahead.child", lambda work: nullcontext(work()))


@pytest.mark.parametrize("kind", ["claim", "erratum"])
@pytest.mark.parametrize("factor", [2, 3], ids=["true", "false"])
def test_a_verdict_is_taken_over_only_if_what_it_cites_came_out_as_declared(child_goes_first, kind, factor):
    x, a = sp.Symbol("x", positive=True), sp.Symbol("a")
    d = Derivation("handed")
    first = d.premise("first", a, "==", x, source="the start")
    middle = getattr(d, kind)("middle", 2 * a, "==", factor * x, using=first)
    d.claim("last", 4 * a, "==", 2 * factor * x, using=middle)
    runner, alone = Runner([d]), Runner([d]).run().results
    with helping(runner, runner.steps):
        helped = runner.run().results
    assert [each.verdict for each in helped] == [each.verdict for each in alone]
    assert (helped[-1].verdict._theorem is None) == helped[1].passes()


def test_the_child_of_a_check_hands_over_proofs_and_witnesses(child_goes_first):
    x = sp.Symbol("x", positive=True)
    d = Derivation("handed")
    d.premise("first", sp.Symbol("a"), "==", x, source="the start")
    true, slip = d.claim("true", x + 1, ">", x), d.erratum("slip", x**2, "==", x)
    runner, alone = Runner([d]), Runner([d]).run().results
    with helping(runner, runner.steps):
        assert [runner.decided_elsewhere(each, 0).status for each in (true, slip)] == ["proved", "refuted"]
        helped = runner.run().results
    assert [each.verdict for each in helped] == [each.verdict for each in alone]
    assert helped[-1].verdict.residual == alone[-1].verdict.residual


def test_steps_that_are_run_early_are_run_once_and_reported_in_order(child_goes_first):
    x, a = sp.Symbol("x", positive=True), sp.Symbol("a")
    one, other = Derivation("one"), Derivation("other")
    one.premise("first", a, "==", x, source="the start")
    one.claim("early", 4 * a, "==", 4 * x, using="late")
    one.claim("lost", a, "==", x, using="nowhere")
    one.claim("late", 2 * a, "==", 2 * x, using="first")
    other.claim("astray", x, ">", 0, using="nothing")
    other.claim("apart", x + 1, ">", x)
    runner, errors, expected = Runner([one, other]), [], []
    with helping(runner, runner.steps):
        results = runner.run(errors=errors).results
    alone = Runner([one, other]).run(errors=expected).results
    assert [(each.id, each.verdict) for each in results] == [(each.id, each.verdict) for each in alone]
    assert list(map(str, errors)) == list(map(str, expected)) and len(errors) == 2
    assert all(used in results for each in results for used in each.uses)


def _pass_on_at_once(relay, pause=0, usual=Relay.pass_on):
    relay.join(lambda chore: None)
    usual(relay, pause=0)


@pytest.mark.parametrize("early", [False, True], ids=["usual", "explained-during-the-check"])
def test_a_report_has_the_same_bytes_on_one_core(cli, write, monkeypatch, early):
    if early:
        monkeypatch.setattr("symaoi.derivation.relay._WORTHWHILE", 3)
        monkeypatch.setattr(Relay, "pass_on", _pass_on_at_once)

    def report(out):
        write(SHOWN + f"# {out}\n")
        assert cli("report", "--out", out).code == 0
        return {path.relative_to(out): path.read_bytes() for path in Path(out).rglob("*.*")}

    two = report("two")
    monkeypatch.setattr("symaoi.derivation.chores.has_second_core", lambda: False)
    monkeypatch.setattr("symaoi.ages.exhibits._run", sys.modules["symaoi.ages.exhibits"]._run.__wrapped__)
    assert two == report("one") and sum(path.suffix == ".pdf" for path in two) == 2


def test_checking_a_report_draws_nothing(cli, write, monkeypatch):
    write(SHOWN)
    cli("report")
    monkeypatch.setattr("symaoi.report.drawing.rendered", None)
    assert cli("report", "--check").code == 0
