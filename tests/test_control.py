"""The time limit and Ctrl-C. Each wait here would last for hours if they failed, so no test rests on a timing."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

import pytest
import sympy as sp

from symaoi import prove
from symaoi.kernel import solver
from symaoi.kernel.processes import apart
from symaoi.kernel.refusals import OutOfTime, Refused, time_left, time_limit

posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and fork")
x, y, n = *sp.symbols("x y"), sp.Symbol("n", integer=True)
# 25 pigeons in 24 holes.
PIGEONS = "".join(f"(declare-const p{i} Int)(assert (<= 1 p{i} 24))" for i in range(25))
PIGEONS += "".join(f"(assert (or (< p{i} p{j}) (> p{i} p{j})))" for i in range(25) for j in range(i))


def spin():
    while True:
        with suppress(Exception):
            sum(range(10**5))


@posix
@pytest.mark.parametrize(
    "work",
    [
        spin,
        lambda: 3 ** int(1e10),
        lambda: apart(spin),
        lambda: solver.ask(solver.Question(PIGEONS, True, 0), 10**6),
    ],
    ids=["python", "power", "child", "z3"],
)
def test_a_limit_stops_work_that_never_looks_at_the_clock(work):
    before = signal.getsignal(signal.SIGALRM), sys.unraisablehook
    with pytest.raises(OutOfTime), time_limit(0.2):
        work()
    assert (signal.getsignal(signal.SIGALRM), sys.unraisablehook) == before and time_left() == float("inf")
    assert prove(x**2 + 17, ">", 8 * x).status == "proved"


@posix
def test_limits_nest():
    with time_limit(1000):
        with pytest.raises(OutOfTime), time_limit(0.01):
            spin()
        assert time_left() > 100
    with pytest.raises(OutOfTime), time_limit(0.01):
        with suppress(OutOfTime), time_limit(1000):
            spin()
        spin()


@posix
def test_a_program_keeps_its_own_alarm():
    def own(*_):
        raise AssertionError

    saved = signal.signal(signal.SIGALRM, own)
    try:
        signal.alarm(1000)
        with pytest.raises(OutOfTime), time_limit(0.01):
            spin()
        assert signal.getsignal(signal.SIGALRM) is own and signal.alarm(0) > 100
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, saved)


@posix
def test_cleaning_up_is_not_broken_off():
    class Slow:
        done = False

        def __enter__(self):
            pass

        def __exit__(self, *_):
            time.sleep(0.4)
            Slow.done = True

    with pytest.raises(OutOfTime), time_limit(0.01):
        with Slow():
            pass
        spin()
    assert Slow.done


def test_another_thread_proves_and_runs_out_of_time():
    found = []
    limits = (1e-6, 100)
    thread = threading.Thread(
        target=lambda: found.extend(prove(x**4 + 99, ">", x, time_limit=t).status for t in limits)
    )
    thread.start()
    thread.join()
    assert found == ["undecided", "proved"]


@posix
def test_a_child_that_dies_is_a_refusal():
    assert apart(lambda: list(range(10**5))) == list(range(10**5))
    with pytest.raises(Refused):
        apart(lambda: os._exit(1))


@pytest.mark.parametrize(
    ("lhs", "rhs", "given"),
    [
        (2**n, 3**n, sp.Eq(n, 10**9)),
        (n**n**n, 7, sp.Eq(n, 10)),
        ((x ** (10**9) - 1) / (x - 1), 1, x > 1),
        ((x + y + 1) ** 4000, x, x > 1),
        (sp.factorial(n), 1, sp.Eq(n, 10**9)),
    ],
    ids=["power", "tower", "gcd", "expansion", "factorial"],
)
def test_huge_false_claims_end(lhs, rhs, given):
    assert not prove(lhs, "==", rhs, given=given, time_limit=0.5)


STALLING = f"""
import os, sys
from symaoi.kernel import solver
from symaoi.kernel.processes import apart

def announced():
    print(os.getpid(), file=sys.__stdout__, flush=True)

def in_z3():
    announced()
    solver.ask(solver.Question({PIGEONS!r}, True, 0), 10**6)

def in_flint():
    import flint
    apart(lambda: announced() or flint.fmpz(2**4001 - 1).factor())

def swallowing():
    while True:
        try:
            announced()
            while True:
                pass
        except BaseException:
            pass
"""


def interrupted(*arguments):
    """The exit code and the errors of a Python that gets Ctrl-C once it has printed the id of its busy process."""
    with subprocess.Popen(
        [sys.executable, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            busy = int(process.stdout.readline())
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    with pytest.raises(ProcessLookupError):
        os.kill(busy, 0)
    return process.returncode, errors


@posix
@pytest.mark.parametrize("where", ["in_z3", "in_flint", "swallowing"])
def test_ctrl_c_ends_the_command(where, tmp_path):
    (file := tmp_path / "slow.py").write_text(f"{STALLING}\n{where}()")
    assert interrupted("-m", "symaoi", "check", str(file)) == (130, "")


@posix
def test_ctrl_c_reaches_a_library_user():
    assert interrupted("-c", f"{STALLING}\ntry: in_z3()\nexcept KeyboardInterrupt: raise SystemExit(7)") == (7, "")


def test_a_very_high_power_does_not_stall_the_solver():
    script = f"(declare-const x Real)(assert (= (+ (* 1{' x' * 1000}) (* 999 x) (- 998)) 0))(assert (> x 0))"
    assert solver.ask(solver.Question(f"{script}(assert (> x 1))", False, 0), 30).unsatisfiable
