"""Using a second core: a child process decides links that the run has yet to reach, from the last step backwards.

The child takes each step that a link cites as declared: an erratum as refuted, and any other as true. The run uses its
verdict only where those steps turned out so, so that both would have posed the same problem. It never waits.
"""

import multiprocessing
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import dropwhile
from multiprocessing.connection import Connection

import sympy as sp

from symaoi.derivation.carrying import Carrier
from symaoi.derivation.chores import Places, has_second_core
from symaoi.derivation.citing import cited
from symaoi.derivation.running import Runner
from symaoi.derivation.steps import Step
from symaoi.kernel.processes import child
from symaoi.prover import Problem, Status, Verdict
from symaoi.terms import Claim, InputError

_WORTHWHILE = 40  # steps
_PATIENCE = 4.0  # Seconds that the child gives a link. One that takes longer is left to the run.
_SENT = ("status", "reason", "witness", "assumptions", "points")
_NO_CLAIM = Claim(sp.S.Zero, "==", sp.S.Zero)


class _Trusting(Runner):
    def _verdict(self, step: Step, lhs: sp.Expr, index: int, problem: Problem) -> Verdict:
        link = step.links[index]
        if link.rhs is None:
            return super()._verdict(step, lhs, index, problem)
        status: Status = "refuted" if step.kind == "erratum" else "defined"
        return Verdict(status, Claim(lhs, link.relation, link.rhs), problem.given)


def _is_handed_over(step: Step) -> bool:
    """A step with a way of its own to be decided stays with the run, and so do those that need its result."""
    own = any(each.decide for each in (step, *(used.step for used in cited(step))))
    return step.kind in ("claim", "chain", "erratum") and not own


def _work(runner: Runner, steps: Sequence[Step], pipe: Connection, places: Places, carrier: Carrier) -> None:
    trusting = _Trusting(runner.derivations, time_limit=runner.time_limit)
    for number, step in reversed(list(enumerate(steps))):
        if number <= places.parent:
            return
        places.child = number
        with suppress(Exception):  # The run will meet the same fault itself, and report it.
            if not _is_handed_over(step):
                continue
            result = trusting.result(step)
            for index, stated in enumerate(result.verdicts if result.is_as_declared else ()):
                problem = trusting.problem(step, index)
                if not problem.doubted:
                    problem = replace(problem, witnesses=False, time_limit=min(problem.time_limit, _PATIENCE))
                v = problem.prove(stated.claim)
                if v.status in ("proved", "refuted"):
                    pipe.send_bytes(carrier.packed((number, index, {name: getattr(v, name) for name in _SENT})))


@contextmanager
def helping(runner: Runner, steps: Sequence[Step]) -> Iterator[None]:
    """While this lasts, `runner` takes the verdicts that a child process has finished."""
    if len(steps) < _WORTHWHILE or not has_second_core():
        yield
        return
    ours, theirs = multiprocessing.Pipe(duplex=False)
    places, numbers = Places.shared(0, len(steps)), {step: number for number, step in enumerate(steps)}
    done: dict[tuple[Step, int], Verdict] = {}
    carrier = Carrier()
    caught_up = len(steps)  # From this step on, those that were ready have been run early.

    def catch_up() -> None:
        """Take in what the child has left behind: whole derivations, or all of it once the two have met."""
        nonlocal caught_up
        at = max(places.child, places.parent)
        behind = list(steps[at + 1 : caught_up])
        if behind and at > places.parent:
            behind = list(dropwhile(lambda each: each.derivation is steps[at].derivation, behind))
        caught_up -= len(behind)
        _run_early(runner, filter(runner.is_ready, behind))

    def decided(step: Step, index: int) -> Verdict | None:
        if places.parent < numbers.get(step, 0) < caught_up:
            places.parent = numbers[step]
            catch_up()
        while ours.poll():
            number, link, fields = carrier.unpacked(ours.recv_bytes())
            done[steps[number], link] = Verdict(claim=_NO_CLAIM, **fields)
        return done.get((step, index))

    saved = runner.decided_elsewhere
    with child(lambda: _work(runner, steps, theirs, places, carrier)):
        try:
            _run_early(runner, (each for each in steps if each.decide))  # Else the child would be idle meanwhile.
            runner.decided_elsewhere = decided
            yield
        finally:
            runner.decided_elsewhere = saved


def _run_early(runner: Runner, steps: Iterable[Step]) -> None:
    for step in steps:
        with suppress(InputError):  # The run reports it, when the step's turn comes.
            runner.result(step)
